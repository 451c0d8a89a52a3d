"""Variants of a true table or number, each labelled by the way it was made."""

import re
from decimal import Decimal
from itertools import islice

from relations import ONES
from variant import Variant

CELL = re.compile(r"[^,\s]+")
# A true cell is off by at most 1.5 units of its last place, and a wrong one by more.
LEAST_UNITS = 4
# A true frequency is within 5 standard deviations, which are at most 0.5/sqrt(paths) each.
LEAST_DEVIATIONS = 12


def value(text):
    return Decimal(text[:-1]).scaleb(-2) if text.endswith("%") else Decimal(text)


class TableWorkshop:
    """It reads cells between commas or spaces, with the values in the last column unless it is a grid."""

    def __init__(self, claim, random):
        self.claim, self.random = claim, random
        self.key = "table" if "table" in claim else "printed"
        self.text = claim[self.key]
        lines = [list(CELL.finditer(self.text, *line.span())) for line in re.finditer(r".*\S.*", self.text)]
        rows = lines[1:] if self.key == "table" else lines
        self.cells = [cell for row in rows for cell in (row[1:] if "rows" in claim else row[-1:])]

    def variant(self, family, kind, changed=None, fault=""):
        return Variant(family, kind, {"of": self.claim["of"], self.key: self.text} | (changed or {}), fault)

    def original(self):
        return self.variant("original", "")

    def reprinted(self, new_cells):
        text = self.text
        for cell in reversed(self.cells):
            text = text[: cell.start()] + new_cells.get(cell, cell[0]) + text[cell.end() :]
        return {self.key: text}

    def least_change(self, old):
        least = LEAST_UNITS * Decimal(1).scaleb(old.as_tuple().exponent)
        if paths := self.claim.get("simulated"):
            return least + LEAST_DEVIATIONS / (2 * Decimal(paths).sqrt())
        if within := self.claim.get("within"):
            return least + 3 * value(within) * (abs(old) if within.endswith("%") else 1)
        return least

    def miswritten(self, text):
        """The cell with one other digit, wherever that is sure to make it wrong."""
        old = value(text)
        places = [digit.start() for digit in re.finditer(r"\d", text.partition("e")[0])] if old else []
        texts = [text[:place] + digit + text[place + 1 :] for place in places for digit in "0123456789"]
        greatest = 1 if "simulated" in self.claim else Decimal("inf")
        return [new for new in texts if abs(value(new) - old) >= self.least_change(old) and 0 < abs(value(new)) <= greatest]

    def misprints(self):
        """Every other one is as slight as it can be."""
        cells = [(number, cell) for number, cell in enumerate(self.cells, 1) if self.miswritten(cell[0])]
        for count, (number, cell) in enumerate(self.random.sample(cells, len(cells))):
            texts = self.miswritten(cell[0])
            new = self.random.choice(texts) if count % 2 else min(texts, key=lambda new: abs(value(new) - value(cell[0])))
            kind = "any digit" if count % 2 else "last digits"
            yield self.variant("misprint", kind, self.reprinted({cell: new}), f"cell {number}")

    def rewritings(self):
        numbers = {cell: value(cell[0]) for cell in self.cells if value(cell[0])}
        changes = {
            "powers of ten": self.reprinted({cell: f"{number:e}" for cell, number in numbers.items()}),
            "times one": {"of": f"({self.claim['of']})*({self.random.choice(ONES)})"},
        }
        return (self.variant("rewriting", kind, changes[kind]) for kind in self.random.sample(sorted(changes), len(changes)))

    def variants(self, counts, _digits):
        return [*islice(self.misprints(), counts["misprint"]), *islice(self.rewritings(), counts["rewriting"])]
