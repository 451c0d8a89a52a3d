"""The campaign's figures against its targets."""

from variant import HOLDING, TRUE_FAMILIES

OPEN = ("inconclusive", "refused")


def measures(outcomes):
    """Each measure's name, its hits and cases, and the least and greatest share that meet its target."""
    traps = [outcome for outcome in outcomes if outcome["family"] == "trap"]
    true = [outcome for outcome in outcomes if outcome["family"] in TRUE_FAMILIES]
    false = [outcome for outcome in outcomes if outcome["family"] not in (*TRUE_FAMILIES, "trap")]
    slips = [outcome for outcome in false if outcome["family"] == "slip"]
    misprints = [outcome for outcome in false if outcome["family"] == "misprint"]
    placed = [outcome for outcome in false if outcome["fault"] and outcome["verdict"] == "refuted"]

    def having(cases, *verdicts):
        return sum(case["verdict"] in verdicts for case in cases), len(cases)

    return [
        ("True claims refuted", *having(true, "refuted"), 0, 0),
        ("False claims proved", *having(false, "proved"), 0, 0),
        ("False claims confirmed", *having(false, "confirmed"), 0, 0.01),
        ("False claims refuted", *having(false, "refuted"), 0.99, 1),
        ("Inconclusive", *having(true + false, *OPEN), 0, 0.02),
        ("Refuted at the right step or cell", sum(case["blamed"] == case["fault"] for case in placed), len(placed), 1, 1),
        ("Misprints with a repair by chance", sum(bool(case["repairs"]) for case in misprints), len(misprints), 0, 0.05),
        ("Slips with the right repair", sum(slip["repaired"] for slip in slips), len(slips), 0.9, 1),
        ("Traps with an acceptable verdict", sum(trap["acceptable"] for trap in traps), len(traps), 1, 1),
    ]


def report(outcomes):
    """Prints the misses and the figures, and tells whether every target is met."""
    for outcome in outcomes:
        if not outcome["acceptable"]:
            print("{verdict} {family} of {name}: {fault} {keys}\n    {reason}".format(**outcome))
    print(f"\n{'':12}" + "".join(f"{verdict:>14}" for verdict in (*HOLDING, "refuted", *OPEN)))
    for family in dict.fromkeys(outcome["family"] for outcome in outcomes):
        verdicts = [outcome["verdict"] for outcome in outcomes if outcome["family"] == family]
        print(f"{family:12}" + "".join(f"{verdicts.count(verdict):14}" for verdict in (*HOLDING, "refuted", *OPEN)))
    print()
    all_met = True
    for name, hits, cases, least, most in measures(outcomes):
        is_met = least * cases <= hits <= most * cases
        target = f"at least {least:.0%}" if least else f"at most {most:.0%}"
        print(f"{name:34}{hits:5} of {cases:<5}{hits / max(cases, 1):7.1%}   {target:15}{'met' if is_met else 'MISSED'}")
        all_met &= is_met
    return all_met
