"""Verdicts, their changes and their maps, as `cortisync reproduce` prints them."""

from itertools import product

import numpy as np
import xarray as xr

from cortisync.analysis.base.wording import counted
from cortisync.reproduce.harness.authoring import MARKS
from cortisync.reproduce.harness.judging import Record
from cortisync.reproduce.harness.report import tables
from cortisync.reproduce.harness.report.tables import marked

from .output import problem, say, show_table

MOST_COLUMNS = 12


def show_changes(values: list[Record], figures: list[Record], claims: list[Record]) -> None:
    if values:
        say("This variant changes:")
        show_table(["Model", "Parameter", "The paper's", "Variant"], [v.values() for v in values])
    else:
        say("This variant changes nothing.")
    for figure in figures:
        unjudged = f"Not judged: {', '.join(figure['unjudged'])}." if figure["unjudged"] else ""
        if remarks := " ".join([*figure["remarks"], unjudged]).strip():
            say(f"{figure['paper']}/{figure['figure']}: {remarks}")

    flipped, real = tables.changed(claims), tables.changed(claims, "real")
    of_which = (
        f", and {len(real)} of these changes {'is' if len(real) == 1 else 'are'} real"
        * bool(flipped)
    )
    say(f"{len(flipped)} of {len(claims)} verdicts changed{of_which}.")
    if further := sum(figure["further_runs"] for figure in figures):
        say(f"Telling real changes from noise took {counted(further, 'further run')} of a script.")
    groups = {heading: tables.changed(claims, kind) for kind, heading in tables.CHANGES.items()}
    groups["The same verdict, with other values"] = tables.moved(claims)
    for heading, group in groups.items():
        if group:
            say(f"\n{heading}:")
        for claim in group:
            verdicts = " → ".join(dict.fromkeys(map(marked, (claim["baseline"], claim["verdict"]))))
            say(f"\n{claim['id']}: {verdicts}\n  {claim['statement']}")
            for name, before, after, criterion in tables.both_measurements(claim):
                say(f"    {name}: {before} → {after}" + f" (needs {criterion})" * bool(criterion))
    listed = [claim for group in groups.values() for claim in group]
    if same := [f"{c['id']} {MARKS[c['verdict']]}" for c in claims if c not in listed]:
        say(f"\nUnchanged: {', '.join(same)}")


def show_verdicts(claims: list[Record], each_claim: bool, each_check: bool) -> None:
    if each_check:
        show_table(
            ["Claim", "Check", "Mean ± SD over seeds", "Criterion", "Margin"],
            [
                (
                    c["id"],
                    each["name"],
                    f"{tables.over_seeds(each)} {each['unit']}",
                    each["criterion"],
                    tables.margin(each),
                )
                for c in claims
                for each in c["checks"]
                if each["holds"] is not None
            ],
        )
    if each_claim:
        show_table(
            ["Claim", "Verdict", "Reproduced on", "What the paper says, and what we measure"],
            [
                (
                    c["id"],
                    tables.verdict_in_words(c),
                    tables.on_seeds(c),
                    f"{c['statement']}\n{tables.main_value(c)}".strip(),
                )
                for c in claims
            ],
        )
        for claim in claims:
            if claim["specific"] is False:
                say(f"{claim['id']} also holds with {' and with '.join(tables.survived(claim))}.")
            for control in claim["controls"] if claim["verdict"] == "reproduced" else ():
                if control["reason"]:
                    say(
                        f"{claim['id']}: the control with {control['name']} is not informative. "
                        f"{control['reason']}"
                    )
    totals = {
        c["paper"]: tables.tally(claims, c["paper"])
        for c in claims
        if tables.of_paper([c], c["paper"])
    }
    columns = [*MARKS, "calibrated", *["evidence"] * any("evidence" in c for c in totals.values())]
    if totals:
        show_table(
            [
                "Paper",
                *(marked(n) if n in MARKS else n.replace("calibrated", "fitted") for n in columns),
            ],
            [
                (paper, *(counts.get(name, 0) for name in columns))
                for paper, counts in totals.items()
            ],
        )


def show_map(table: xr.Dataset) -> None:
    """On how many seeds each claim is reproduced, with a row for each point."""
    dims = [str(dim) for dim in table.reproduced.dims if dim != "claim"]
    shares = table.reproduced.transpose(*dims, "claim").values.reshape(
        -1, max(table.sizes["claim"], 1)
    )
    points = list(product(*(tables.labels(table[dim]) for dim in dims)))
    if "value" in table.coords:
        dims[1], points = (
            "value",
            [(p[0], v) for p, v in zip(points, table.value.values.flat, strict=True)],
        )
    seeds = table.sizes["seed"]
    say(f"The number of seeds, out of {seeds}, with which each claim is reproduced:")
    for start in range(0, table.sizes["claim"], MOST_COLUMNS):
        part = slice(start, start + MOST_COLUMNS)
        show_table(
            [*dims, *table.claim.values[part]],
            [
                (*point, *("–" if np.isnan(share) else round(share * seeds) for share in row[part]))
                for point, row in zip(points, shares, strict=True)
            ],
        )
    if table.calibrated.any():
        say(f"Calibrated claims: {', '.join(table.claim.values[table.calibrated.values])}.")
    for remark in tables.remarks_on_map(table):
        say(remark)
    if failures := int(table.failed.sum()):
        first = next(filter(None, table.reason.values.flat))
        problem(
            f"{failures} of {table.failed.size} runs diverged or could not be made. "
            f"The first: {first}"
        )
