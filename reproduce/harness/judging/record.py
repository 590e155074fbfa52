"""recorded.json: each check's values over several seeds, and the regression bands that follow.

The file lies in a paper's folder. Only `cortisync reproduce --record` writes it.
"""

import json
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from cortisync.analysis.base.writing import write_file
from cortisync.models import Model, ParameterError, parameters
from cortisync.models.engine.codegen import dynamics_of
from cortisync.models.engine.definition import describe
from cortisync.models.engine.recordings import FORMAT_VERSION, check_format, open_dataset
from cortisync.models.engine.running import cache

from ..authoring import Check, Claim, Script
from .table import Row, Side

Record = dict[str, Any]
Values = Sequence[float | None]

#: How often one value may leave its band by chance: 5 % shared among a thousand checks.
FALSE_ALARMS = 5e-5
#: The half-width of the band of a value that was the same on every seed, as a share of it. A count
#: or a share can be so by chance, if it belongs to a script in which anything is random.
ROUNDING, COARSE = 1e-6, 0.25


def band(values: Values, is_random: bool) -> tuple[float, float]:
    """The prediction interval of Student's t for one more value."""
    known = finite(values)
    if len(known) < 2:
        return -np.inf, np.inf
    reach = band_factor(len(known)) * scatter(known, is_random)
    return float(known.mean() - reach), float(known.mean() + reach)


def band_factor(count: int) -> float:
    from scipy.special import stdtrit  # Imported late, since most commands never need it.

    return float(stdtrit(count - 1, 1 - FALSE_ALARMS / 2) * np.sqrt(1 + 1 / count))


def scatter(known: np.ndarray, is_random: bool) -> float:
    """The SD over seeds or, if that is nil, the SD that would give the band of a constant."""
    size, deviation = abs(known.mean()), known.std(ddof=1)
    if deviation > ROUNDING * size + 1e-12:
        return float(deviation)
    reach = COARSE * (size if size > 1e-9 else 1) if is_random else ROUNDING * size + 1e-9
    return float(reach / band_factor(len(known)))


def finite(values: Values) -> np.ndarray:
    return np.array([each for each in values if each is not None], float)


def varies(values: Values) -> bool:
    known = finite(values)
    return len(known) > 1 and bool(np.ptp(known) > ROUNDING * abs(known.mean()) + 1e-12)


def recorded(script: Script) -> Record:
    """A script's entry, or an empty one."""
    return _entries(_path(script)).get(_key(script), {"seeds": [], "claims": {}})


def usual_seconds(script: Script) -> float | None:
    """The processor time that one seed took."""
    return recorded(script).get("seconds")


def is_of_these_models(entry: Record, script: Script, network: Callable[[], str]) -> bool:
    """Whether a record was made with the script's models as they are now, as far as it tells."""
    is_same = entry.get("model") == _defaults(script)
    return is_same and ("network" not in entry or entry["network"] == network())


def recorded_rows(entry: Record, claim: Claim, side: Side) -> list[Row]:
    """A claim's seeds in a record, unless its checks or limits have changed since."""
    old = entry["claims"].get(claim.id, {"limits": None})
    limits = {each.name: _limits(each) for each in claim.checks}
    if old["limits"] is None or old["limits"].keys() != limits.keys():
        return []
    if any(each not in ("vary", limits[name]) for name, each in old["limits"].items()):
        return []
    return [
        Row(claim.id, seed, verdict, {name: x[n] for name, x in old["values"].items()}, side=side)
        for n, (seed, verdict) in enumerate(zip(entry["seeds"], old["verdicts"], strict=True))
        if verdict
    ]


def is_repeated_by(entry: Record, rows: Iterable[Row]) -> bool:
    """Whether a run with one of a record's seeds gave the values that it holds."""
    for row in rows:
        stored = entry["claims"].get(row.claim, {"values": {}})["values"]
        for name in stored.keys() & row.measured.keys() if row.control is None else ():
            pair = np.array(
                [stored[name][entry["seeds"].index(row.seed)], row.measured[name]], float
            )
            if not np.isclose(pair[0], pair[1], ROUNDING, 1e-12, equal_nan=True):
                return False
    return True


