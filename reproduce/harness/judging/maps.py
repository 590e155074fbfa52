"""Where each claim holds: over a grid of parameter values, or with one value changed at a time."""

import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import joblib
import numpy as np
import xarray as xr

from cortisync.models import Model, ParameterError, parameters
from cortisync.models.engine.definition import counts_steps, describe, plain, show
from cortisync.models.engine.errors import unknown
from cortisync.models.engine.recordings import provenance
from cortisync.models.engine.studies import MAX_POINTS, Runner, chosen_seeds, grid_axes

from ..authoring import Script
from .catalogue import Source, scripts_of
from .evaluation import Evaluation, Judged
from .experiments import Conditions, overridden, overrides
from .map_tables import Point, map_table
from .record import usual_seconds
from .schedule import evaluate
from .variants import Variant, all_parameters, changes_of, in_words, variant_of

Seeds = Iterable[int] | int

_OWN_NAMES = {
    "claim",
    "check",
    "seed",
    "script",
    "verdict",
    "reproduced",
    "measured",
    "margin",
    "failed",
    "reason",
    "statement",
    "calibrated",
    "of_claim",
    "unit",
    "remark",
}


def claim_map(
    target: Source | Iterable[Source],
    grid: Mapping[str, Iterable[Any]],
    model: Model | Variant | None = None,
    seeds: Seeds = 1,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
    _is_as_written: bool = False,
) -> xr.Dataset:
    """Judge a paper's claims at every combination of the values in `grid`.

    `target` and `model` are as in `assess`, and the other arguments as in `sweep`. A value goes to
    each of the paper's classes that has the parameter.

    Returns
    -------
    A dataset. `reproduced` is the share of the seeds with which a claim is reproduced, over `claim`
    and the grid, and `verdict` has each seed's. `measured` and `margin` lie over `check`, the grid
    and `seed`. Where a script diverged its claims are NaN, and `reason` says why. `remark` says
    where a script sets a varied parameter itself. Each axis has the attribute `own`, the value of
    the model that was given.
    """
    scripts, base = _request(target, model)
    conditions, seeds = Conditions(jobs, scheduler, _is_as_written), chosen_seeds(seeds)
    if not grid or grid.keys() & _OWN_NAMES:
        raise ParameterError(
            f"A map needs a parameter to vary, with none of the names {sorted(_OWN_NAMES)}."
        )
    changes, axes = grid_axes(all_parameters(base.values(), scripts[0].paper.name), grid)
    for name, axis in axes.items():
        holder = next(each for each in base.values() if name in parameters(each))
        own = getattr(holder, name)
        is_number = axis.dtype.kind in "if" and own is not None and not np.ndim(own)
        axis.attrs["own"] = float(own) if is_number else str(plain(parameters(holder)[name], own))
    _require_few(len(changes) * len(seeds) * len(scripts))
    points = [{cls: _with(each, change) for cls, each in base.items()} for change in changes]
    return _judge_points(scripts, base, points, axes, list(grid), seeds, conditions, progress)


def sensitivity(
    target: Source | Iterable[Source],
    names: Iterable[str] | None = None,
    model: Model | Variant | None = None,
    seeds: Seeds = 1,
    factors: Iterable[float] = (0.8, 1, 1.25),
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
    _is_as_written: bool = False,
) -> xr.Dataset:
    """Judge a paper's claims with one parameter at a time multiplied by each of the `factors`.

    Without `names`, it takes the numbers that the paper does not print. A whole number, or a time
    in whole steps, moves by at least one. The result is that of `claim_map`, over `parameter` and
    `factor`, and `value` holds the values that were used. One that the model refuses is not run.
    """
    scripts, base = _request(target, model)
    conditions, seeds = Conditions(jobs, scheduler, _is_as_written), chosen_seeds(seeds)
    names = list(dict.fromkeys([names] if isinstance(names, str) else names or _unprinted(base)))
    factors = sorted(set(map(float, factors)))
    if not names or not factors or not np.isfinite(factors).all():
        raise ParameterError(
            "Name the parameters to vary, and give finite factors. "
            "By default those are varied whose status is assumed or calibrated."
        )
    specs = parameters(all_parameters(base.values(), scripts[0].paper.name))
    for name in names:
        if name not in specs:
            raise unknown("parameter", name, specs)
        if not any(_is_scalable(each, name) for each in base.values()):
            raise ParameterError(
                f"{name} is zero or no number, so no factor changes it. Make a map of it."
            )
    _require_few(len(names) * len(factors) * len(seeds) * len(scripts))
    points: list[Point] = []
    values = []
    for name, factor in product(names, factors):
        scaled = {
            c: {name: _scaled(m, name, factor)} for c, m in base.items() if _is_scalable(m, name)
        }
        values.append(
            " or ".join(dict.fromkeys(show(specs[name], v[name]) for v in scaled.values()))
        )
        try:
            points.append({cls: _with(each, scaled.get(cls, {})) for cls, each in base.items()})
        except ParameterError as error:
            points.append(str(error))
    axes = {"parameter": xr.Variable("parameter", names), "factor": xr.Variable("factor", factors)}
    table = _judge_points(scripts, base, points, axes, names, seeds, conditions, progress)
    return table.assign_coords(value=(tuple(axes), np.reshape(values, (len(names), -1))))


