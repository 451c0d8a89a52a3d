"""Times the two simulation algorithms of Akahori et al., path by path and on arrays."""

import math
import random
import time

import numpy as np

INTENSITY, ALPHA, LEVEL, HORIZON, PATHS = 0.2, 20, 50, 100, 100_000
scalars, arrays = random.Random(1), np.random.default_rng(1)


def defaults(times):
    cash, share, last = 0, 1, 0
    for arrival in times:
        cash += (arrival - last) * share
        share *= math.exp(-scalars.expovariate(ALPHA))
        last = arrival
    return cash + (HORIZON - last) * share < LEVEL


def loop_1():
    def times():
        arrival = 0
        while (arrival := arrival + scalars.expovariate(INTENSITY)) < HORIZON:
            yield arrival

    return [defaults(times()) for _ in range(PATHS)]


def loop_2():
    counts = arrays.poisson(INTENSITY * HORIZON, PATHS).tolist()
    return [defaults(sorted([scalars.random() * HORIZON for _ in range(count)])) for count in counts]


def array_1():
    now, cash, share, outcomes = np.zeros(PATHS), np.zeros(PATHS), np.ones(PATHS), []
    while len(now):
        waits = arrays.exponential(1 / INTENSITY, len(now))
        cash += np.minimum(waits, HORIZON - now) * share
        now += waits
        running = now < HORIZON
        outcomes.append(cash[~running] < LEVEL)
        now, cash, share = now[running], cash[running], share[running]
        share *= np.exp(-arrays.exponential(1 / ALPHA, len(now)))
    return np.concatenate(outcomes)


def array_2():
    outcomes = []
    for count, paths in enumerate(np.bincount(arrays.poisson(INTENSITY * HORIZON, PATHS))):
        waits = np.diff(np.sort(arrays.random((paths, count)) * HORIZON), prepend=0, append=HORIZON)
        shares = np.exp(-np.cumsum(arrays.exponential(1 / ALPHA, (paths, count)), axis=1))
        outcomes.append(waits[:, 0] + (waits[:, 1:] * shares).sum(axis=1) < LEVEL)
    return np.concatenate(outcomes)


for algorithm in loop_1, loop_2, array_1, array_2:
    seconds = []
    for _ in range(3):
        start = time.process_time()
        outcomes = algorithm()
        seconds.append(time.process_time() - start)
    print(f"{algorithm.__name__}: {min(seconds):.2f} s, mean {np.mean(outcomes):.4f}, variance {np.var(outcomes):.4f}")
