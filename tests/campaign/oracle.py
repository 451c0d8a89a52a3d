"""Values of trees by mpmath. It knows no law and no model, and says so by raising `Unknown`."""

import operator

from mpmath import mp

from formula import Unknown

mp.dps = 45
# Integrals are slow in Python, so they get fewer digits. `differ` asks for far fewer still.
QUADRATURE_DIGITS = 18
PLAIN_GAP = mp.mpf("1e-9")
NOISE = mp.mpf("1e-30")
MOST_TERMS = 300

RELATIONS = {"==": operator.eq, "!=": operator.ne, "<": operator.lt, "<=": operator.le}
RELATIONS |= {">": operator.gt, ">=": operator.ge}


def whole(number):
    if number != int(number) or abs(number) > MOST_TERMS:
        raise Unknown("not a small whole number")
    return int(number)


def positive(*numbers):
    if min(numbers) <= 0:
        raise Unknown("outside the domain")
    return numbers


def moderate(function):
    """A slip can make an argument so large that mpmath would take hours."""

    def guarded(*numbers):
        if any(1e6 < abs(number) < mp.inf for number in numbers):
            raise Unknown("too large")
        return function(*numbers)

    return guarded


def on_matrix(function):
    return lambda rows: function(mp.matrix(rows)).tolist()


SCALAR_FUNCTIONS = {name: getattr(mp, name) for name in "sin cos tan sinh cosh tanh erf erfc".split()}
SCALAR_FUNCTIONS |= {name: getattr(mp, name) for name in "factorial binomial gamma beta".split()}
SCALAR_FUNCTIONS |= {
    "normal_cdf": mp.ncdf,
    "normal_quantile": lambda p: mp.sqrt(2) * mp.erfinv(2 * p - 1),
    "bessel_i": mp.besseli,
    "gamma_p": lambda a, x: mp.gammainc(*positive(a), 0, *positive(x), regularized=True),
    "gamma_q": lambda a, x: mp.gammainc(*positive(a, x), mp.inf, regularized=True),
    "beta_i": lambda a, b, x: mp.betainc(*positive(a, b), 0, positive(x, 1 - x)[0], regularized=True),
}
FUNCTIONS = {name: moderate(function) for name, function in SCALAR_FUNCTIONS.items()} | {
    "exp": lambda x: mp.zero if x < -1e6 else moderate(mp.exp)(x),
    "log": lambda x: mp.log(*positive(x)),
    "sqrt": mp.sqrt,
    "abs": abs,
    "floor": mp.floor,
    "min": min,
    "max": max,
    "length": lambda entries: mp.mpf(len(entries)),
    "ones": lambda n: [mp.one] * whole(n),
    "eye": lambda n: mp.eye(whole(n)).tolist(),
    "det": lambda rows: mp.det(mp.matrix(rows)),
    "inv": on_matrix(mp.inverse),
    "expm": on_matrix(mp.expm),
    "transpose": lambda value: columns(value) if rank(value) == 2 else value,
}


def rank(value):
    return 1 + rank(value[0]) if isinstance(value, list) else 0


def columns(rows):
    return [list(column) for column in zip(*rows)]


def entries(value):
    return [number for entry in value for number in entries(entry)] if rank(value) else [value]


def add(a, b):
    if rank(a) != rank(b):
        raise Unknown("shapes differ")
    return [add(*pair) for pair in zip(a, b, strict=True)] if rank(a) else a + b


def times(a, b):
    match rank(a), rank(b):
        case 0, 0:
            return a * b
        case 0, _:
            return [times(a, entry) for entry in b]
        case (_, 0) | (2, _):
            return [times(entry, b) for entry in a]
        case 1, 1:
            return mp.fsum(x * y for x, y in zip(a, b, strict=True))
    return [times(a, column) for column in columns(b)]


def power(base, exponent):
    return (mp.matrix(base) ** whole(exponent)).tolist() if rank(base) == 2 else moderate(lambda e: base**e)(exponent)


OPERATORS = {"+": add, "-": lambda a, b: add(a, times(-1, b)), "*": times, "/": lambda a, b: times(a, 1 / b)}
OPERATORS |= {"^": power, "and": operator.and_, "or": operator.or_}


