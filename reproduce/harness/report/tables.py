"""Rows of text that the report, the command and the docs all show."""

from collections import Counter
from typing import Any

import numpy as np
import xarray as xr
from scipy.special import stdtrit

from cortisync.analysis.plot.canvas import readable
from cortisync.models import Model, parameters
from cortisync.models.engine.definition import model_name, show, standing

from ..authoring import CAUSES, MARKS, VERDICTS, Paper
from ..judging import FEWEST_SEEDS, REPEATS, Variant, describe_variant

#: The kinds of a changed verdict, each with its heading.
CHANGES = {
    "real": "Real changes",
    "unclear": "Changes that further seeds could not tell from noise",
    "noise": "Changes that the scatter between seeds explains",
}


def parameter_rows(model: Model | type[Model]) -> list[dict[str, str]]:
    """Each parameter with its value in a model, or its default in a class."""
    rows = []
    for name, spec in parameters(model).items():
        value = spec.check(name, spec.default) if isinstance(model, type) else getattr(model, name)
        rows.append(
            {
                "name": name,
                "value": show(spec, value),
                "range": spec.valid_range,
                "meaning": spec.meaning,
                "source": spec.source,
                "status": spec.status or "",
                "printed": "" if spec.printed is None else show(spec, spec.printed),
                "standing": standing(spec),
            }
        )
    return rows


def describe_paper(paper: Paper, variant: Variant | None = None) -> dict[str, Any]:
    """A paper as JSON data, with everything in its models that is not as printed."""
    departures: dict[tuple[str, ...], dict[str, str]] = {}
    for cls in paper.models:
        used = {row["name"]: row["value"] for row in parameter_rows((variant or {}).get(cls, cls))}
        for row in parameter_rows(cls):
            row["value"] = used[row["name"]]
            if row["status"] not in ("", "printed"):
                departures.setdefault(tuple(row.values()), row | {"model": model_name(cls)})
    return {
        "paper": paper.name,
        "authors": paper.authors,
        "topic": paper.topic,
        "citation": paper.citation,
        "caveat": paper.caveat,
        "parameters": list(departures.values()),
        "readings": [
            {"printed": each.printed, "used": each.used, "status": each.status}
            for each in paper.readings
        ],
        "findings": list(paper.findings),
    } | ({} if variant is None else {"variant": describe_variant(paper, variant)})


def of_paper(claims: list[dict[str, Any]], paper: str) -> list[dict[str, Any]]:
    """The claims that the paper itself makes."""
    return [c for c in claims if c["paper"] == paper and not c["extension"] and not c["own_script"]]


def tally(claims: list[dict[str, Any]], paper: str) -> dict[str, int]:
    """How many of a paper's claims got each verdict and flag. What was not run has no count."""
    own = of_paper(claims, paper)
    counts = Counter(word for claim in own for word in (claim["verdict"], *flags(claim)))
    shown = [*VERDICTS, "calibrated", "marginal", *["untested"] * bool(counts["untested"])]
    if any(claim["controls"] for claim in own):
        shown += ["not specific", "evidence"]
    return {word: counts[word] for word in shown}


def flags(claim: dict[str, Any]) -> list[str]:
    """What a reader must know beside the verdict."""
    found = [
        flag for flag in ("extension", "verification", "calibrated", "marginal") if claim[flag]
    ]
    if not claim["marginal"] and sum(claim["tally"].values()) < FEWEST_SEEDS:
        found.append("untested")
    return (
        found + ["evidence"] * claim["evidence"] + ["not specific"] * (claim["specific"] is False)
    )


def on_seeds(claim: dict[str, Any], key: str = "tally") -> str:
    """On how many of the seeds that were run or recorded a claim is reproduced."""
    counts = claim.get(key, {})
    total = sum(counts.values())
    return f"{counts.get('reproduced', 0)} of {total} seeds" if total > 1 else "one seed only"


def cause(claim: dict[str, Any]) -> str:
    """Why the paper's own model does not reproduce a claim, if that has been stated."""
    is_open = claim["verdict"] != "reproduced" or claim["marginal"]
    return CAUSES[claim["cause"]] if claim["cause"] and is_open and "baseline" not in claim else ""


def caveats(claim: dict[str, Any]) -> list[str]:
    """What stands beside a verdict wherever it shows."""
    words = {
        "calibrated": "fitted",
        "post_hoc": "test revised after its result",
        "extension": "extension",
    }
    return [word for key, word in words.items() if claim.get(key)]


def verdict_in_words(claim: dict[str, Any]) -> str:
    words = ", ".join([marked(claim["verdict"]), *caveats(claim)])
    if not changed([claim]):
        return words
    return (
        f"{words} (the paper's model: {marked(claim['baseline'])}; {claim['change'] or 'unclear'})"
    )


def main_value(claim: dict[str, Any]) -> str:
    """The first check that fails, or else the first that is judged, beside the paper's value."""
    judged = sorted(
        (c for c in claim["checks"] if c["holds"] is not None), key=lambda c: c["holds"]
    )
    for check in judged[:1]:
        ours, seeds = measured(check, 3), sum(claim["tally"].values())
        if check["scatter"] and check["scatter"] > 1e-8 * abs(check["mean"]):
            reach = stdtrit(seeds - 1, 0.975) * check["scatter"] / seeds**0.5
            digits = max(3, 1 - int(np.log10(reach / (abs(check["mean"]) or reach))))
            low, high = (number(check["mean"] + each, digits) for each in (-reach, reach))
            ours = (
                f"{measured(check | {'measured': check['mean']}, digits)} (95 %: {low} to {high})"
            )
        return f"{check['name']}: {ours}. The paper: {check['published']}."
    return ""


