"""The rows that time a job at its usual size and at ten times that, on one thread."""

import functools
import tempfile
from pathlib import Path

from measure import WORKLOADS, Row, duration, figure, least_time, run, verdict

# Caches and noise may add this factor to the growth that a job needs.
ALLOWANCE = 1.5


def loan_phases(binaries, phases):
    advance = [round(0.3 + 1.2 * k / phases, 4) for k in range(phases - 1)]
    exits = [round(0.01 + 0.4 * k / phases, 4) for k in range(phases)]
    book = f"Loans(1600, 1.25, 0.1, Coxian({advance}, {exits}))"
    return binaries.time(f"adjustment_coefficient({book})", 30).least


def insurer_phases(binaries, phases):
    insurer = f"Insurer(1.25, Erlang({phases}, {phases}), Erlang({phases}, {phases}))"
    return binaries.time(f"ruin_probability({insurer}, 1)", 12).least


def digits(binaries, count):
    return binaries.time(WORKLOADS["coefficient"]["expression"], count).least


def horizon(binaries, time):
    book = "Loans(5, 2, 0.05, Exponential(0.1), arrival_rate=1000)"
    return binaries.time(f"ruin_probability({book}, 100, {time})", 5).least


def checked(binaries, text):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "growth.claims.toml")
        path.write_text(f"format = 1\n{text}", encoding="utf-8")
        return least_time(lambda: run([binaries.ruincheck, "check", "--jobs", 1, path]))[1]


def claims(binaries, count):
    """One problem in so many units of money: all are equally hard, and the cache does not help."""
    claim = """[[claim]]
id = "claim-{k}"
params = {{ c = {{ from = 1.5, to = 4 }} }}
states = "adjustment_coefficient(Insurer(c/{k}, Exponential(1), Exponential({k}))) == {k}*(1 - 1/c)"
"""
    return checked(binaries, "".join(claim.format(k=k) for k in range(1, count + 1)))


def cells(binaries, count):
    lines = "".join(f"{1.5 + k / 100:.2f}, {1 - 1 / (1.5 + k / 100):.6f}\n" for k in range(count))
    of = "adjustment_coefficient(Insurer(c, Exponential(1), Exponential(1)))"
    return checked(binaries, f'[[claim]]\nid = "table"\nof = "{of}"\ntable = """\nc, printed\n{lines}"""\n')


def grown(work, seconds_at, size, power, binaries):
    """The job needs a time that grows as this power of its size."""
    usual, large = seconds_at(binaries, size), seconds_at(binaries, 10 * size)
    limit, ratio = ALLOWANCE * 10**power, large / usual
    figures = duration(large), f"ours at {size}", duration(usual), f"{figure(ratio)}× as long"
    yield Row(work.format(10 * size), *figures, f"at most {figure(limit)}×", verdict(ratio <= limit))


GROUPS = {
    f"growth-{name}": functools.partial(grown, *job)
    for name, job in {
        "loan-phases": ("γ of a Coxian book of {} phases", loan_phases, 8, 3),
        "insurer-phases": ("Sparre Andersen ψ, {} phases", insurer_phases, 3, 3),
        "digits": ("γ to {} digits", digits, 50, 2),
        "horizon": ("Ruin by t = {} in Model A", horizon, 10, 1),
        "claims": ("A file of {} claims", claims, 4, 1),
        "cells": ("A table of {} cells", cells, 100, 1),
    }.items()
}
