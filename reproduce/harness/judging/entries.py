"""A claim's entry in claims.json: written from the table of checks, and upgraded if it is old."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import asdict
from typing import Any

from ..authoring import Check, Script
from . import verdicts
from .origins import is_users_addition, stored_name
from .record import Record, Values, finite, share_of_fits
from .table import Row, Sample, Table


def claim_entry(
    id: str,
    table: Table,
    script: Script,
    seeds: Sequence[int],
    recorded: Mapping[str, Values] | None,
    is_random: bool,
) -> Record:
    """`recorded` has each check's stored values. It is None for a variant, which has no bands."""
    run, sample = table.run_with(id, "judged", seeds), table.sample(id, "judged")
    claim, controls = run.typical.stated, [*map(verdicts.deciding, table.controls(id, seeds))]
    assert claim is not None
    checks = [_check_entry(each, run, sample, recorded, is_random) for each in claim.checks]
    tested = [each["in_band"] for each in checks if each["in_band"] is not None]
    in_band = all(tested) if tested else None
    fits = None if recorded is None else share_of_fits(script, id)
    no_evidence = verdicts.why_no_evidence(claim, sample, controls, fits, in_band)
    stated = ("statement", "calibrated", "extension", "verification", "verdict", "note", "cause")
    entry = {
        "id": id,
        "paper": script.paper.name,
        "figure": stored_name(script),
        "own_script": is_users_addition(script),
        **{key: getattr(claim, key) for key in (*stated, "no_control", "post_hoc")},
        **{
            key: {each["name"]: each[key] for each in checks}
            for key in ("published", "measured", "spread", "criterion")
        },
        "seed": run.typical.seed,
        "by_seed": {str(row.seed): row.verdict for row in run},
        "tally": sample.tally,
        "marginal": sample.marginal,
        "checks": checks,
        "controls": [*map(_control_entry, controls)],
        "fits": fits,
        "in_band": in_band,
        "specific": verdicts.is_specific(claim, controls),
        "no_evidence": no_evidence,
        "evidence": no_evidence is None,
    }
    if recorded is None:
        before, usual = table.sample(id, "baseline"), table.run_with(id, "baseline", seeds)
        baseline = usual.typical if usual else None
        for check in checks:
            check["baseline_scatter"] = _scatter(before.values(check["name"]))
            check["moved"] = verdicts.has_moved(check["name"], before, sample, is_random)
        entry |= {
            "baseline": baseline and baseline.verdict,
            "baseline_measured": baseline.measured if baseline else {},
            "baseline_tally": before.tally,
            "marginal": before.marginal,
            "change": None,
        }
        if entry["baseline"] != claim.verdict:  # One that only the variant gives has no rival.
            entry["change"] = verdicts.change(claim, before, sample) if baseline else "real"
    return _as_json(entry)


def _check_entry(
    check: Check, run: Sample, sample: Sample, stored: Mapping[str, Values] | None, is_random: bool
) -> Record:
    values = sample.values(check.name)
    entry = asdict(check) | {
        "by_seed": {str(row.seed): row.measured.get(check.name) for row in run},
        "mean": float(finite(values).mean()) if len(finite(values)) else None,
        "scatter": _scatter(values),
        "in_band": None,
    }
    if stored is not None:
        recorded = stored.get(check.name, [])
        band = verdicts.band_of(check, recorded, is_random)
        left = verdicts.outside(band, check.name, run, recorded) if band else Sample()
        entry["outside"] = {str(row.seed): row.measured.get(check.name) for row in left}
        entry |= {"band": band, "in_band": band and not left}
    return entry


def _control_entry(row: Row) -> Record:
    return {
        "name": row.control,
        "verdict": row.verdict,
        "measured": row.measured,
        "holds": {each.name: each.holds for each in row.stated.checks} if row.stated else {},
        "error": row.error,
        "informative": verdicts.is_informative(row),
        "reason": row.reason,
    }


def _scatter(values: Values) -> float | None:
    return float(finite(values).std(ddof=1)) if len(finite(values)) > 1 else None


def _as_json(value: Any) -> Any:
    """`value` with lists for tuples, and None for NaN and infinity."""
    if isinstance(value, dict):
        return {key: _as_json(each) for key, each in value.items()}
    if isinstance(value, list | tuple):
        return list(map(_as_json, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value


def upgraded(claim: Record) -> Record:
    """An entry of any release with the keys of today's. Release 0.2 asked less of evidence."""
    flags = ("own_script", "verification", "specific", "cause", "change", "fits", "no_evidence")
    entry: Record = dict.fromkeys(flags) | {"post_hoc": False}
    entry |= {"tally": {}, "baseline_tally": {}, "controls": []} | claim
    of_checks: Record = dict.fromkeys(("scatter", "margin", "moved", "baseline_scatter")) | {
        "outside": {}
    }
    return entry | {
        "evidence": "no_evidence" in claim and claim["evidence"],
        "checks": [of_checks | each for each in claim["checks"]],
        "controls": [{"reason": None} | each for each in entry["controls"]],
    }
