name: ruincheck

on: [push, pull_request]

permissions:
  contents: read

jobs:
  claims:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4

      - uses: actions/cache@v4
        id: cache
        with:
          path: ~/.cargo/bin/ruincheck
          key: ruincheck-@VERSION@-${{ runner.os }}-${{ vars.RUINCHECK_REPOSITORY }}

      # Set the repository variable RUINCHECK_REPOSITORY to the URL that you have ruincheck from.
      # A released binary is taken where there is one; building takes several minutes.
      - name: Install ruincheck
        if: steps.cache.outputs.cache-hit != 'true'
        env:
          REPOSITORY: ${{ vars.RUINCHECK_REPOSITORY }}
        run: |
          : "${REPOSITORY:?set the repository variable RUINCHECK_REPOSITORY}"
          archive="$REPOSITORY/releases/download/v@VERSION@/ruincheck-x86_64-unknown-linux-gnu.tar.gz"
          if curl --fail --silent --location --output "$RUNNER_TEMP/ruincheck.tar.gz" "$archive"; then
            tar -xzf "$RUNNER_TEMP/ruincheck.tar.gz" -C ~/.cargo/bin ruincheck
          else
            sudo apt-get install -y m4
            cargo install --locked --git "$REPOSITORY" ruincheck
          fi

      # Once golden.json is committed, values that move fail the check too.
      - name: Check the claims
        run: ruincheck check . --format github $([ -f golden.json ] && echo --golden golden.json)

      - name: Write the job summary
        if: ${{ !cancelled() }}
        run: ruincheck check . --format markdown $([ -f golden.json ] && echo --golden golden.json) >> "$GITHUB_STEP_SUMMARY"
