"""Tries to make ruincheck's verdicts lie, and prints how often they do. Needs Python 3.11 and mpmath."""

import argparse
import json
import sys
from pathlib import Path
from random import Random

import figures
from command import Command, claim_file
from originals import load, true_statements
from variants import Variant, Workshop

HERE = Path(__file__).parent
TEXTBOOK = HERE / "textbook.claims.toml"
CATALOGUE = sorted((HERE.parent.parent / "papers").glob("*.claims.toml"))
# The most variants of each family for one claim. Those of the catalogue are far dearer to check.
TEXTBOOK_COUNTS = {"slip": 12, "rewriting": 5, "faint": 2, "corner": 2}
CATALOGUE_COUNTS = {"slip": 2, "rewriting": 1, "faint": 1, "corner": 1}


def options():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="the ruincheck command to try")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", default="", help="the claims whose FILE/ID contains this text")
    parser.add_argument("--timeout", type=int, default=120, help="seconds for each claim")
    parser.add_argument("--log", type=argparse.FileType("w"), help="a file for every outcome, as JSON lines")
    parser.add_argument("--write-slice", action="store_true", help="write slice.claims.toml, and check nothing")
    return parser.parse_args()


def outcome(name, variant, record, acceptable):
    found = {key: record.get(key) for key in ("verdict", "reason", "repairs")}
    return {"name": name} | vars(variant) | found | {"acceptable": record["verdict"] in acceptable}


def traps(command, only):
    head, claims = load(HERE / "traps.claims.toml")
    claims = [claim for claim in claims if only in f"traps/{claim['id']}"]
    for claim, record in zip(claims, command.check(head, claims), strict=True):
        yield outcome(claim["id"], Variant("trap", "", claim["states"]), record, claim["note"].split())


def trial(original, counts, seed):
    def check(variants):
        claims = [original.keys | {"id": f"v{n}", "states": variant.states} for n, variant in enumerate(variants)]
        return list(zip(variants, original.command.check(original.head, claims), strict=True))

    checked = check([Variant("original", "", original.text)])
    workshop = Workshop(original, Random(f"{seed} {original.name}"))
    checked += check(workshop.variants(counts, checked[0][1].get("digits", 6)))
    for variant, record in checked:
        repairs = record.get("repairs", [])[:3] if variant.family == "slip" else []
        is_repaired = any(workshop.is_restored(variant, repair["becomes"]) for repair in repairs)
        yield outcome(original.name, variant, record, figures.acceptable(variant.family)) | {"repaired": is_repaired}


def outcomes(command, only, seed):
    yield from traps(command, only)
    for path in [TEXTBOOK, *CATALOGUE]:
        for original in true_statements(path, command, only):
            yield from trial(original, TEXTBOOK_COUNTS if path == TEXTBOOK else CATALOGUE_COUNTS, seed)


def write_slice(command, seed):
    """For every other textbook claim, a slip and one variant of another family. Each note lists the acceptable verdicts."""
    claims = []
    for number, original in enumerate(list(true_statements(TEXTBOOK, command, ""))[1::2]):
        counts = dict.fromkeys(TEXTBOOK_COUNTS, 0) | {"slip": 1, ("rewriting", "faint", "corner")[number % 3]: 1}
        for variant in Workshop(original, Random(f"{seed} {original.name}")).variants(counts, 30):
            name = f"{variant.family}-{original.name.partition('/')[2]}"
            claims.append({"id": name, "note": " ".join(figures.acceptable(variant.family)), "states": variant.states})
    text = "# Written by `run.py --write-slice`.\n" + claim_file(load(TEXTBOOK)[0], claims)
    (HERE / "slice.claims.toml").write_text(text, encoding="utf-8")


def main():
    chosen = options()
    command = Command(chosen.binary, chosen.timeout)
    if chosen.write_slice:
        return write_slice(command, chosen.seed)
    found = []
    for result in outcomes(command, chosen.only, chosen.seed):
        found.append(result)
        if chosen.log:
            print(json.dumps(result), file=chosen.log, flush=True)
    return 0 if figures.report(found) else 1


if __name__ == "__main__":
    sys.exit(main())
