"""Variants of a true statement or derivation, each labelled by mpmath or by the way it was made."""

from functools import cache
from itertools import islice, zip_longest

from mpmath import mp

from formula import Unknown, filled, names, parse, parse_steps, parts, replaced, rewritten, show, show_steps
from oracle import RELATIONS, Oracle, differ, entries, rank
from originals import signature, symbols
from variant import TRUE_FAMILIES, Variant

# Capital letters stand for any part, and SYMBOL for another name of the formula.
SLIPS = {
    "sign": ["A + B -> A - B", "A - B -> A + B", "-A -> A", "exp(A) -> exp(-A)"],
    "operator": ["A*B -> A/B", "A/B -> A*B", "A^B -> A*B"],
    "exchange": ["A - B -> B - A", "A/B -> B/A", "A^B -> B^A", "binomial(A, B) -> binomial(B, A)"],
    "lost part": ["A*B -> A", "A*B -> B", "A/B -> A", "A + B -> A", "A + B -> B", "A - B -> A"],
    "lost operation": ["A^B -> A", "A! -> A", "sqrt(A) -> A", "abs(A) -> A"],
    "extra part": ["A*B -> 2*A*B", "A/B -> A/(2*B)", "A/B -> A/B^2", "A*B -> A*B*SYMBOL"],
    "bracket": ["A*(B + C) -> A*B + C", "A*(B - C) -> A*B - C", "A/(B + C) -> A/B + C", "A/(B*C) -> A/B*C"]
    + ["(A + B)/C -> A + B/C", "(A - B)/C -> A - B/C", "(A*B)^C -> A*B^C", "(A + B)^C -> A + B^C"],
    "off by one": ["sum(A, K, B, C) -> sum(A, K, B + 1, C)", "sum(A, K, B, C) -> sum(A, K, B, C + 1)"]
    + ["A^B -> A^(B - 1)", "A! -> (A + 1)!", "gamma(A) -> gamma(A + 1)"],
    "function": ["sin(A) -> cos(A)", "cos(A) -> sin(A)", "erf(A) -> erfc(A)", "sinh(A) -> cosh(A)"]
    + ["gamma_p(A, B) -> gamma_q(A, B)", "gamma_q(A, B) -> gamma_p(A, B)", "gamma(A) -> A!"],
}
# These hold for numbers, so they are used only where mpmath bears them out.
LOCAL_REWRITINGS = [
    "A*B -> B*A",
    "A - B -> -(B - A)",
    "A/B -> A*B^(-1)",
    "A*(B + C) -> A*B + A*C",
    "A + B -> (A + 1e25) + (B - 1e25)",
    "exp(A) -> 1/exp(-A)",
    "exp(A) -> exp(A/3)^3",
    "sqrt(A) -> A^0.5",
    "A! -> gamma(A + 1)",
    "gamma(A) -> gamma(A + 1)/A",
    "gamma_p(A, B) -> 1 - gamma_q(A, B)",
    "sum(A, K, B, C) -> at(A, K, B) + sum(A, K, B + 1, C + 1) - at(A, K, C + 1)",
    "integral(A, X, B, C) -> -integral(A, X, C, B)",
]
# Each is 1, so it may multiply any side.
ONES = [
    "((1e20 + sqrt(2)) - 1e20)/sqrt(2)",
    "cosh(7)^2 - sinh(7)^2",
    "exp(-300)*exp(100)^3",
    "gamma(1/2)/(2*gamma(3/2))",
    "sum(binomial(5, index_), index_, 0, 5)/32",
    "(sqrt(3) - 1)*(sqrt(3) + 1)/2",
]
POINTS = 3
# The part of a range that counts as its end.
CORNER_WIDTH = 0.01


def attempt(function, *arguments):
    try:
        return function(*arguments)
    except Unknown:
        return None


