"""Tries to make ruincheck's verdicts lie, and prints how often they do. Needs Python 3.11 and mpmath."""

import argparse
import json
import re
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from random import Random

import figures
from command import Command, claim_file
from originals import Original, load, true_statements
from variants import Variant, Workshop

HERE = Path(__file__).parent
TEXTBOOK = HERE / "textbook.claims.toml"
CATALOGUE = sorted((HERE.parent.parent / "papers").glob("*.claims.toml"))
# The most variants of each family for one claim. Those of the catalogue are far dearer to check.
TEXTBOOK_COUNTS = {"slip": 9, "rewriting": 10, "faint": 3, "corner": 3}
CATALOGUE_COUNTS = dict.fromkeys(TEXTBOOK_COUNTS, 1)
# What the quick slice has no time for.
DEAR = re.compile(r"inf|integral|laplace|expectation|limit|diff|root|maximum|probability|beta_i|_inv|Gamma|insurer|<|>")


def options():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("binary", help="the ruincheck command to try")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--only", default="", help="the claims whose FILE/ID contains this text")
    parser.add_argument("--jobs", type=int, help="processes; by default one for each processor")
    parser.add_argument("--timeout", type=int, default=120, help="seconds for each claim")
    parser.add_argument("--log", type=argparse.FileType("w"), help="a file for every outcome, as JSON lines")
    parser.add_argument("--write-slice", action="store_true", help="write slice.claims.toml, and check nothing")
    return parser.parse_args()


def claim_of(variant, name):
    """A correction that holds keeps the search for repairs brief, and only those of slips are scored."""
    is_brief = variant.family in ("faint", "corner")
    return {"id": name, "states": variant.states} | ({"correction": "1 == 1"} if is_brief else {})


def outcome(name, variant, record, acceptable):
    found = {key: record.get(key) for key in ("verdict", "reason", "repairs")}
    return {"name": name} | vars(variant) | found | {"acceptable": record["verdict"] in acceptable}


def traps(path, command, only):
    head, claims = load(path)
    claims = [claim for claim in claims if only in f"traps/{claim['id']}"]
    for claim, record in zip(claims, command.check(head, claims), strict=True):
        yield outcome(claim["id"], Variant("trap", "", claim["states"]), record, claim["note"].split())


def trial(statement, command, counts, seed):
    original = Original(*statement, command)

    def check(variants):
        claims = [original.keys | claim_of(variant, f"v{n}") for n, variant in enumerate(variants)]
        return list(zip(variants, command.check(original.head, claims), strict=True))

    checked = check([Variant("original", "", original.text)])
    workshop = Workshop(original, Random(f"{seed} {original.name}"))
    checked += check(workshop.variants(counts, checked[0][1].get("digits", 6)))
    found = []
    for variant, record in checked:
        repairs = record.get("repairs", [])[:3] if variant.family == "slip" else []
        is_repaired = any(workshop.is_restored(variant, repair["becomes"]) for repair in repairs)
        acceptable = figures.acceptable(variant.family)
        found.append(outcome(original.name, variant, record, acceptable) | {"repaired": is_repaired})
    return found


def outcomes(command, chosen):
    with ProcessPoolExecutor(chosen.jobs) as pool:
        trials = [
            pool.submit(trial, statement, command, TEXTBOOK_COUNTS if path == TEXTBOOK else CATALOGUE_COUNTS, chosen.seed)
            for path in [TEXTBOOK, *CATALOGUE]
            for statement in true_statements(path, chosen.only)
        ]
        for path in sorted(HERE.glob("*traps.claims.toml")):
            yield from traps(path, command, chosen.only)
        for pending in trials:
            yield from pending.result()


def write_slice(command, seed):
    """For each cheap textbook claim, a slip and one variant of another family. Each note lists the acceptable verdicts."""
    claims = []
    cheap = (statement for statement in true_statements(TEXTBOOK, "") if not DEAR.search(statement[1]["states"]))
    for number, statement in enumerate(cheap):
        original = Original(*statement, command)
        counts = dict.fromkeys(TEXTBOOK_COUNTS, 0) | {"slip": 1, ("rewriting", "faint", "corner")[number % 3]: 1}
        for variant in Workshop(original, Random(f"{seed} {original.name}")).variants(counts, 30):
            name = f"{variant.family}-{original.name.partition('/')[2]}"
            claims.append(claim_of(variant, name) | {"note": " ".join(figures.acceptable(variant.family))})
    text = "# Written by `run.py --write-slice`.\n" + claim_file(load(TEXTBOOK)[0], claims)
    (HERE / "slice.claims.toml").write_text(text, encoding="utf-8")


def main():
    chosen = options()
    command = Command(chosen.binary, chosen.timeout)
    if chosen.write_slice:
        return write_slice(command, chosen.seed)
    found = []
    for result in outcomes(command, chosen):
        found.append(result)
        if chosen.log:
            print(json.dumps(result), file=chosen.log, flush=True)
    return 0 if figures.report(found) else 1


if __name__ == "__main__":
    sys.exit(main())
