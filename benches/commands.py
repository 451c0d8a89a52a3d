"""The rows that time the command as a user runs it."""

import tempfile

from against_peers import yardstick
from measure import Missing, Row, duration, figure, least_time, run, verdict

GIB = 1 << 30
CLOSED_FORM = "ruin_probability(Insurer(1.25, Exponential(1), Exponential(1)), 5)"


def audit(binaries):
    runs = [run([binaries.ruincheck, "audit", "--jobs", jobs], accept=(0, 1)) for jobs in (2, 1, 2, 1)]
    two, one = (min(runs[first::2], key=lambda process: process.seconds) for first in (0, 1))
    row = Row("`audit`, two cores", duration(two.seconds), "NumPy, 100,000 paths of Model A", target="0.5×")
    try:
        ratio = yardstick()[1] / two.seconds
        row.theirs, row.ratio, row.result = duration(yardstick()[1]), f"{figure(ratio)}×", verdict(ratio >= 0.5)
    except Missing:
        row.result = "peer missing"
    if two.status:
        row.result += ", but **the audit fails**"
    yield row
    ratio = one.seconds / two.seconds
    result = verdict(ratio >= 1.8) if one.output == two.output else "**values differ**"
    yield Row(row.work, row.ours, "ours on one core", duration(one.seconds), f"{figure(ratio)}×", "1.8×", result)
    peak = two.peak_bytes
    yield Row("`audit`, peak memory", f"{peak >> 20} MiB", target="1 GiB", result=verdict(peak < GIB))


def within(work, limit, command, folder=None):
    _, seconds = least_time(lambda: run(command, folder))
    return Row(work, duration(seconds), target=duration(limit), result=verdict(seconds < limit))


def starter(binaries):
    with tempfile.TemporaryDirectory() as folder:
        run([binaries.ruincheck, "init"], folder)
        yield within("`check` of the starter file", 1, [binaries.ruincheck, "check", "."], folder)
    yield within("`eval` of a closed-form case, every method", 0.1, [binaries.ruincheck, "eval", CLOSED_FORM])


GROUPS = {"audit": audit, "starter": starter}
