"""Stands for a team's own model: writes the expected loss of a loan to output.csv."""

import csv
from math import exp
from pathlib import Path

SIZE = 1000

with open(Path(__file__).with_name("output.csv"), "w", newline="") as file:
    table = csv.writer(file, lineterminator="\n")
    table.writerow(["maturity", "premium", "mu", "loss"])
    for maturity in (1, 5):
        for premium in (0.02, 0.1):
            for mu in (0.01, 0.2):
                payments = SIZE / maturity + SIZE * premium
                table.writerow([maturity, premium, mu, SIZE - payments * (1 - exp(-mu * maturity)) / mu])
