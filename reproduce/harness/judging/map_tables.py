"""The verdicts and values at the points of a map, as one dataset."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from ..authoring import Script
from .evaluation import Judged
from .variants import Variant

#: The models at one point, or the reason why there are none.
Point = Variant | str


def map_table(
    results: Mapping[tuple[int, int, int], Judged],
    scripts: list[Script],
    points: Sequence[Point],
    axes: dict[str, xr.Variable],
    seeds: list[int],
) -> xr.Dataset:
    """`results` are keyed by the places of the script, the point and the seed."""
    claims = {(s, r.claim): r.stated for (s, *_), j in results.items() for r in j.rows if r.stated}
    checks = {
        (s, row.claim, each.name): each
        for (s, *_), judged in results.items()
        for row in judged.rows
        for each in (row.stated.checks if row.stated else ())
    }
    ids = Counter(id for _, id in claims)
    label = {(s, id): id if ids[id] == 1 else f"{scripts[s].name}/{id}" for s, id in claims}
    line: dict[tuple[Any, ...], int] = {
        key: n for keys in (claims, checks) for n, key in enumerate(keys)
    }
    shape = len(points), len(seeds)
    verdict, reason = (np.full((len(each), *shape), "", object) for each in (claims, scripts))
    measured, margin = np.full((2, len(checks), *shape), np.nan)
    for p, point in enumerate(points):
        reason[:, p] = point if isinstance(point, str) else ""
    for (s, p, n), judged in results.items():
        reason[s, p, n] = " ".join(dict.fromkeys(judged.errors))
        for claim in (each.stated for each in judged.rows if each.stated):
            verdict[line[s, claim.id], p, n] = claim.verdict
            for each in claim.checks:
                pair = np.array([each.measured, each.margin], float)
                place = line[s, claim.id, each.name], p, n
                measured[place], margin[place] = np.where(np.isfinite(pair), pair, np.nan)

    def along(dim: str, values: np.ndarray) -> xr.Variable:
        sizes = [len(values), *(axis.size for axis in axes.values()), len(seeds)]
        return xr.Variable((dim, *axes, "seed"), values.reshape(sizes))

    def texts(dim: str, values: Iterable[Any]) -> xr.Variable:
        return xr.Variable(dim, np.array(list(values), str))

    table = xr.Dataset(
        {
            "verdict": along("claim", verdict.astype(str)),
            "measured": along("check", measured),
            "margin": along("check", margin),
        },
        {
            **axes,
            "seed": seeds,
            "claim": texts("claim", label.values()),
            "statement": texts("claim", (claim.statement for claim in claims.values())),
            "calibrated": (
                "claim",
                np.array([claim.calibrated for claim in claims.values()], bool),
            ),
            "check": texts("check", (f"{label[s, id]}: {name}" for s, id, name in checks)),
            "of_claim": texts("check", (label[s, id] for s, id, _ in checks)),
            "unit": texts("check", (each.unit for each in checks.values())),
            "script": texts("script", (script.name for script in scripts)),
            "failed": along("script", reason != ""),
            "reason": along("script", reason.astype(str)),
        },
    )
    was_judged = ~table.verdict.isin(["", "not testable"])
    share = (table.verdict == "reproduced").mean("seed").where(was_judged.any("seed"))
    return table.assign(reproduced=share)
