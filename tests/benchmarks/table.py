"""A line of the benchmark's table, and whether it meets its target."""

import re
from typing import NamedTuple

from tests.commands import ROOT


class Row(NamedTuple):
    """What some work costs cortisync, against an alternative whose cost is None if unknown.

    A target is to be `at_least` so many times as fast, or to cost `at_most` so many times as much.
    """

    work: str
    against: str
    theirs: float | None
    ours: float
    unit: str
    agreement: str
    at_least: float | None = None
    at_most: float | None = None

    def cells(self):
        costs = [self._cost(self.theirs), self._cost(self.ours)]
        verdict = self._verdict()
        cause = self._cause() if verdict[-1] == "**no**" else ""
        return [self.work, self.against, *costs, *verdict, self.agreement, cause]

    def _cause(self):
        """From the first row of the manual's table of limits that names this work."""
        page = (ROOT / "docs" / "performance.md").read_text(encoding="utf-8")
        section = page.partition("## What limits")[2].partition("\n## ")[0]
        _, *limits = re.findall(r"(?m)^\| (.+?) \| (.+) \|$", section)
        own = f"{self.work} against {self.against}".casefold()
        return next((cause for work, cause in limits if work.casefold() in own), "not profiled")

    def _cost(self, value):
        return "not measured" if value is None else f"{float(f'{value:.3g}'):,g} {self.unit}"

    def _verdict(self):
        target = f"≤ {self.at_most:g}" if self.at_most else self.at_least and f"≥ {self.at_least:g}"
        if self.theirs is None:
            return "", target or "", "unknown" if target else ""
        if self.at_most:
            ratio = self.ours / self.theirs
            text, met = f"{ratio:.3g} times as much", ratio <= self.at_most
        else:
            ratio = self.theirs / self.ours
            text, met = f"{ratio:.3g} times as fast", ratio >= (self.at_least or 0)
        return text, target or "", ("yes" if met else "**no**") if target else ""


def require(agree, text):
    """`text`, which says how well two results agree, if they do."""
    if not agree:
        raise AssertionError(f"The results disagree: {text}.")
    return text
