"""Clocks for both sides, and the rows of the table."""

import json
import os
import subprocess
import tempfile
import threading
import time
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

FOLDER = Path(__file__).resolve().parent
WORKLOADS = json.loads((FOLDER / "workloads.json").read_text(encoding="utf-8"))
# Short work is repeated for so many seconds, and its least time counts.
REPEAT_FOR = 1.0
TIME_LIMIT = 120


class Unmeasured(Exception):
    """Our side of a row gave no figure."""


class Missing(Exception):
    """A peer is not installed."""


@dataclass
class Row:
    work: str
    ours: str = ""
    peer: str = ""
    theirs: str = ""
    ratio: str = ""
    target: str = ""
    result: str = ""

    def __str__(self):
        return "| " + " | ".join(vars(self).values()) + " |"


@dataclass
class Timing:
    value: Decimal
    error: Decimal
    first: float
    least: float


@dataclass
class Process:
    output: str
    status: int
    seconds: float
    peak_bytes: int


def duration(seconds):
    units = ((1, "s"), (1e-3, "ms"), (1e-6, "µs"))
    size, unit = next((pair for pair in units if seconds >= pair[0]), (1e-9, "ns"))
    return f"{figure(seconds / size)} {unit}"


def figure(number):
    return f"{number:.0f}" if number >= 100 else f"{number:.3g}"


def verdict(is_met):
    return "met" if is_met else "**missed**"


def least_time(work):
    """The result of `work`, and its least time."""
    least, end = float("inf"), time.perf_counter() + REPEAT_FOR
    while True:
        start = time.perf_counter()
        result = work()
        least = min(least, time.perf_counter() - start)
        if time.perf_counter() > end:
            return result, least


def run(command, folder=None, accept=(0,)):
    """Runs a process to its end. `wait4` gives the memory of this child alone."""
    with tempfile.TemporaryFile("w+", encoding="utf-8") as errors:
        start = time.perf_counter()
        child = subprocess.Popen(map(str, command), cwd=folder, stdout=subprocess.PIPE, stderr=errors, encoding="utf-8")
        limit = threading.Timer(TIME_LIMIT, child.kill)
        limit.start()
        try:
            output = child.stdout.read()
            _, status, usage = os.wait4(child.pid, 0)
        finally:
            limit.cancel()
        seconds, child.returncode = time.perf_counter() - start, os.waitstatus_to_exitcode(status)
        if child.returncode not in accept:
            errors.seek(0)
            cause = f"over {TIME_LIMIT} s" if seconds > TIME_LIMIT else errors.readline().strip().replace("|", "/")
            raise Unmeasured(cause or f"exit status {child.returncode}")
    return Process(output, child.returncode, seconds, usage.ru_maxrss * (1 if os.uname().sysname == "Darwin" else 1024))


@dataclass
class Binaries:
    ruincheck: Path
    stopwatch: Path

    def time(self, expression, digits, method=None):
        command = [self.stopwatch, REPEAT_FOR, digits, expression] + ([method] if method else [])
        report = json.loads(run(command).output)
        value, _, error = report["value"].partition(" ± ")
        return Timing(Decimal(value), Decimal(error or 0), report["first"], report["least"])

    def workload(self, name):
        return self.time(**WORKLOADS[name])
