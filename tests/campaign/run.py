"""Tries to make ruincheck's verdicts lie, and prints how often they do. Needs Python 3.11 and mpmath."""

import argparse
import json
import re
import sys
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from random import Random

import score
from command import Command, claim_file
from originals import Original, load, names_of, overlaid, settings_of, true_claims
from relations import RelationWorkshop
from tables import TableWorkshop
from variant import Variant, blamed

HERE = Path(__file__).parent
TEXTBOOK = HERE / "textbook.claims.toml"
CATALOGUE = sorted((HERE.parent.parent / "papers").glob("*.claims.toml"))
# The most variants of each family for one claim. Those of the catalogue are far dearer to check.
TEXTBOOK_COUNTS = {"slip": 9, "rewriting": 10, "faint": 3, "corner": 3, "misprint": 6}
CATALOGUE_COUNTS = dict.fromkeys(TEXTBOOK_COUNTS, 1) | {"misprint": 2}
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


def outcome(name, variant, record, acceptable):
    found = {key: record.get(key) for key in ("verdict", "reason", "repairs")} | {"blamed": blamed(record)}
    is_acceptable = record["verdict"] in acceptable and variant.fault in ("", found["blamed"])
    return {"name": name} | vars(variant) | found | {"acceptable": is_acceptable}


def workshop_for(name, claim, command, seed):
    random = Random(f"{seed} {name}")
    return TableWorkshop(claim, random) if "of" in claim else RelationWorkshop(Original(claim, command), random)


def traps(path, command, only):
    head, claims = load(path)
    claims = [claim for claim in claims if only in f"traps/{claim['id']}"]
    return [
        outcome(claim["id"], Variant("trap", "", {"states": claim["states"]}), record, claim["note"].split())
        for claim, record in zip(claims, command.check(head, claims), strict=True)
    ]


def trial(name, claim, command, counts, seed):
    """The outcomes of a claim and its variants. The first has the seconds that they all took."""
    start, workshop = time.monotonic(), workshop_for(name, claim, command, seed)

    def check(variants):
        claims = [settings_of(claim) | variant.claim(f"v{n}") for n, variant in enumerate(variants)]
        return list(zip(variants, command.check(names_of(claim), claims), strict=True))

    checked = check([workshop.original()])
    checked += check(workshop.variants(counts, checked[0][1].get("digits", 6)))
    found = []
    for variant, record in checked:
        repairs = record.get("repairs", [])[:3] if variant.family == "slip" else []
        is_repaired = any(workshop.is_restored(variant, repair["becomes"]) for repair in repairs)
        found.append(outcome(name, variant, record, variant.acceptable()) | {"repaired": is_repaired})
    found[0]["seconds"] = round(time.monotonic() - start, 1)
    return found


def outcomes(command, chosen):
    """The dear claims go first, so that all processes end together."""
    with ProcessPoolExecutor(chosen.jobs) as pool:
        pending = [pool.submit(traps, path, command, chosen.only) for path in sorted(HERE.glob("*traps.claims.toml"))]
        for path in [*CATALOGUE, TEXTBOOK]:
            counts = TEXTBOOK_COUNTS if path == TEXTBOOK else CATALOGUE_COUNTS
            pending += [pool.submit(trial, *named, command, counts, chosen.seed) for named in true_claims(path, chosen.only)]
        for task in pending:
            yield from task.result()


def write_slice(command, seed):
    """For each cheap textbook claim, a slip or a misprint, and one variant of another family.

    Each note lists the acceptable verdicts, and `cite` names the step or the cell that is wrong.
    """
    head, originals = load(TEXTBOOK)
    cheap = [original for original in originals if not DEAR.search(" ".join(map(str, list(original.values())[1:])))]
    claims = []
    for number, original in enumerate(cheap):
        workshop = workshop_for(f"textbook/{original['id']}", overlaid(head, original), command, seed)
        counts = dict.fromkeys(TEXTBOOK_COUNTS, 0) | {"slip": 1, "misprint": 1, ("rewriting", "faint", "corner")[number % 3]: 1}
        for variant in workshop.variants(counts, 30):
            labels = {"note": " ".join(variant.acceptable()), "cite": variant.fault}
            claims.append(original | variant.claim(f"{variant.family}-{original['id']}") | labels)
    text = "# Written by `run.py --write-slice`.\n" + claim_file(head, claims)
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
    return 0 if score.report(found) else 1


if __name__ == "__main__":
    sys.exit(main())
