"""`sweep`: measure a model over a grid of parameter values and seeds."""

import math
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
import xarray as xr

from ..definition import Model, Parameter, parameters, plain
from ..errors import DivergenceError, ParameterError, unknown
from ..recordings import provenance
from ..running import explaining_errors
from ..units import units_of
from .journal import journal
from .measures import Measured, as_measures, in_brian_units, summarise
from .points import Change, Simulator
from .runner import MAX_POINTS, Failure, Runner, chosen_seeds
from .tables import OWN_NAMES, check_names, rehearse, tabulate, warn_of_failures


def sweep(
    model: Model,
    grid: Mapping[str, Iterable[Any]],
    measure: Callable[[xr.Dataset], Any] = summarise,
    seeds: Iterable[int] | int | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
    resume: str | os.PathLike[str] | None = None,
) -> xr.Dataset:
    """Simulate every combination of the values in `grid` with every seed, and measure each run.

    Parameters
    ----------
    grid
        The values to try, by parameter name.
    measure
        A function of a recording. It returns a number, a quantity or an array, which gets the
        function's name, or a dict or Dataset of them. By default, rates and moments of traces.
    seeds
        The seeds, or how many to take from 0 on. By default there is one run, as of `simulate`.
    jobs, scheduler
        The number of local workers, by default one per core, or the address of a Dask scheduler.
    resume
        A file to which the finished points are saved. Those that it holds are not run again.

    Returns
    -------
    A dataset with a dimension for each parameter and for `seed`. At a point that diverged the
    measures are NaN, the coordinate `failed` is true and `reason` says why.
    """
    runner, seeds = Runner(jobs, scheduler), chosen_seeds(seeds, most=MAX_POINTS)
    with explaining_errors(model):
        changes, axes = grid_axes(type(model), grid)
        check_names(axes, OWN_NAMES)
        coordinates = axes | {"seed": xr.Variable("seed", seeds, {"units": "1"})}
        _check_size(coordinates)
        for change in changes:
            replace(model, **change)  # Refuse a bad combination before any work is done.
        simulator = Simulator.of(model, changes, {name: axes[name].size for name in axes})

    def run(change: Change, seed: int) -> Measured:
        return as_measures(measure(simulator(change, seed)), measure)

    keys = product(*(axis.values.tolist() for axis in coordinates.values()))
    points = dict(zip(keys, product(changes, seeds), strict=True))
    failures, first = {}, [replace(model, **changes[0])]
    with journal(resume, model, measure, axes) as (done, add):
        left = [key for key in points if key not in done]
        if simulator.unread:  # Those that share a network follow each other.
            left.sort(key=lambda key: (simulator.group_of(points[key][0]), key[-1]))
        with runner.counting("sweep", len(left), progress) as runner:
            for number, outcome in runner.each(
                run, [points[key] for key in left], first, tolerated=(DivergenceError,)
            ):
                if isinstance(outcome, Failure):
                    failures[left[number]] = str(outcome)
                    continue
                if not done:
                    rehearse(outcome, axes)
                add(left[number], outcome)
    table = tabulate([failures.get(key) or done[key] for key in points], coordinates)
    warn_of_failures(table)
    return table.assign_attrs(provenance(model), measure=getattr(measure, "__name__", ""))


def grid_axes(
    cls: type, grid: Mapping[str, Iterable[Any]]
) -> tuple[list[dict[str, Any]], dict[str, xr.Variable]]:
    """Every combination of the values in `grid`, and the coordinate of each parameter."""
    values = {name: _values(cls, name, each) for name, each in grid.items()}
    axes = {name: _coordinate(name, parameters(cls)[name], values[name]) for name in values}
    _check_size(axes)
    return [dict(zip(values, point, strict=True)) for point in product(*values.values())], axes


def _values(cls: type, name: str, values: Any) -> list[Any]:
    specs = parameters(cls)
    if name not in specs:
        raise unknown(f"{cls.__name__} parameter", name, specs)
    if isinstance(values, str) or not np.iterable(values):
        raise ParameterError(f"The grid needs a list of values for {name}, not {values!r}.")
    return [specs[name].check(name, in_brian_units(name, value)) for value in values]


def _coordinate(name: str, spec: Parameter, values: list[Any]) -> xr.Variable:
    """Numbers in SI units, or where a value is a list or None, text as the command takes it."""
    if any(value is None or isinstance(value, tuple) or np.ndim(value) for value in values):
        labels = [str(plain(spec, value)) for value in values]
        return xr.Variable(name, labels, {"units": "1"})
    return xr.Variable(name, list(map(spec.kind, values)), {"units": units_of(spec.unit)})


def _check_size(coordinates: Mapping[str, xr.Variable]) -> None:
    for name, coordinate in coordinates.items():
        if not 0 < coordinate.size == len(set(coordinate.values)):
            raise ParameterError(f"A sweep needs at least one value of {name}, and none twice.")
    size = math.prod(coordinate.size for coordinate in coordinates.values())
    if size > MAX_POINTS:
        raise ParameterError(
            f"This sweep has {size:,} points, and the limit is {MAX_POINTS:,}. Split the grid."
        )
