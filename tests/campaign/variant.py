"""A claim that the campaign has made, with what must be found of it."""

from dataclasses import dataclass

TRUE_FAMILIES = ("original", "rewriting")
HOLDING = ("proved", "confirmed")


@dataclass
class Variant:
    """`family` is one of TRUE_FAMILIES, or "slip", "faint", "corner" or "misprint" for a false claim.

    `keys` are those of the claim that say what it states. `fault` is the step or the cell that is wrong.
    """

    family: str
    kind: str
    keys: dict
    fault: str = ""

    def acceptable(self):
        return HOLDING if self.family in TRUE_FAMILIES else ("refuted",)

    def claim(self, name):
        """A correction that holds keeps the search for repairs brief, where those are not scored."""
        return {"id": name} | self.keys | ({"correction": {"states": "1 == 1"}} if self.family in ("faint", "corner") else {})


def blamed(record):
    """The step or the cells that a record finds wrong, in the form of `Variant.fault`."""
    if "broken_step" in record:
        return f"step {record['broken_step']}"
    cells = enumerate(record.get("cells", []), 1)
    return ", ".join(f"cell {number}" for number, cell in cells if cell["status"] == "disagrees")
