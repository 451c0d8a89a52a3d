"""The parameters of the simulations in workloads.json, for NumPy and Numba alike."""

import math
from typing import NamedTuple


class Loans(NamedTuple):
    """The economy starts in its first state, and moves to the other one at `switching_rate`."""

    default_rates: tuple[float, float]
    switching_rate: float
    size: float = 5.0
    maturity: float = 2.0
    payment_rate: float = 5 / 2 + 5 * 0.05
    arrival_rate: float = 1000.0
    capital: float = 100.0
    horizon: float = 10.0


class Cohort(NamedTuple):
    """Exponential waits and losses, and a repayment rate of 1."""

    mean_wait: float = 5.0
    mean_loss: float = 0.05
    loan: float = 80.0
    horizon: float = 200.0


class Insurer(NamedTuple):
    """A wait has two exponential phases, and claims are exponential with mean 1."""

    premium: float = 1.1
    mean_phase: float = 0.5
    capital: float = 5.0
    horizon: float = 50.0


MODEL_A = Loans(default_rates=(0.1, 0.1), switching_rate=math.ulp(1.0))
MODEL_C = Loans(default_rates=(0.08, 0.12), switching_rate=0.2)