def survived(claim: dict[str, Any]) -> list[str]:
    """The names of the controls under which a claim is reproduced."""
    held = (each for each in claim["controls"] if each["verdict"] == "reproduced")
    return [each["name"] for each in held if each["reason"] != REPEATS]


def changed(claims: list[dict[str, Any]], kind: str | None = None) -> list[dict[str, Any]]:
    """The claims of a variant whose verdict has changed, with the real changes first."""
    flipped = [each for each in claims if each.get("baseline", each["verdict"]) != each["verdict"]]
    return [
        c
        for k in ([kind] if kind else CHANGES)
        for c in flipped
        if (c.get("change") or "unclear") == k
    ]


def moved(claims: list[dict[str, Any]]) -> list[dict[str, Any]]:
    """The claims of a variant that kept their verdict, though a value moved by more than 1 %."""
    return [c for c in claims if "baseline" in c and not changed([c]) and both_measurements(c)]


def both_measurements(claim: dict[str, Any]) -> list[tuple[str, str, str, str]]:
    """The checks that tell of a change: each one's name, old value, new value and criterion."""
    before, rows = claim["baseline_measured"], []
    for each in claim["checks"]:
        old = each | {"measured": before.get(each["name"])}
        values = np.array([old["measured"], each["measured"]], float)
        is_alike = np.isclose(values[0], values[1], 0.01 * (not changed([claim])), 0, True)
        has_lost_premise = changed([claim]) and not each.get("premise_met", True)
        if (each["holds"] is None or is_alike) and not (each["moved"] or has_lost_premise):
            continue
        digits = next((n for n in range(3, 13) if measured(old, n) != measured(each, n)), 3)
        scatter = each["baseline_scatter"] or 0
        usual = measured(old, digits) + f" (SD {scatter:.2g})" * (scatter > 1e-9)
        new = measured(each, digits) + ", but its premise is lost" * bool(has_lost_premise)
        rows.append(
            (each["name"], usual if each["name"] in before else "–", new, each["criterion"])
        )
    return rows


def number(value: float | None, digits: int = 4) -> str:
    """A measured value in a few digits, or in full if it is a count."""
    if value is None:
        return "undefined"
    is_count = 10**digits <= abs(value) < 1e9
    return (f"{value:,.0f}" if is_count else f"{value + 0.0:.{digits}g}").replace("-", "−")


def measured(check: dict[str, Any], digits: int = 4) -> str:
    unit = "" if check["measured"] is None else check["unit"]
    return f"{number(check['measured'], digits)} {unit}".strip()


def over_seeds(check: dict[str, Any]) -> str:
    """A check's mean and standard deviation over the seeds."""
    if check["scatter"] is None:
        return ""
    scatter = check["scatter"] if check["scatter"] > 1e-8 * abs(check["mean"]) else 0
    return f"{number(check['mean'])} ± {number(float(f'{scatter:.2g}'))}"


def margin(check: dict[str, Any]) -> str:
    value = check["margin"]
    return (
        ""
        if value is None
        else f"{'+' * (value > 0)}{number(float(f'{value:.2g}'))} {check['unit']}".strip()
    )


def out_of_band(claims: list[dict[str, Any]]) -> list[str]:
    return [
        f"{claim['paper']} {claim['id']}, {check['name']}: "
        f"{measured(check | {'measured': value}, 7)} "
        f"with seed {seed} is outside its recorded band, {band(check)}."
        for claim in claims
        for check in claim["checks"]
        for seed, value in check.get("outside", {}).items()
    ]


def findings_of_map(table: xr.Dataset) -> list[str]:
    """A sentence for each claim, on where it is reproduced with most seeds."""
    found = []
    for claim in table.claim.values:
        holds = table.reproduced.sel(claim=claim) > 0.5
        if "value" in table.coords:
            fails = table.reproduced.sel(claim=claim) <= 0.5
            names = table.parameter.values[fails.any("factor").values]
            where = f" It fails at some value of {', '.join(names)}."
        else:
            where = "".join(
                f" These have {dim} of {', '.join(np.array(labels(table[dim]))[kept])}."
                for dim in holds.dims
                if not (kept := holds.any([d for d in holds.dims if d != dim]).values).all()
            )
        is_mixed = 0 < holds.sum() < holds.size
        found.append(
            f"{claim} holds at {int(holds.sum())} of {holds.size} points.{where * bool(is_mixed)}"
        )
    return found


def labels(axis: xr.DataArray) -> list[str]:
    if axis.dtype.kind not in "if":
        return [str(each) for each in axis.values]
    values, units = readable(axis)
    return [f"{each:.10g} {units}".removesuffix(" 1") for each in values.values]


def remarks_on_map(table: xr.Dataset) -> list[str]:
    scripts = zip(table.script.values, table.remark.values, strict=True)
    return [f"{script}: {remark}" for script, remark in scripts if remark]


def marked(verdict: Any) -> str:
    return f"{MARKS[verdict]} {verdict}" if verdict else "not judged"


def value_in(values: dict[str, float | None], check: dict[str, Any]) -> str:
    """What a check measured in another run, such as a control."""
    return measured(check | {"measured": values[check["name"]]}) if check["name"] in values else "–"


def spread(check: dict[str, Any]) -> str:
    if check["spread"] is None:
        return ""
    return f"± {float(format(check['spread'], '.2g')):g} (n\xa0=\xa0{check['samples']})"


def band(check: dict[str, Any]) -> str:
    ends = ["any" if end is None else number(end, 7) for end in check["band"]]
    return f"{' to '.join(dict.fromkeys(ends))} {check['unit']}".strip()
