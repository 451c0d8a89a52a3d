"""Simulations in Numba. Each returns its number of hits, and stops a path once its fate is known."""

import math

import numba
import numpy as np

from .with_numpy import generator



def _seeded(function):
    compiled = numba.njit(fastmath=True)(function)
    return lambda story, paths: compiled(story, paths, generator())


@_seeded
def loans(book, paths, random):
    """Deal by deal, with a Poisson number of deals in each spell of the economy."""
    hits = 0
    for _ in range(paths):
        capital, left, state = book.capital, book.horizon, 0
        while left > 0 and capital >= 0:
            spell = min(random.standard_exponential() / book.switching_rate, left)
            lifetime = 1 / book.default_rates[state]
            for _ in range(random.poisson(book.arrival_rate * spell)):
                capital += book.payment_rate * min(random.standard_exponential() * lifetime, book.maturity) - book.size
                if capital < 0:
                    break
            left, state = left - spell, 1 - state
        hits += capital < 0
    return hits


@_seeded
def loans_by_runs(book, paths, random):
    """With ruincheck's own algorithm: one draw for a run of repaid deals and the default that ends it."""
    hits, payment = 0, book.payment_rate * book.maturity
    gain = payment - book.size
    for _ in range(paths):
        capital, left, state = book.capital, book.horizon, 0
        while left > 0 and capital >= 0:
            spell = min(random.standard_exponential() / book.switching_rate, left)
            lifetime = 1 / (book.default_rates[state] * book.maturity)
            deals = float(random.poisson(book.arrival_rate * spell))
            while capital >= 0:
                life = random.standard_exponential() * lifetime
                repaid = np.floor(life)
                if repaid >= deals:
                    capital += gain * deals
                    break
                capital += gain * repaid + payment * (life - repaid) - book.size
                deals -= repaid + 1
            left, state = left - spell, 1 - state
        hits += capital < 0
    return hits


@_seeded
def cohort(story, paths, random):
    hits = 0
    for _ in range(paths):
        debt, left = story.loan, story.horizon
        while 0 < debt < left:
            wait = random.standard_exponential() * story.mean_wait
            debt = (debt - wait) * math.exp(random.standard_exponential() * story.mean_loss)
            left -= wait
        hits += debt > 0
    return hits


@_seeded
def insurer(story, paths, random):
    hits = 0
    for _ in range(paths):
        capital, left = story.capital, story.horizon
        while capital >= 0:
            wait = (random.standard_exponential() + random.standard_exponential()) * story.mean_phase
            left -= wait
            if left < 0:
                break
            capital += story.premium * wait - random.standard_exponential()
        hits += capital < 0
    return hits
