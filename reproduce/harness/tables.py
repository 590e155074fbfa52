"""Rows of text that the report, the command and the docs all show."""

import json
from collections import Counter
from functools import cache
from pathlib import Path
from typing import Any

from cortisync.models import Model, parameters
from cortisync.models.engine.definition import model_name, show, standing

from .claims import MARKS, VERDICTS
from .paper import Paper

#: How often each claim got each verdict over several seeds. `make stability` writes it.
STABILITY = Path(__file__).with_name("stability.json")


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


def describe_paper(paper: Paper) -> dict[str, Any]:
    """A paper as JSON data, with everything in its models that is not as printed."""
    departures: dict[tuple[str, ...], dict[str, str]] = {}
    for cls in paper.models:
        for row in parameter_rows(cls):
            if row["status"] not in ("", "printed"):
                departures.setdefault(tuple(row.values()), row | {"model": model_name(cls)})
    return {
        "paper": paper.name,
        "authors": paper.authors,
        "topic": paper.topic,
        "citation": paper.citation,
        "caveat": paper.caveat,
        "parameters": list(departures.values()),
        "readings": [reading._asdict() for reading in paper.readings],
    }


def tally(claims: list[dict[str, Any]], paper: str) -> dict[str, int]:
    """How many of a paper's claims got each verdict, and how many are calibrated or marginal."""
    own = [claim for claim in claims if claim["paper"] == paper and not claim["extension"]]
    counts = Counter(claim["verdict"] for claim in own)
    flags = {key: sum(bool(claim[key]) for claim in own) for key in ("calibrated", "marginal")}
    return {verdict: counts[verdict] for verdict in VERDICTS} | flags


def verdict_in_words(claim: dict[str, Any]) -> str:
    flags = [flag for flag in ("extension", "calibrated", "marginal") if claim[flag]]
    return ", ".join([f"{MARKS[claim['verdict']]} {claim['verdict']}", *flags])


def number(value: float | None) -> str:
    """A measured value in four digits, or in full if it is a count."""
    if value is None:
        return "NaN"
    return f"{value:,.0f}" if 1e4 <= abs(value) < 1e9 else f"{value + 0.0:.4g}".replace("-", "−")


def measured(check: dict[str, Any]) -> str:
    return f"{number(check['measured'])} {check['unit']}".strip()


def spread(check: dict[str, Any]) -> str:
    if check["spread"] is None:
        return ""
    return f"± {float(format(check['spread'], '.2g')):g} (n = {check['samples']})"


def band(check: dict[str, Any]) -> str:
    ends = ["any" if end is None else number(end) for end in check["band"]]
    return f"{' to '.join(dict.fromkeys(ends))} {check['unit']}".strip()


def marginal(paper: str, claim: str) -> str | None:
    """How often a claim gets each verdict, if that depends on the seed."""
    counts = _stability().get(f"{paper}/{claim}", {})
    if len(counts) < 2:
        return None
    shares = [f"{verdict} with {counts[verdict]}" for verdict in VERDICTS if verdict in counts]
    return f"{', '.join(shares)} of {sum(counts.values())} seeds"


@cache
def _stability() -> dict[str, dict[str, int]]:
    return json.loads(STABILITY.read_text())["verdicts"] if STABILITY.exists() else {}
