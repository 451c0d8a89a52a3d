"""The rows that hold one computation against other tools."""

import functools
import importlib
import math
import platform
import shutil
import time
from decimal import Decimal
from pathlib import Path

from measure import FOLDER, REPEAT_FOR, WORKLOADS, Missing, Row, Unmeasured, duration, figure, least_time, run, verdict
from peers import stories

# A range with one false alarm in 1e9 is this many standard errors wide on each side.
STANDARD_ERRORS = math.sqrt(2 * math.log(2e9))
YARDSTICK_PATHS = 100_000


def peer(name):
    try:
        return importlib.import_module(f"peers.with_{name.lower()}")
    except ImportError as error:
        raise Missing from error


def processor():
    """Its name, and whether it has the AVX-512 that the kernels use."""
    info = Path("/proc/cpuinfo")
    lines = info.read_text(encoding="utf-8").splitlines() if info.exists() else []
    fields = {key.strip(): value.strip() for key, _, value in (line.partition(":") for line in lines)}
    return fields.get("model name", platform.machine()), "avx512_vbmi2" in fields.get("flags", "").split()


def versus(work, seconds, name, target, measure):
    """`measure` gives the peer's time, and whether its value is the same as ours."""
    row = Row(work, duration(seconds), name, target=f"{target}×" if target else "none")
    try:
        theirs, is_same = measure()
    except Missing:
        row.result = "peer missing"
        return row
    row.theirs, row.ratio = duration(theirs), f"{figure(theirs / seconds)}×"
    row.result = "**values differ**" if not is_same else verdict(theirs >= target * seconds) if target else ""
    return row


def agrees(ours, value, digits):
    """Both sides have these digits."""
    tolerance = abs(ours.value).scaleb(-digits)
    return ours.error <= 2 * tolerance and abs(Decimal(value) - ours.value) <= ours.error + 5 * tolerance


def is_plausible(ours, hits, paths):
    p = float(ours.value)
    return abs(hits / paths - p) <= float(ours.error) + STANDARD_ERRORS * math.sqrt(p * (1 - p) / paths)


def time_of_a_path(ours):
    """The whole time of a method, over the number of paths that its range stands for."""
    p = float(ours.value)
    return ours.least / (p * (1 - p) * (STANDARD_ERRORS / float(ours.error)) ** 2)


def simulated(ours, work, name, function, story, paths, target):
    def measure():
        simulate = getattr(peer(name.split()[0]), function)
        simulate(story, 1)
        hits, seconds = least_time(lambda: simulate(story, paths))
        return seconds / paths, is_plausible(ours, hits, paths)

    return versus(f"{work}, a path", time_of_a_path(ours), name, target, measure)


def loans(binaries, name, work, story):
    ours, target = binaries.workload(name), 20 if processor()[1] else 10
    for library in ("NumPy", "Numba"):
        yield simulated(ours, work, library, "loans", story, 4000, target)
    yield simulated(ours, work, "Numba with our algorithm", "loans_by_runs", story, 20_000, None)


def short_paths(binaries, name, work, story):
    ours = binaries.workload(name)
    for library in ("NumPy", "Numba"):
        yield simulated(ours, work, library, name, story, 200_000, 5)


def coefficient(binaries):
    ours = binaries.workload("coefficient")

    def measure(library):
        value, seconds = least_time(peer(library).coefficient)
        return seconds, agrees(ours, value, 50)

    work = "γ of an 8-phase Coxian book, 50 digits"
    yield versus(work, ours.least, "mpmath", 100, lambda: measure("mpmath"))
    yield versus(work, ours.least, "python-flint", 1, lambda: measure("flint"))


def inversion(binaries):
    method, binder = binaries.workload("inversion"), binaries.workload("inverse-laplace")

    @functools.cache
    def fastest():
        mpmath = peer("mpmath")
        results = [least_time(functools.partial(mpmath.inversion, name)) for name in mpmath.INVERSIONS]
        right = [seconds for value, seconds in results if agrees(method, value, 30) and agrees(binder, value, 30)]
        return min(right or [seconds for _, seconds in results]), bool(right)

    name = "mpmath's fastest"
    yield versus("Laplace inversion, 30 digits, Talbot's method", method.least, name, 20, fastest)
    yield versus("The same, first call, which makes the nodes", method.first, name, None, fastest)
    yield versus("The same by `inverse_laplace`, with its checks", binder.least, name, 20, fastest)


def sparre_andersen(binaries):
    def measure(ours, *model):
        if not shutil.which("Rscript") or run(["Rscript", "-e", "library(actuar)"], accept=(0, 1)).status:
            raise Missing
        value, seconds = run(["Rscript", FOLDER / "peers" / "actuar.R", REPEAT_FOR, *model]).output.split()
        return float(seconds), agrees(ours, value, 12)

    for model in ((3, 2.4, 3, 5), (20, 16, 20, 1)):
        ours, work = binaries.workload(f"phases-{model[0]}"), f"Sparre Andersen ψ, {model[0]} phases, 12 digits"
        yield versus(work, ours.least, "R actuar", 20, functools.partial(measure, ours, *model))


@functools.cache
def yardstick():
    """The hits and the time of NumPy's simulation of Li's Model A."""
    simulate, start = peer("NumPy").loans, time.perf_counter()
    return simulate(stories.MODEL_A, YARDSTICK_PATHS), time.perf_counter() - start


def horizon(binaries):
    ours = binaries.workload("horizon")
    if not agrees(ours, ours.value, WORKLOADS["horizon"]["digits"]):
        raise Unmeasured(f"too few digits in {ours.value} ± {ours.error}")

    def measure():
        (hits, seconds), p = yardstick(), float(ours.value)
        paths = p * (1 - p) / 0.0005**2
        return seconds * paths / YARDSTICK_PATHS, is_plausible(ours, hits, YARDSTICK_PATHS)

    yield versus("Ruin by t = 10 in Model A, 5 digits, two witnesses", ours.least, "NumPy to 3 digits", 20, measure)


def algorithms(binaries):
    first, second = binaries.workload("algorithm-1"), binaries.workload("algorithm-2")
    other = time_of_a_path(second), abs(first.value - second.value) <= first.error + second.error
    work = "A cohort by waits, uniform losses, a path"
    yield versus(work, time_of_a_path(first), "ours by sorted times", None, lambda: other)


GROUPS = {
    "model-a": lambda binaries: loans(binaries, "model-a", "Li's Model A", stories.MODEL_A),
    "model-c": lambda binaries: loans(binaries, "model-c", "Li's Model C", stories.MODEL_C),
    "cohort": lambda binaries: short_paths(binaries, "cohort", "The cohort", stories.Cohort()),
    "insurer": lambda binaries: short_paths(binaries, "insurer", "An insurer", stories.Insurer()),
    "algorithms": algorithms,
    "coefficient": coefficient,
    "inversion": inversion,
    "sparre-andersen": sparre_andersen,
    "horizon": horizon,
}
