# A tag such as v0.1.0 becomes a release with binaries, so that users need not compile GMP.
name: Release

on:
  push:
    tags: ["v*"]

permissions:
  contents: read

jobs:
  build:
    strategy:
      matrix:
        include:
          # An older Ubuntu gives a binary that runs with older C libraries too.
          - { runner: ubuntu-22.04, target: x86_64-unknown-linux-gnu }
          - { runner: ubuntu-22.04-arm, target: aarch64-unknown-linux-gnu }
          - { runner: macos-latest, target: aarch64-apple-darwin }
    runs-on: ${{ matrix.runner }}
    steps:
      - uses: actions/checkout@v4
      - name: Install m4, for GMP's assembly routines
        if: runner.os == 'Linux'
        run: sudo apt-get update && sudo apt-get install -y m4
      - run: rustup update stable && rustup default stable
      - run: cargo build --release --locked
      - name: Hold the binary against the golden file
        run: target/release/ruincheck audit --golden golden/audit.json
      - run: |
          cp target/release/ruincheck .
          tar -czf ruincheck-${{ matrix.target }}.tar.gz ruincheck README.md LICENSE-MIT LICENSE-APACHE
      - uses: actions/upload-artifact@v4
        with:
          name: ${{ matrix.target }}
          path: ruincheck-*.tar.gz

  publish:
    needs: build
    runs-on: ubuntu-latest
    permissions:
      contents: write
    steps:
      - uses: actions/download-artifact@v4
        with:
          merge-multiple: true
      - env:
          GH_TOKEN: ${{ github.token }}
        run: |
          sha256sum ruincheck-*.tar.gz > SHA256SUMS
          gh release create "$GITHUB_REF_NAME" --repo "$GITHUB_REPOSITORY" --generate-notes ruincheck-*.tar.gz SHA256SUMS
