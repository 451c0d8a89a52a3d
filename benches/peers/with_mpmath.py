"""The adjustment coefficient and Laplace inversion in mpmath."""

from mpmath import mp

from . import coxian

INVERSIONS = ("talbot", "cohen", "stehfest", "dehoog")


def coefficient():
    with mp.workdps(52):
        excess = coxian.equation(mp.mpf, mp.exp, lambda rows: list(mp.expm(mp.matrix(rows))[0, :]))
        return str(mp.findroot(excess, [mp.mpf(place) for place in coxian.START], solver="anderson"))


def inversion(method):
    with mp.workdps(30):
        power = mp.mpf(-3.5)
        value = mp.invertlaplace(lambda s: (1 + s) ** power / s, 3, method=method)
    return mp.nstr(value, 33)