def _request(target: Any, model: Any) -> tuple[list[Script], dict[type[Model], Model]]:
    scripts = [script for script in scripts_of(target) if script.claims and script.classes]
    if len({script.paper.name for script in scripts}) != 1:
        raise ParameterError(
            "Name one paper, or some of its scripts that have claims and take a model."
        )
    variant = (
        model
        if isinstance(model, Mapping)
        else {}
        if model is None
        else variant_of([scripts[0].paper], model)
    )
    return scripts, {cls: variant.get(cls) or cls() for script in scripts for cls in script.classes}


def _with(model: Model, change: Mapping[str, Any]) -> Model:
    return replace(model, **{name: change[name] for name in change.keys() & parameters(model)})


def _unprinted(base: Variant) -> Iterator[str]:
    for cls, model in base.items():
        for name, spec in parameters(cls).items():
            is_free = spec.at_least is None or spec.at_most is None or spec.at_least != spec.at_most
            if spec.status in ("assumed", "calibrated") and is_free and _is_scalable(model, name):
                yield name


def _is_scalable(model: Model, name: str) -> bool:
    spec, value = parameters(model).get(name), getattr(model, name, None)
    is_number = spec and spec.kind in (int, float) and not isinstance(value, tuple | None)
    return bool(is_number and np.any(np.asarray(value)))


def _scaled(model: Model, name: str, factor: float) -> Any:
    value = getattr(model, name)
    step = (
        1
        if parameters(model)[name].kind is int
        else model.dt
        if counts_steps(model, name)
        else None
    )
    if step is None or factor == 1:
        return value * factor
    move = np.asarray(value / step) * (factor - 1)
    return value + np.sign(move) * np.maximum(np.rint(abs(move)), 1) * step


def _require_few(runs: int) -> None:
    if runs > MAX_POINTS:
        raise ParameterError(
            f"Points times seeds times scripts is limited to {MAX_POINTS:,}. Split the grid."
        )


def _judge_points(
    scripts: list[Script],
    base: Variant,
    points: Sequence[Point],
    axes: dict[str, xr.Variable],
    varied: list[str],
    seeds: list[int],
    conditions: Conditions,
    progress: bool,
) -> xr.Dataset:
    # A script is run once for all the points that leave its models alike.
    tasks: dict[str, Evaluation] = {}
    keys: dict[tuple[int, int, int], str] = {}
    for (s, script), (p, point), (n, seed) in product(
        enumerate(scripts), enumerate(points), enumerate(seeds)
    ):
        if not isinstance(point, str):
            keys[s, p, n] = key = repr([s, seed, *(describe(point[cls]) for cls in script.classes)])
            tasks.setdefault(key, Evaluation(script, point, seed, conditions=conditions))

    runner, order = Runner(conditions.jobs, conditions.scheduler), list(tasks)
    if progress:
        print(
            _cost([each for each in tasks.values() if not each.is_cached], runner), file=sys.stderr
        )
    with runner.counting("scripts", len(tasks), progress) as runner:
        results = {order[place]: judged for place, judged in evaluate([*tasks.values()], runner)}

    table = map_table(
        {place: results[key] for place, key in keys.items()}, scripts, points, axes, seeds
    )
    remarks = [
        _remark(
            script,
            base,
            varied,
            [(tasks[k], results[k]) for (own, *_), k in keys.items() if own == s],
        )
        for s, script in enumerate(scripts)
    ]
    changes = changes_of(scripts[0].paper, base)
    attrs = {"paper": scripts[0].paper.name, "variant": in_words(changes) if changes else ""}
    return table.assign_coords(remark=("script", remarks)).assign_attrs(
        provenance(next(iter(base.values()))) | attrs
    )


def _cost(waiting: list[Evaluation], runner: Runner) -> str:
    text = f"This needs {len(waiting):,} runs of a script"
    times = [usual_seconds(each.script) for each in waiting]
    if None in times:
        return f"{text}. Each takes as long as the script does; --record would store that time."
    seconds = sum(filter(None, times))
    if runner.scheduler is not None:
        return f"{text}, which take about {_roughly(seconds)} of processor time."
    workers = max(min(runner.jobs or joblib.cpu_count(), len(waiting)), 1)
    return f"{text}, which take about {_roughly(seconds / workers)} with jobs={workers}."


def _roughly(seconds: float) -> str:
    return f"{seconds / 60:,.0f} min" if seconds > 90 else f"{max(seconds, 1):.0f} s"


def _remark(
    script: Script, base: Variant, varied: list[str], runs: list[tuple[Evaluation, Judged]]
) -> str:
    own = [base[cls] for cls in script.classes]
    remarks: dict[str, str] = {}
    for evaluation, judged in runs:
        for name, count, total in (
            overrides(own, evaluation.models, judged.runs) if judged.runs else ()
        ):
            remarks.setdefault(name, overridden(name, count, total))
    lacking = [name for name in varied if not any(name in parameters(model) for model in own)]
    lacks = [f"The script's model has no parameter {name}." for name in lacking]
    return " ".join([*remarks.values(), *lacks])
