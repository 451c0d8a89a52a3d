"""Runs ruincheck on claims that are held as dictionaries."""

import json
import subprocess
import tempfile
from pathlib import Path


def toml(value):
    if isinstance(value, dict):
        return "{ " + ", ".join(f"{toml(key)} = {toml(entry)}" for key, entry in value.items()) + " }"
    if isinstance(value, list):
        return "[" + ", ".join(map(toml, value)) + "]"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, (str, bool)) else str(value)


def claim_file(head, claims):
    def lines(table):
        return "".join(f"{key} = {toml(value)}\n" for key, value in table.items() if value not in ({}, [], ""))

    return lines({"format": 1} | head) + "".join("\n[[claim]]\n" + lines(claim) for claim in claims)


class Command:
    def __init__(self, binary, timeout):
        self.binary = binary
        self.arguments = [binary, "check", "--format", "json", "--jobs", "1", "--timeout", str(timeout)]

    def check(self, head, claims):
        """The record of each claim. One that is taken for wrong input has the verdict "refused"."""
        if not claims:
            return []
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "campaign.claims.toml")
            path.write_text(claim_file(head, claims), encoding="utf-8")
            run = subprocess.run([*self.arguments, path], capture_output=True, encoding="utf-8")
        if run.returncode in (0, 1):
            return json.loads(run.stdout)["claims"]
        if run.returncode != 2:
            raise RuntimeError(f"ruincheck crashed on {claims}: {run.stderr}")
        if len(claims) == 1:
            return [{"id": claims[0]["id"], "verdict": "refused", "reason": run.stderr.partition("\n")[0]}]
        return [record for claim in claims for record in self.check(head, [claim])]
