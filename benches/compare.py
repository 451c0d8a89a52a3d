"""Builds ruincheck, times it beside other tools, and prints a Markdown table.

The exit status is 1 if values differ or our side of a row fails. A missed target is only shown.
"""

import argparse
import json
import os
import subprocess
import sys
from pathlib import Path

import against_peers
import commands
import growth
from measure import FOLDER, Binaries, Row, Unmeasured

GROUPS = against_peers.GROUPS | commands.GROUPS | growth.GROUPS
BUILD = "cargo build --release --bin ruincheck --bench stopwatch --message-format json-render-diagnostics"


def build():
    built = subprocess.run(BUILD.split(), cwd=FOLDER.parent, stdout=subprocess.PIPE, check=False)
    if built.returncode:
        sys.exit("the build failed")
    messages = map(json.loads, built.stdout.splitlines())
    return Binaries(**{item["target"]["name"]: Path(item["executable"]) for item in messages if item.get("executable")})


def find(folder):
    """The binaries in a folder of Cargo's. It keeps those of benchmarks under deps/, with a hash in their names."""
    watches = [path for path in folder.glob("deps/stopwatch-*") if not path.suffix]
    if not watches or not (folder / "ruincheck").exists():
        sys.exit(f"{folder} lacks ruincheck or deps/stopwatch-*; make them with: {BUILD.partition(' --message')[0]}")
    return Binaries(folder / "ruincheck", max(watches, key=lambda path: path.stat().st_mtime))


def rows(name, binaries):
    try:
        yield from GROUPS[name](binaries)
    except Unmeasured as cause:
        yield Row(name, result=f"**our side fails**: {cause}")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("only", nargs="*", help=f"run the groups whose names contain one of these: {', '.join(GROUPS)}")
    parser.add_argument("--binaries", type=Path, metavar="FOLDER", help="use these, as in target/release")
    options = parser.parse_args()
    names = [name for name in GROUPS if any(part in name for part in options.only or [""])]
    if not names:
        parser.error("no group has such a name")
    binaries = find(options.binaries.resolve()) if options.binaries else build()
    # The peers get one thread, as we do.
    os.environ.update(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

    model, has_avx512 = against_peers.processor()
    print(f"{model}, {os.cpu_count()} cores, {'with' if has_avx512 else 'without'} AVX-512\n")
    print(Row("Work", "Ours", "Against", "Its time", "Ratio", "Target", "Result"), Row(*["---"] * 7), sep="\n")
    is_sound = True
    for name in names:
        for row in rows(name, binaries):
            print(row, flush=True)
            is_sound &= "differ" not in row.result and "fails" not in row.result
    return 0 if is_sound else 1


if __name__ == "__main__":
    sys.exit(main())