def write_record(script: Script, by_seed: Mapping[int, Sequence[Row]], seconds: float) -> None:
    """Replace one script's entry by the claims that it gave with each seed."""
    found = [{r.claim: r for r in rows if r.control is None} for rows in by_seed.values()]
    claims = {}
    for id in dict.fromkeys(id for each in found for id in each):
        runs = [each.get(id) for each in found]
        limits: Record = {}
        for check in (c for row in runs if row and row.stated for c in row.stated.checks):
            same = limits.setdefault(check.name, _limits(check)) == _limits(check)
            limits[check.name] = _limits(check) if same else "vary"
        claims[id] = {
            "verdicts": [row and row.verdict for row in runs],
            "limits": limits,
            "values": {n: [row and _rounded(row.measured.get(n)) for row in runs] for n in limits},
        }
    entry = {
        "seeds": list(by_seed),
        "seconds": round(seconds, 1),
        "model": _defaults(script),
        "network": networks(script),
        "claims": claims,
    }
    path = _path(script)
    with cache.locked("report", cache.fingerprint([str(path)])):
        scripts = dict(sorted((_entries(path) | {_key(script): entry}).items()))
        text = json.dumps(
            {"format_version": FORMAT_VERSION, "scripts": scripts}, indent=1, ensure_ascii=False
        )
        # A line for each check, so that a change can be read in a diff.
        write_file(
            path, re.sub(r"\[\n[^][]*?\n *\]", lambda m: re.sub(r"\n *", " ", m[0]), text) + "\n"
        )


def share_of_fits(script: Script, claim: str) -> Record | None:
    """In how many of the fits in the calibration beside the script a claim is reproduced."""
    path = _path(script).with_name("calibration.nc")
    return (
        _fits(path, path.stat().st_mtime_ns).get((script.paper.name, claim))
        if path.exists()
        else None
    )


@lru_cache(8)
def _fits(path: Path, _modified: int) -> dict[tuple[str, str], Record]:
    table = open_dataset(path)
    if "verdict" not in table:
        return {}
    return {
        (table.attrs["paper"], str(each.claim.item())): {
            "reproduced": int(each.sum()),
            "of": each.size,
        }
        for each in (table.verdict == "reproduced").transpose("claim", "fit")
    }


def _entries(path: Path) -> Record:
    try:
        content = json.loads(path.read_text(encoding="utf-8-sig"))
        check_format(content.get("format_version"), path)
        return dict(content["scripts"])
    except FileNotFoundError:
        return {}
    except (json.JSONDecodeError, UnicodeError, KeyError, AttributeError) as error:
        raise ParameterError(
            f"{path} is damaged. Restore it, or delete it and record again."
        ) from error


def _path(script: Script) -> Path:
    return script.folder / "recorded.json"


def _key(script: Script) -> str:
    return f"{script.paper.name}/{script.name}"


def _defaults(script: Script) -> str:
    options = parameters(Model).keys() - {"dt"}  # What is recorded has no say in a verdict.
    values = [
        {n: v for n, v in describe(cls()).items() if n not in options} for cls in script.classes
    ]
    return cache.fingerprint([json.dumps(values, sort_keys=True)])[:12]


def networks(script: Script) -> str:
    """A key to the equations, rules and constants, which is the same on every machine."""
    parts: list[Any] = []
    built = (cls for cls in script.classes if cls.assemble is not Model.assemble)
    for group in (group for cls in built for group in dynamics_of(cls())):
        parts += sorted((each.varname, str(each.expr), *each.flags) for each in group.equations)
        parts += [group.name, group.summary, *(code.split() for _, code in group.rules)]
        parts += [(name, f"{float(value):.9g}") for name, value in group.constants.items()]
    return cache.fingerprint([json.dumps(parts)])[:12]


def _limits(check: Check) -> list[float | None] | None:
    ends = check.limits or ()
    return [float(f"{end:.5g}") if np.isfinite(end) else None for end in ends] or None


def _rounded(value: float | None) -> float | None:
    return None if value is None else float(f"{value:.9g}")
