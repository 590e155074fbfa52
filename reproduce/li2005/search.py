"""One search of the calibration: what it varies, what it measures, and which points it trusts."""

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import xarray as xr
from brian2 import Hz, ms

from cortisync.models import DivergenceError, fit, parameter
from cortisync.models.li2005 import Columns, PrintedColumns
from cortisync.reproduce.harness import seeds
from cortisync.reproduce.li2005.protocol import (
    COUPLED,
    PATTERNS,
    batch,
    homogeneous,
    ik,
    level,
    networks,
    typical_frequency,
)

Point = dict[str, Any]
Targets = Mapping[str, Any]

#: The values that a search may change, as printed. Three contacts reach each target once.
PRINTED = {
    name: getattr(PrintedColumns(), name) for name in ("s", "r_RS", "pulse_interval", "g_RR")
} | {"iRR_contacts": 3}
#: What one seed of one point simulates, and the seeds on which a point is confirmed.
COLUMNS_PER_PANEL, NETWORKS, FRESH_SEEDS = 10, 2, 4


@dataclass(frozen=True)
class Trial(PrintedColumns):
    """The values of one point, with `drive` in place of `pulse_interval`.

    Rhythms need an input close to the cell's threshold, which rises with `s`. Measured against
    that threshold, the narrow curved ridge of good points becomes a straight one.
    """

    drive: float = parameter(1.0, "The mean input current over the cell's threshold", above=0)


def point_of(model: Columns, values: Mapping[str, Any]) -> Point:
    """The parameters that the `values` of a `Trial` stand for, to three digits."""
    point = PRINTED | {name: values[name] for name in PRINTED if name in values}
    knee = 2 * (model.b - model.d) / (3 * model.a)  # The x at which rest is lost.
    fast = model.a * knee**3 + (model.d - model.b) * knee**2 - model.c
    threshold = fast + point["s"] * (knee - model.x0)
    charge = model.g_stim * model.V_stim * (model.tau_1_RS - model.tau_2_RS)
    interval = PATTERNS.P_stim[0].item() * charge / (values["drive"] * threshold)
    return {name: float(f"{point[name]:.3g}") for name in ("s", "r_RS", "g_RR")} | {
        "pulse_interval": float(f"{interval / ms:.3g}") * ms,
        "iRR_contacts": int(point["iRR_contacts"]),
    }


def at(model: Columns, point: Point) -> Columns:
    """`model` with the parameters of `point`, which may hold measures too."""
    return replace(model, **{name: point[name] for name in PRINTED})


def observe(model: Columns, seed: int, targets: Targets) -> dict[str, Any]:
    """The measures that `targets` name, of the columns of Figure 2 and the network of Figure 5."""
    panels = list("abcd" if {"gamma_frequency", "burst_frequency"} & set(targets) else "ab")
    columns = batch(model, PATTERNS.sel(panel=panels), COLUMNS_PER_PANEL, seed)
    each = columns.reindex(panel=list("abcd"))
    a, b, c, d = (each.sel(panel=name) for name in "abcd")
    measures = {
        "alpha_frequency": typical_frequency(a.f).item() * Hz,
        "alpha_k": a.k.mean().item(),
        "beta_frequency": typical_frequency(b.f).item() * Hz,
        "burst_frequency": np.median(c.peak) * Hz,
        "burst_hyperactive": c.hyperactive.mean().item(),
        "burst_amplitude": (c.amplitude.mean() / a.amplitude.mean()).item(),
        "gamma_frequency": typical_frequency(d.f).item() * Hz,
        "ik": np.nan,
    }
    if "ik" in targets and np.isfinite(measures["alpha_frequency"]):
        network = replace(homogeneous(model), duration=2000 * ms)  # Up to the coupling's end.
        levels = [level(ik(run.field), COUPLED) for run in networks(network, NETWORKS, seed)]
        measures["ik"] = float(np.mean(levels))
    return {name: measures[name] for name in targets}


def _loss(
    model: Columns, free: list[str], targets: Targets, pull: float, trial: Trial, seed: int
) -> Any:
    values = {name: getattr(trial, name) for name in {"s", *free}}
    point = point_of(model, values)
    measures = observe(at(model, point), seed, targets)
    return measures | {"loss": pull * distance(point, PRINTED) ** 2}


def search(
    model: Columns,
    s: Any,
    ranges: Mapping[str, Any],
    targets: Targets,
    pull: float,
    seed: int,
    **options: Any,
) -> xr.Dataset:
    """Every point of one fit, with its parameters and measures. `s` is a value or a range.

    `pull` times a point's squared `distance` from print is added to its loss.
    """
    trial = Trial()
    if isinstance(s, tuple):
        ranges = {"s": s, **ranges}
    else:
        trial = replace(trial, s=s)
    own, fresh = seeds(seed, 2)
    loss = partial(_loss, model, list(ranges), targets, pull)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Targets not met")  # The table says so.
        table = fit(
            trial,
            ranges,
            targets=targets,
            loss=loss,
            seeds=[own],
            fresh_seeds=[fresh],
            seed=seed,
            **options,
        ).table
    tried = [{"s": s} | {n: table[n][i].item() for n in ranges} for i in table.point.values]
    points = as_table([point_of(model, values) for values in tried], "point")
    measures = table[[*targets, "loss", "met"]].squeeze("seed").reset_coords(drop=True)
    return points.merge(measures.drop_attrs(deep=False))


def as_table(rows: list[Point], dim: str) -> xr.Dataset:
    """Parameters or measures along `dim`, in SI units."""
    units = {"interval": "s", "frequency": "Hz"}
    return xr.Dataset(
        {
            name: (
                dim,
                [np.asarray(row[name]).item() for row in rows],
                {"units": units.get(name.rpartition("_")[2], "1")},
            )
            for name in rows[0]
        }
    )


def values_at(row: xr.Dataset) -> Point:
    """The parameters in one row of a table, as a model takes them."""
    point = {name: row[name].item() for name in PRINTED}
    return point | {"pulse_interval": float(f"{1000 * point['pulse_interval']:.3g}") * ms}


def distance(first: Point, second: Point) -> float:
    """How far apart two points are, in the logarithms of their parameters."""
    return float(np.linalg.norm([np.log(float(first[n] / second[n])) for n in PRINTED]))


def meets(measures: Mapping[str, Any], targets: Targets) -> bool:
    return all(
        low <= measures[name] and (high is None or measures[name] <= high)
        for name, (low, high) in targets.items()
    )


def afresh(model: Columns, point: Point, targets: Targets, seed: int) -> Point:
    """`point` with its mean measures on seeds that the search of `seed` never saw."""
    unseen = seeds(seed, 2 + FRESH_SEEDS)[2:]
    runs = [observe(at(model, point), each, targets) for each in unseen]
    means = {name: sum(run[name] for run in runs) / len(runs) for name in targets}
    return {name: point[name] for name in PRINTED} | means


def confirmed(model: Columns, table: xr.Dataset, targets: Targets, seed: int) -> Iterator[Point]:
    """The points of `table` that meet the targets, and do so again on fresh seeds.

    The one nearest to print comes first, and then always the one farthest from those before.
    """
    waiting = [values_at(table.isel(point=i)) for i in np.flatnonzero(table.met)]
    found: list[Point] = []

    def priority(point: Point) -> float:
        return min((distance(point, each) for each in found), default=-distance(point, PRINTED))

    while waiting:
        point = waiting.pop(int(np.argmax([priority(each) for each in waiting])))
        try:
            judged = afresh(model, point, targets, seed)
        except DivergenceError:
            continue
        if meets(judged, targets):
            found.append(point)
            yield judged
