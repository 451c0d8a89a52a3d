"""Simulations in NumPy. Each returns its number of hits. Arrays stay small enough for the cache."""

import numpy as np

BATCH = 16384


def generator():
    """NumPy's fastest bit generator."""
    return np.random.Generator(np.random.SFC64(1))


def loans(book, paths):
    """All deals of a spell of the economy at once, in place."""
    random, hits = generator(), 0
    buffer = np.empty(int(2 * book.arrival_rate * book.horizon))
    for _ in range(paths):
        capital, left, state = book.capital, book.horizon, 0
        while left > 0:
            spell = min(random.standard_exponential() / book.switching_rate, left)
            gains = random.standard_exponential(out=buffer[: random.poisson(book.arrival_rate * spell)])
            if gains.size:
                np.minimum(gains, book.maturity * book.default_rates[state], out=gains)
                gains *= book.payment_rate / book.default_rates[state]
                gains -= book.size
                if capital + gains.cumsum(out=gains).min() < 0:
                    hits += 1
                    break
                capital += gains[-1]
            left, state = left - spell, 1 - state
    return hits


def _in_batches(play):
    """`play` steps a batch of paths together, and drops those whose fate is known."""

    def simulate(story, paths):
        random = generator()
        return sum(play(story, min(BATCH, paths - start), random) for start in range(0, paths, BATCH))

    return simulate


@_in_batches
def cohort(story, paths, random):
    debt, left, hits = np.full(paths, story.loan), np.full(paths, story.horizon), 0
    while debt.size:
        wait = random.exponential(story.mean_wait, debt.size)
        debt -= wait
        debt *= np.exp(random.exponential(story.mean_loss, debt.size))
        left -= wait
        owes, has_time = debt > 0, debt < left
        hits += np.count_nonzero(owes & ~has_time)
        is_open = owes & has_time
        debt, left = debt[is_open], left[is_open]
    return hits


@_in_batches
def insurer(story, paths, random):
    capital, left, hits = np.full(paths, story.capital), np.full(paths, story.horizon), 0
    while capital.size:
        first, second, claim = random.standard_exponential((3, capital.size))
        wait = (first + second) * story.mean_phase
        left -= wait
        capital += story.premium * wait - claim
        in_time, is_solvent = left >= 0, capital >= 0
        hits += np.count_nonzero(in_time & ~is_solvent)
        is_open = in_time & is_solvent
        capital, left = capital[is_open], left[is_open]
    return hits
