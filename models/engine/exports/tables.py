"""The CSV tables of an export: those that its program writes on request, and that of its cells."""

import csv
import io
from typing import Any, NamedTuple

from cortisync.analysis.base.wording import for_spreadsheet

from ..recordings import Layout


class Table(NamedTuple):
    """A table of "events" or "samples". `headings` are those after the time, each after a comma."""

    file: str
    kind: str
    headings: str
    parts: list[dict[str, Any]]


def result_tables(layout: Layout) -> list[Table]:
    """A table for the cells' spikes, for each other monitor of events, and for each trace."""
    found = []
    for name, parts in layout.spikes.items():
        variables = parts[0].get("variables", {})
        headings = ["cell", *(_heading(key, each["units"]) for key, each in variables.items())]
        found.append(("spikes" if name == "spike" else name, "events", headings, parts))
    for name, parts in layout.traces.items():
        parts = sorted(parts, key=lambda part: part["indices"] or [])
        labels = [f"{name}_{index}" for part in parts for index in part["indices"] or ()] or [name]
        found.append((name, "samples", [_heading(n, parts[0]["units"]) for n in labels], parts))

    tables = []
    taken: set[str] = set()
    for name, kind, headings, parts in found:
        while name.casefold() in taken:  # Some disks ignore letter case.
            name += "-"
        taken.add(name.casefold())
        tables.append(Table(f"{name}.csv", kind, "".join(f",{each}" for each in headings), parts))
    return tables


def cell_table(layout: Layout) -> str:
    """Each cell's number and labels, such as its population and position."""
    labels = layout.cell_labels
    headings = ["cell", *(_heading(name, each["units"]) for name, each in labels.items())]
    rows = enumerate(zip(*(each["values"] for each in labels.values()), strict=True))
    table = io.StringIO()
    csv.writer(table, lineterminator="\n").writerows(
        map(_inert, row) for row in (headings, *((cell, *row) for cell, row in rows))
    )
    return table.getvalue()


def _heading(name: str, units: str) -> str:
    return name if units == "1" else f"{name} ({units})"


def _inert(value: Any) -> Any:
    return for_spreadsheet(value) if isinstance(value, str) else value