def series(term, first):
    """Only a series whose terms have died out is given a value."""
    total, quiet = term(first), 0
    for k in range(first + 1, first + MOST_TERMS):
        value = term(k)
        total = add(total, value)
        quiet = quiet + 1 if max(map(abs, entries(value))) <= NOISE * max(map(abs, entries(total))) else 0
        if quiet == 8:
            return total
    raise Unknown("a slow series")


def integral(function, low, high):
    with mp.workdps(QUADRATURE_DIGITS):
        value, error = mp.quad(function, [low, high], error=True, maxdegree=5)
    if not error < 1e-13 * min(abs(value), 1e6):
        raise Unknown("a hard integral")
    return value


class Oracle:
    def __init__(self, definitions):
        """`definitions` maps (name, None) or (name, number of arguments) to (arguments, tree)."""
        self.definitions = definitions

    def value(self, tree, point):
        try:
            return self.of(tree, point, {})
        except (ArithmeticError, ValueError, TypeError, LookupError, AttributeError, mp.NoConvergence) as error:
            raise Unknown(str(error)) from error

    def of(self, tree, point, private):
        """`private` holds the arguments of the function that the tree is in."""
        kind, label, *children = tree
        if kind == "number":
            return mp.mpf(label)
        if kind == "name":
            return self.name(label, point, private)
        if kind == "call" and label == "if":
            return self.of(children[1 if self.of(children[0], point, private) else 2], point, private)
        if kind == "call" and label in ("sum", "prod", "vector", "matrix", "integral", "diff", "at"):
            return self.bind(label, children, point, private)
        value = self.combine(kind, label, [self.of(child, point, private) for child in children], point)
        if isinstance(value, mp.mpc):
            raise Unknown("not real")
        return value

    def name(self, name, point, private):
        if name in private or name in point:
            return private[name] if name in private else point[name]
        if (name, None) in self.definitions:
            return self.of(self.definitions[name, None][1], point, {})
        return {"pi": +mp.pi, "inf": mp.inf}[name]

    def combine(self, kind, label, values, point):
        match kind:
            case "op":
                return OPERATORS[label](*values)
            case "neg":
                return times(-1, values[0])
            case "not":
                return not values[0]
            case "factorial":
                return FUNCTIONS["factorial"](*values)
            case "list":
                return values
            case "index":
                found = values[0]
                for index in values[1:]:
                    found = found[whole(*positive(index)) - 1]
                return found
            case "chain" if not any(map(rank, values)):
                return all(RELATIONS[relation](a, b) for relation, a, b in zip(label, values, values[1:]))
            case "call" if (label, len(values)) in self.definitions:
                arguments, body = self.definitions[label, len(values)]
                return self.of(body, point, dict(zip(arguments, values)))
            case "call":
                return FUNCTIONS[label](*values)
        raise Unknown(kind)

    def bind(self, binder, children, point, private):
        body, (_, variable), *rest = children
        inner = {name: value for name, value in private.items() if name != variable}

        def at(value, tree=body):
            return self.of(tree, point | {variable: value if rank(value) else mp.mpf(value)}, inner)

        if binder == "matrix":
            row = ("call", "vector", body, *rest[1:])
            return self.bind("vector", [row, children[1], rest[0]], point, private)
        ends = [self.of(end, point, private) for end in rest]
        match binder:
            case "at":
                return at(*ends)
            case "diff":
                return mp.diff(at, self.name(variable, point, private))
            case "integral":
                return integral(at, *ends)
            case "vector":
                return [at(k + 1) for k in range(whole(*ends))]
            case "sum" if ends[1] == mp.inf:
                return series(at, whole(ends[0]))
        total, *others = [at(k) for k in range(whole(ends[0]), whole(ends[1]) + 1)] or [mp.mpf(binder == "prod")]
        for term in others:
            total = (times if binder == "prod" else add)(total, term)
        return total


def differ(a, b):
    """Whether two values are plainly apart. A gap that might be rounding is no gap."""
    if rank(a) != rank(b) or len(entries(a)) != len(entries(b)) or not all(map(mp.isfinite, entries([a, b]))):
        raise Unknown("not comparable")
    return any(abs(x - y) > PLAIN_GAP * max(abs(x), abs(y)) + NOISE for x, y in zip(entries(a), entries(b)))