class RelationWorkshop:
    """A place is the index of a side or a step in the chain, where the first is at 2."""

    def __init__(self, source, random):
        self.source, self.random, self.tree = source, random, source.tree
        self.points = [point for _ in range(POINTS) if (point := attempt(source.point, random))]
        self.values = cache(lambda side: attempt(self.evaluated, side, source.oracle) or None)
        self.is_derivation = "steps" in source.keys
        self.places = range(2, len(self.tree)) if self.tree[0] == "chain" else []
        self.known = [place for place in self.places if self.values(self.tree[place])]

    def original(self):
        return Variant("original", "", self.source.keys)

    def is_equated(self, place):
        """Whether it must equal the side before it, or the second side if it is the first."""
        return self.tree[1][max(place - 3, 0)] == "=="

    def target(self):
        """The side to be scaled: the last of a statement, or any step."""
        return self.random.choice(self.places) if self.is_derivation else self.places[-1]

    def evaluated(self, side, oracle):
        values = [oracle.value(side, point) for point in self.points]
        if any(value is None for value in entries(values or [None])):
            raise Unknown("no value")
        return values

    def changes(self, place, side):
        """Whether `side` has another value than the one at `place`. None if mpmath cannot tell."""
        old, new = self.values(self.tree[place]), self.values(side)
        return attempt(lambda: any([differ(*pair) for pair in zip(old, new)])) if old and new else None

    def is_false(self, place, side):
        if self.is_equated(place):
            return self.changes(place, side)
        sides = [self.values(side) for side in replaced(self.tree, (place,), side)[2:]]
        links = [link for link in zip(self.tree[1], sides, sides[1:]) if link[0] in RELATIONS and all(link)]
        pairs = ((relation, a, b) for relation, lefts, rights in links for a, b in zip(lefts, rights))
        return any(attempt(differ, a, b) and not rank(a) and not RELATIONS[relation](a, b) for relation, a, b in pairs)

    def variant(self, family, kind, place, side):
        tree = replaced(self.tree, (place,), side)
        if not self.is_derivation:
            return Variant(family, kind, {"states": show(tree)})
        fault = "" if family in TRUE_FAMILIES else f"step {max(place - 1, 2)}"
        return Variant(family, kind, {"steps": show_steps(tree)}, fault)

    def candidates(self, side):
        """The slips that can be made in a side, by kind."""
        others = [("name", name) for name in names(self.tree) if name != "inf"] or [("number", "3")]
        kinds = {"number": [], "symbol": []}
        for kind, rules in SLIPS.items():
            rules = [rule.replace("SYMBOL", self.random.choice(others)[1]) for rule in rules]
            kinds[kind] = [new for rule in rules for new in rewritten(side, rule)]
        for path, part in parts(side):
            if part[0] == "number" and part[1].isdigit():
                kinds["number"] += [replaced(side, path, parse(str(int(part[1]) + step))) for step in (-1, 1)]
            elif part in others:
                kinds["symbol"] += [replaced(side, path, other) for other in others if other != part]
        return kinds

    def slips_at(self, place):
        """Single slips, one of each kind in turn."""
        kinds, seen = self.candidates(self.tree[place]), set()
        while open_kinds := [kind for kind, sides in kinds.items() if sides]:
            for kind in self.random.sample(open_kinds, len(open_kinds)):
                side = kinds[kind].pop(self.random.randrange(len(kinds[kind])))
                if side not in seen and self.is_false(place, side):
                    yield self.variant("slip", kind, place, side)
                seen.add(side)

    def slips(self):
        """In the last side that mpmath can evaluate, or in turn in each such step that follows an `==`."""
        steps = [place for place in self.known if place > 2 and self.is_equated(place)]
        places = self.random.sample(steps, len(steps)) if self.is_derivation else self.known[-1:]
        rounds = zip_longest(*map(self.slips_at, places))
        return (slip for slips in rounds for slip in slips if slip)

    def rewritings(self):
        ones = self.random.sample(ONES, len(ONES)) if self.places else []
        local = [(rule, place) for rule in LOCAL_REWRITINGS for place in self.known]
        for count, (rule, place) in enumerate(self.random.sample(local, len(local))):
            sides = list(rewritten(self.tree[place], rule))
            if sides and self.changes(place, side := self.random.choice(sides)) is False:
                yield self.variant("rewriting", rule, place, side)
            if count % 4 == 0 and ones:
                yield self.scaled("rewriting", "times one", self.target(), ones.pop())
        yield from (self.scaled("rewriting", "times one", self.target(), one) for one in ones)

    def scaled(self, family, kind, place, factor):
        return self.variant(family, kind, place, filled(f"SIDE*({factor})", SIDE=self.tree[place]))

    def shows_factor(self, place, points):
        """Whether a factor breaks an equality. A side that mpmath cannot evaluate is taken not to be 0."""
        equal = [other for other in self.known if all(map(self.is_equated, range(min(place, other) + 1, max(place, other) + 1)))]
        values = [attempt(self.source.oracle.value, self.tree[other], point) for other in equal[-1:] for point in points]
        sizes = (abs(number) for value in values if value is not None for number in entries(value))
        return self.is_equated(place) and (not values or any(1e-25 < size < mp.inf for size in sizes))

    def faint(self, digits):
        """A side that is off by one in one of these digits."""
        for digit in digits if self.places else []:
            if self.shows_factor(place := self.target(), self.points):
                yield self.scaled("faint", f"digit {digit}", place, f"1 + 1e-{digit - 1}")

    def corners(self):
        """A side that is off by 0.1% where up to three parameters are all in the last 1% of their ranges."""
        ranges = self.source.ranges() if self.places else {}
        for count in range(min(3, len(ranges)), 0, -1):
            ends = {name: self.random.randrange(2) for name in self.random.sample(sorted(ranges), count)}
            shares = {name: abs(end - CORNER_WIDTH / 2) for name, end in ends.items()}
            witness = attempt(self.source.point, self.random, shares)
            if witness and self.shows_factor(place := self.target(), [witness]):
                tests = " and ".join(near_end(name, ranges[name], end) for name, end in ends.items())
                yield self.scaled("corner", f"{count} at an end", place, f"if({tests}, 1.001, 1)")

    def variants(self, counts, digits):
        """At most so many of each family, for an original that ruincheck compares to so many digits."""
        faint = [digit for digit in (20, self.random.randrange(4, 27), 4) if digit + 2 <= digits]
        families = {"slip": self.slips(), "rewriting": self.rewritings(), "faint": self.faint(dict.fromkeys(faint))}
        families["corner"] = self.corners() if digits >= 6 else []
        return [variant for family, made in families.items() for variant in islice(made, counts[family])]

    def is_restored(self, variant, repair):
        """Whether a repair gives every side the value that it has in the original."""
        changed = {}
        for key, body in repair.get("define", {}).items():
            symbol, arguments = signature(key)
            changed[symbol] = (arguments, parse(body))
        oracle = Oracle(self.source.oracle.definitions | changed)
        keys = variant.keys | repair
        tree = parse_steps(keys["steps"]) if self.is_derivation else parse(keys["states"])

        def is_same(old, new):
            if not self.values(old):
                return old == new and not self.reached(old) & changed.keys()
            values = attempt(self.evaluated, new, oracle)
            return values and attempt(lambda: not any(map(differ, self.values(old), values)))

        return tree[:2] == self.tree[:2] and all(map(is_same, self.tree[2:], tree[2:]))

    def reached(self, tree):
        definitions = self.source.oracle.definitions
        direct = symbols(tree) & definitions.keys()
        return direct.union(*(self.reached(definitions[symbol][1]) for symbol in direct))


def near_end(name, form, is_upper):
    low, high = (f"({form.get(a, form.get(b))})" for a, b in (("from", "above"), ("to", "below")))
    if form.get("integer"):
        return f"{name} >= {high} - {int('below' in form)}" if is_upper else f"{name} <= {low} + {int('above' in form)}"
    width = f"{CORNER_WIDTH}*({high} - {low})"
    return f"{name} > {high} - {width}" if is_upper else f"{name} < {low} + {width}"
