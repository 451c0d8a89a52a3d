"""The true claims of a file. Statements and derivations become trees, with a domain for the oracle's points."""

import tomllib
from decimal import Decimal

from mpmath import mp

from command import Command
from formula import Unknown, parse, parse_steps, parts
from oracle import Oracle, whole

DRAWS = 60
NAMES = ("params", "define", "macros")
# Each kind of claim, with the keys that only it has.
KINDS = [{"states"}, {"steps"}, {"of", "printed", "table", "rows", "columns", "simulated"}]


def load(path):
    """The names that all claims of the file see, and its claims."""
    document = tomllib.loads(path.read_text(encoding="utf-8"), parse_float=Decimal)
    claims = document.get("claim", [])
    return {key: document[key] for key in NAMES if key in document}, claims


def overlaid(base, own):
    """`own` hides the names of `base`, whether those are parameters or definitions."""
    hidden = {signature(key)[0] for table in ("params", "define") for key in own.get(table, {})}
    merged = base | own | {"macros": base.get("macros", "") + own.get("macros", "")}
    for table in ("params", "define"):
        kept = {key: entry for key, entry in base.get(table, {}).items() if signature(key)[0] not in hidden}
        merged[table] = kept | own.get(table, {})
    return merged


def corrected(claim):
    correction = claim["correction"]
    if isinstance(correction, str):
        correction = {"of" if "of" in claim else "states": correction}
    replaced = set().union(*(kind for kind in KINDS if not kind & correction.keys()))
    is_other_kind = any(kind & correction.keys() for kind in KINDS)
    return overlaid({key: claim[key] for key in claim if not (is_other_kind and key in replaced)}, correction)


def true_claims(path, only):
    """The name and the keys of each. An erratum stands for its correction."""
    head, claims = load(path)
    for claim in claims:
        name = f"{path.name.split('.')[0]}/{claim['id']}"
        if only in name and ("correction" in claim or claim.get("expect") != "refuted"):
            claim = overlaid(head, claim)
            yield name, corrected(claim) if "correction" in claim else claim


def names_of(claim):
    return {key: claim[key] for key in NAMES}


def settings_of(claim):
    """The keys that every variant shares."""
    return {key: claim[key] for key in ("assume", "digits", "within", "rows", "columns", "simulated") if key in claim}


def signature(key):
    name, bracket, arguments = key.partition("(")
    arguments = [argument.strip() for argument in arguments.rstrip(") ").split(",")] if bracket else []
    return (name.strip(), len(arguments) if bracket else None), arguments


def symbols(tree):
    """The keys of the definitions that a tree may refer to."""
    named = (part for _, part in parts(tree) if part[0] in ("name", "call"))
    return {(part[1], len(part) - 2 if part[0] == "call" else None) for part in named}


class Original:
    def __init__(self, claim, command):
        self.command, self.head, self.settings = command, names_of(claim), settings_of(claim)
        self.oracle = Oracle({})
        self.used = set()
        self.keys = {key: claim[key] for key in ("states", "steps") if key in claim}
        self.tree = self.read_steps(claim["steps"]) if "steps" in claim else self.read(claim["states"])
        self.assumptions = [self.read(text) for text in claim.get("assume", [])]

    def read(self, text, arguments=()):
        try:
            probe = {"params": dict.fromkeys(arguments, 1), "states": f"({text}) == 0"}
            probe |= self.settings if text == self.keys.get("states") else {}
            return self.learn(parse(self.plain(probe)[0].removesuffix(" == 0") if "$" in text else text))
        except Unknown:
            return ("unreadable", text)

    def read_steps(self, steps):
        try:
            has_latex = any("$" in step for step in steps)
            return self.learn(parse_steps(self.plain(self.settings | self.keys) if has_latex else steps))
        except Unknown:
            return ("unreadable", steps[0])

    def learn(self, tree):
        """Gives the oracle the definitions that a tree needs."""
        fresh = symbols(tree) - self.used
        self.used |= fresh
        for key, body in self.head["define"].items():
            symbol, names = signature(key)
            if symbol in fresh:
                self.oracle.definitions[symbol] = (names, self.read(body, names))
        return tree

    def plain(self, keys):
        """ruincheck's reading of the formulas in LaTeX, from a claim that has no time to compute anything."""
        probe = keys | {"id": "probe", "assume": ["1 < 0"]}
        record = Command(self.command.binary, timeout=1e-6).check(self.head, [probe])[0]
        if "read_as" not in record:
            raise Unknown(record["reason"])
        return [formula for formula in record["read_as"] if not formula.startswith("where ")]

    def ranges(self):
        """The parameters that the claim uses and that run over an interval."""
        tables = {name: form for name, form in self.head["params"].items() if isinstance(form, dict)}
        single = {name: form for name, form in tables.items() if not form.keys() & {"length", "generator"}}
        return {name: form for name, form in single.items() if form.keys() & {"from", "above"} and (name, None) in self.used}

    def point(self, random, shares=None):
        """A point that meets the assumptions. `shares` puts parameters so far along their ranges."""
        for _ in range(DRAWS):
            point = self.draw(random, shares or {})
            if all(self.oracle.value(assumption, point) for assumption in self.assumptions):
                return point
        raise Unknown("no point meets the assumptions")

    def draw(self, random, shares):
        """A parameter that has no value yet holds None, so that those which need it wait for the next round."""
        point = dict.fromkeys(self.head["params"])
        for _ in range(3):
            for name in [name for name, value in point.items() if value is None]:
                try:
                    point[name] = self.pick(self.head["params"][name], point, random, shares.get(name))
                except Unknown:
                    pass
        return point

    def constant(self, written, point):
        if isinstance(written, list):
            return [self.constant(entry, point) for entry in written]
        value = self.oracle.value(self.read(str(written)), point)
        if value is None:
            raise Unknown("not drawn yet")
        return value

    def pick(self, form, point, random, share):
        if not isinstance(form, dict):
            return self.constant(form, point)
        if "value" in form or "values" in form:
            return self.constant(form["value"] if "value" in form else random.choice(form["values"]), point)
        size = next((whole(self.constant(form[key], point)) for key in ("weights", "length", "generator") if key in form), None)
        if "weights" in form:
            weights = [mp.mpf(random.random()) for _ in range(size)]
            return [weight / mp.fsum(weights) for weight in weights]
        low, high = (self.constant(form.get(a, form.get(b)), point) for a, b in (("from", "above"), ("to", "below")))
        if low >= high and (low > high or form.keys() & {"above", "below"}):
            raise Unknown("an empty range")

        def number():
            along = random.random() if share is None else share
            if form.get("integer"):
                first, last = low + ("above" in form), high - ("below" in form)
                return first + mp.floor(along * (last - first + 1))
            return low + (high - low) * along

        if "generator" in form:
            rows = [[number() for _ in range(size)] for _ in range(size)]
            return [[-mp.fsum(row) if i == j else rate for j, rate in enumerate(row)] for i, row in enumerate(rows)]
        return number() if size is None else [number() for _ in range(size)]
