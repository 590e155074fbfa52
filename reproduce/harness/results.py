"""Run scripts, and keep a folder of results: the figures, claims.json and index.html."""

import dataclasses
import json
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from cortisync.models import ParameterError
from cortisync.models.engine import progress
from cortisync.models.engine.errors import explain
from cortisync.models.engine.recordings import (
    FORMAT_VERSION,
    check_format,
    versions,
    write_bytes,
    write_text,
)
from cortisync.models.engine.running import cache
from cortisync.models.engine.studies import run_tasks

from . import report, tables
from .catalogue import FORMER_NAMES, PAPERS, script_order
from .claims import Claim
from .script import Script, product_fingerprint

Record = dict[str, Any]


@dataclasses.dataclass(frozen=True)
class Outcome:
    """What running one script gave. `work` counts the builds and simulations that it needed."""

    figure: Record
    claims: list[Record]
    files: dict[str, bytes]
    work: Counter[str]


def reproduce(
    scripts: Sequence[Script], out: Path, seed: int, jobs: int | None, scheduler: str | None
) -> Iterator[Outcome]:
    """Run the scripts in parallel, and bring `out` up to date as each one finishes."""
    out.mkdir(parents=True, exist_ok=True)
    read_results(out)  # Refuse a newer format before any work is done.
    papers = {script.paper.name: tables.describe_paper(script.paper) for script in scripts}
    for outcome in run_tasks(_run, [(script, seed) for script in scripts], jobs, scheduler):
        paper = outcome.figure["paper"]
        for name, content in outcome.files.items():
            write_bytes(out / paper / name, content)
        with cache.locked("report", cache.fingerprint([str(out.resolve())])):
            results = _merge(read_results(out), papers[paper], outcome)
            write_text(out / "claims.json", json.dumps(results, indent=1, allow_nan=False) + "\n")
            write_text(out / "index.html", report.render(results))
        yield outcome


def read_results(out: Path) -> Record:
    """The contents of claims.json, or nothing if there is none or it is damaged."""
    try:
        results = json.loads((out / "claims.json").read_text(encoding="utf-8-sig"))
    except (FileNotFoundError, ValueError):
        return {}
    if not isinstance(results, dict):
        raise ParameterError(
            f"cortisync did not write {out / 'claims.json'}. Choose another --out."
        )
    check_format(results.get("format_version"), out / "claims.json")
    return results


def _run(script: Script, seed: int) -> Outcome:
    work: Counter[str] = Counter()
    files: dict[str, bytes] = {}
    claims: list[Claim] = []
    error = None
    try:
        with progress.listening(lambda stage, done: work.update([stage] * (done is None))):
            files, claims = script.produce(seed)
    except Exception as cause:  # One failed figure must not cost the others.
        error = explain(cause)
    figure = {
        "paper": script.paper.name,
        "figure": script.name,
        "title": script.title,
        "caption": script.caption,
        "seed": seed,
        "code": product_fingerprint(),
        "files": sorted(files),
        "error": error,
    }
    return Outcome(figure, [_record(script, claim) for claim in claims], files, work)


def _record(script: Script, claim: Claim) -> Record:
    checks = [dataclasses.asdict(each) for each in claim.checks]
    for each in checks:
        each |= {key: _finite(each[key]) for key in ("measured", "spread")}
        each["band"] = list(map(_finite, each["band"]))
    return {
        "id": claim.id,
        "paper": script.paper.name,
        "figure": script.name,
        "statement": claim.statement,
        **{
            key: {each["name"]: each[key] for each in checks}
            for key in ("published", "measured", "spread", "criterion")
        },
        "calibrated": claim.calibrated,
        "extension": claim.extension,
        "verdict": claim.verdict,
        "in_band": claim.in_band,
        "marginal": tables.marginal(script.paper.name, claim.id),
        "note": claim.note,
        "checks": checks,
    }


def _finite(value: float | None) -> float | None:
    return value if value is not None and math.isfinite(value) else None


def _merge(results: Record, paper: Record, outcome: Outcome) -> Record:
    """`results` with one script's outcome in place of its earlier one. Other figures stay."""

    def place(record: Record) -> tuple[Any, ...]:
        name = record["paper"]
        rank = PAPERS.index(name) if name in PAPERS else len(PAPERS)
        return rank, name, script_order(record.get("figure", ""))

    def replaced(key: str, new: list[Record], where: Record) -> list[Record]:
        kept = [each for each in results.get(key, []) if place(each) != place(where)]
        return sorted(kept + new, key=place)

    results = _without_moved_claims(results, outcome.claims)
    return {
        "format_version": FORMAT_VERSION,
        "versions": json.loads(versions()),
        "code": product_fingerprint(),
        "papers": replaced("papers", [paper], paper),
        "figures": replaced("figures", [outcome.figure], outcome.figure),
        "claims": replaced("claims", outcome.claims, outcome.figure),
    }


def _without_moved_claims(results: Record, new: list[Record]) -> Record:
    """Take each new claim from the script that held it in an earlier release, then that script."""

    def script(record: Record) -> str:
        return f"{record['paper']}/{record['figure']}"

    moved = {(claim["paper"], claim["id"]) for claim in new}
    claims = [
        claim
        for claim in results.get("claims", [])
        if script(claim) not in FORMER_NAMES or (claim["paper"], claim["id"]) not in moved
    ]
    emptied = FORMER_NAMES.keys() - set(map(script, claims))
    figures = [figure for figure in results.get("figures", []) if script(figure) not in emptied]
    return results | {"claims": claims, "figures": figures}
