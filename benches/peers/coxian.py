"""Lundberg's equation for the Coxian book of workloads.json, in the numbers of any library.

With (α, Λ, λ) the law of default, M the maturity and a the payment rate,

    E e^(sY) = e^(sL)·(h − e^(−saM)·(αe^(ΛM)x − αe^(ΛM)1)),  x = (saI − Λ)⁻¹λ,  h = αx.

Λ is bidiagonal, so x comes by back substitution, and e^(ΛM) is computed once.
"""

ADVANCE = "0.3 0.5 0.7 0.9 1.1 1.3 1.5 0".split()
EXIT = "0.01 0.05 0.1 0.15 0.2 0.25 0.3 0.4".split()
SIZE, MATURITY, PAYMENT_RATE = 1600, "1.25", 1440
PHASES = len(EXIT)
# Two places near the root, as a user would know them from a plot.
START = ("0.002", "0.004")


def equation(number, exp, first_row_of_expm):
    """The function E e^(sY) − 1."""
    advance, exits = [number(rate) for rate in ADVANCE], [number(rate) for rate in EXIT]
    maturity, leaving = number(MATURITY), [a + b for a, b in zip(advance, exits)]
    rows = [[number(0)] * (PHASES + 1) for _ in range(PHASES)]
    for i, row in enumerate(rows):
        row[i], row[i + 1] = -leaving[i] * maturity, advance[i] * maturity
    alive = first_row_of_expm([row[:PHASES] for row in rows])[::-1]
    survival, phases = sum(alive), list(zip(advance[::-1], exits[::-1], leaving[::-1], alive))

    def excess(s):
        tilt, x, late = s * PAYMENT_RATE, 0, 0
        for onward, out, rate, share in phases:
            x = (out + onward * x) / (tilt + rate)
            late += share * x
        return exp(s * SIZE) * (x - exp(-tilt * maturity) * (late - survival)) - 1

    return excess
