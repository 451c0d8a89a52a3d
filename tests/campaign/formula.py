"""The plain syntax as trees, read and printed without ruincheck.

A tree is a tuple (kind, label, *children). The label is a number's text, a name, an operator, or
the relations of a chain.
"""

import re
from decimal import Context, Decimal

TOKEN = re.compile(r"\s*(\d+\.?\d*(?:[eE][-+]?\d+)?%?|[A-Za-z_]\w*|[=!<>~]=|[-+*/^!<>=(),\[\]])")
RELATIONS = ("==", "!=", "<", "<=", ">", ">=", "~=")
BINDERS = set("sum prod integral diff limit root minimum maximum laplace inverse_laplace".split())
BINDERS |= {"expectation", "vector", "matrix", "at"}
LEVELS = {"or": 1, "and": 2, "not": 3, "chain": 4, "+": 5, "-": 5, "*": 6, "/": 6, "neg": 7, "^": 8}
ATOM = 9


class Unknown(Exception):
    """The campaign cannot read this, or cannot tell its value."""


def spelt(number):
    """One text for each value."""
    value = Decimal(number.rstrip("%") + "e-2" * number.endswith("%"))
    digits = Context(prec=len(number)).normalize(value)
    return f"{digits:f}" if abs(value.adjusted()) < 7 else f"{digits:e}".replace("+", "")


class Parser:
    def __init__(self, text):
        self.tokens = TOKEN.findall(text)
        if "".join(self.tokens) != "".join(text.split()):
            raise Unknown(f"not plain syntax: {text}")
        self.tokens = [None, None, *reversed(self.tokens)]

    def take(self, *wanted):
        return self.tokens.pop() if self.tokens[-1] in wanted else None

    def joined(self, operators, operand):
        tree = operand()
        while operator := self.take(*operators):
            tree = ("op", operator, tree, operand())
        return tree

    def expression(self):
        return self.joined(["or"], lambda: self.joined(["and"], self.chain))

    def chain(self):
        if self.take("not"):
            return ("not", None, self.chain())
        sides, relations = [self.sum()], []
        while relation := self.take(*RELATIONS):
            relations.append(relation)
            sides.append(self.sum())
        return ("chain", tuple(relations), *sides) if relations else sides[0]

    def sum(self):
        return self.joined(["+", "-"], lambda: self.joined(["*", "/"], self.signed))

    def signed(self):
        if self.take("-"):
            return ("neg", None, self.signed())
        tree = self.atom()
        while mark := self.take("!", "["):
            tree = ("factorial", None, tree) if mark == "!" else ("index", None, tree, *self.items("]"))
        return ("op", "^", tree, self.signed()) if self.take("^") else tree

    def atom(self):
        token = self.tokens.pop() or ""
        if token == "(":
            return self.items(")")[0]
        if token == "[":
            return ("list", None, *self.items("]"))
        if token[:1].isdigit():
            return ("number", spelt(token))
        if not token.isidentifier():
            raise Unknown(f"unexpected `{token}`")
        if self.take("="):
            return ("named", token, self.expression())
        return ("call", token, *self.items(")")) if self.take("(") else ("name", token)

    def items(self, closing):
        items = []
        while not self.take(closing):
            items.append(self.expression())
            self.take(",")
        return items


def parse(text):
    parser = Parser(text)
    tree = parser.expression()
    if parser.tokens[-1] is not None:
        raise Unknown(f"text after the end of {text}")
    return tree


def parse_steps(steps):
    """A derivation as one chain."""
    joined = (step if step.lstrip().startswith(RELATIONS) else f"== {step}" for step in steps[1:])
    return parse(" ".join([steps[0], *joined]))


def show_steps(chain):
    links = zip(("==", *chain[1]), chain[2:])
    return [show(step) if relation == "==" else f"{relation} {show(step)}" for relation, step in links]


def show(tree, least=0):
    """The text of a tree, in brackets if it binds less tightly than `least`."""
    kind, label, *children = tree
    level = LEVELS.get(label if kind == "op" else kind, ATOM)
    if kind == "op":
        left, right = (ATOM, ATOM) if label == "^" else (level, level + 1)
        joint = label if label in "*/^" else f" {label} "
        text = show(children[0], left) + joint + show(children[1], right)
    elif kind == "chain":
        sides = [show(side, level + 1) for side in children]
        text = sides[0] + "".join(f" {relation} {side}" for relation, side in zip(label, sides[1:]))
    elif kind in ("neg", "not"):
        text = ("-" if kind == "neg" else "not ") + show(children[0], level + 1)
    elif kind == "factorial":
        text = show(children[0], ATOM + (children[0][0] == kind)) + "!"
    elif kind == "index":
        text = f"{show(children[0], ATOM)}[{', '.join(map(show, children[1:]))}]"
    else:
        form = {"call": "{0}({1})", "list": "[{1}]", "named": "{0}={1}"}.get(kind, "{0}")
        text = form.format(label, ", ".join(map(show, children)))
    return f"({text})" if level < least else text


def parts(tree, path=()):
    """Each part with its path, but for the variables that binders declare."""
    yield path, tree
    is_binder = tree[0] == "call" and tree[1] in BINDERS
    declared = ((3, 5) if tree[1] == "matrix" else (3,)) if is_binder else ()
    for index in range(2, len(tree)):
        if index not in declared:
            yield from parts(tree[index], (*path, index))


def replaced(tree, path, new):
    if not path:
        return new
    index = path[0]
    return (*tree[:index], replaced(tree[index], path[1:], new), *tree[index + 1 :])


def names(tree):
    return sorted({part[1] for _, part in parts(tree) if part[0] == "name"})


def filled(template, **holes):
    """The tree of `template`, with trees in the place of the names in `holes`."""

    def fill(tree):
        return holes.get(tree[1], tree) if tree[0] == "name" else (*tree[:2], *map(fill, tree[2:]))

    return fill(parse(template))


def matches(pattern, tree, holes):
    """Whether the tree has the shape of the pattern, whose capital letters take any part into `holes`."""
    if pattern[0] == "name" and pattern[1].isupper():
        return holes.setdefault(pattern[1], tree) == tree
    is_alike = pattern[:2] == tree[:2] and len(pattern) == len(tree)
    return is_alike and all(matches(*pair, holes) for pair in zip(pattern[2:], tree[2:]))


def rewritten(tree, rule):
    """Each tree that comes of applying a rule such as "A + B -> A - B" in one place."""
    pattern, template = rule.split(" -> ")
    pattern = parse(pattern)
    for path, part in parts(tree):
        if matches(pattern, part, holes := {}):
            yield replaced(tree, path, filled(template, **holes))
