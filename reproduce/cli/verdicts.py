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
    of_which = f", and {len(real)} of these changes {'is' if len(real) == 1 else 'are'} real"
    say(f"{len(flipped)} of {len(claims)} verdicts changed{of_which if flipped else ''}.")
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
        rows = [_check_row(c, k) for c in claims for k in c["checks"] if k["holds"] is not None]
        show_table(["Claim", "Check", "Mean ± SD over seeds", "Criterion", "Margin"], rows)
    if each_claim:
        headings = ["Claim", "Verdict", "Reproduced on", "What the paper says, and what we measure"]
        show_table(headings, map(_claim_row, claims))
        for claim in claims:
            if claim["specific"] is False:
                say(f"{claim['id']} also holds with {' and with '.join(tables.survived(claim))}.")
            for control in claim["controls"] if claim["verdict"] == "reproduced" else ():
                if reason := control["reason"]:
                    which = f"the control with {control['name']}"
                    say(f"{claim['id']}: {which} is not informative. {reason}")
    papers = dict.fromkeys(c["paper"] for c in claims if tables.of_paper([c], c["paper"]))
    if totals := {paper: tables.tally(claims, paper) for paper in papers}:
        columns = {name: marked(name) for name in MARKS} | {"calibrated": "fitted"}
        if any("evidence" in counts for counts in totals.values()):
            columns["evidence"] = "evidence"
        rows = [[paper, *(counts.get(n, 0) for n in columns)] for paper, counts in totals.items()]
        show_table(["Paper", *columns.values()], rows)


def _check_row(claim: Record, check: Record) -> list[object]:
    value = f"{tables.over_seeds(check)} {check['unit']}"
    return [claim["id"], check["name"], value, check["criterion"], tables.margin(check)]


def _claim_row(claim: Record) -> list[object]:
    words = f"{claim['statement']}\n{tables.main_value(claim)}".strip()
    return [claim["id"], tables.verdict_in_words(claim), tables.on_seeds(claim), words]


def show_map(table: xr.Dataset) -> None:
    """On how many seeds each claim is reproduced, with a row for each point."""
    dims = [str(dim) for dim in table.reproduced.dims if dim != "claim"]
    claims = table.sizes["claim"]
    shares = table.reproduced.transpose(*dims, "claim").values.reshape(-1, max(claims, 1))
    points = list(product(*(tables.labels(table[dim]) for dim in dims)))
    if "value" in table.coords:
        dims[1] = "value"
        points = [(p[0], value) for p, value in zip(points, table.value.values.flat, strict=True)]
    seeds = table.sizes["seed"]
    say(f"The number of seeds, out of {seeds}, with which each claim is reproduced:")
    counts = [["–" if np.isnan(share) else round(share * seeds) for share in row] for row in shares]
    for start in range(0, claims, MOST_COLUMNS):
        part = slice(start, start + MOST_COLUMNS)
        rows = [(*point, *row[part]) for point, row in zip(points, counts, strict=True)]
        show_table([*dims, *table.claim.values[part]], rows)
    if table.calibrated.any():
        say(f"Calibrated claims: {', '.join(table.claim.values[table.calibrated.values])}.")
    for remark in tables.remarks_on_map(table):
        say(remark)
    if failures := int(table.failed.sum()):
        runs, first = table.failed.size, next(filter(None, table.reason.values.flat))
        problem(f"{failures} of {runs} runs diverged or could not be made. The first: {first}")
