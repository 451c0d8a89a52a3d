"""The adjustment coefficient in python-flint: the secant method, and then a certified change of sign."""

from flint import arb, arb_mat, ctx

from . import coxian


def coefficient():
    ctx.prec = 200
    excess = coxian.equation(arb, arb.exp, lambda rows: arb_mat(rows).exp().tolist()[0])
    last, root = (arb(place).mid() for place in coxian.START)
    at_last, radius = excess(last), root * arb("1e-51")
    while abs(root - last) > arb("1e-36"):
        at_root = excess(root)
        last, at_last, root = root, at_root, (root - at_root * (root - last) / (at_root - at_last)).mid()
    if not excess(root - radius) < 0 < excess(root + radius):
        raise ArithmeticError("the root is not certified")
    return root.str(53, radius=False)
