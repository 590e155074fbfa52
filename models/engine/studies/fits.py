"""`fit`: search for the parameter values with which a model meets targets."""

import os
import warnings
from collections import ChainMap
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from ..definition import Model, check_seed
from ..errors import DivergenceError, ParameterError, SimulationError
from ..recordings import provenance
from ..running import explaining_errors
from ..units import units_of
from .journal import journal
from .measures import Measured, as_measures, summarise
from .points import Change, Simulator
from .runner import MAX_POINTS, Failure, Runner, chosen_seeds
from .search import Range, search
from .tables import OWN_NAMES, check_names, name_in_table, rehearse, tabulate
from .targets import Score, TargetRange, check_measures, check_units, score

Outcomes = dict[int, Measured | str]

_OWN_NAMES = (*OWN_NAMES, "point", "generation", "met", "fresh_seed", "fresh_loss")


@dataclass(frozen=True)
class Fit:
    """What `fit` found.

    `best` is the model at the best point. `searched` is its score on the seeds of the search, and
    `fresh` on seeds that the search never saw. Each has `loss`, `measures`, `missed` and `met`.
    `table` holds every point that was tried.
    """

    best: Model
    table: xr.Dataset
    searched: Score
    fresh: Score
    targets: Mapping[str, TargetRange]

    @property
    def met(self) -> bool:
        """Whether the best point meets every target on both sets of seeds."""
        return self.searched.met and self.fresh.met


class _Point(NamedTuple):
    change: Change
    generation: int
    outcomes: Outcomes
    score: Score


def fit(
    model: Model,
    ranges: Mapping[str, Any],
    measure: Callable[[xr.Dataset], Any] = summarise,
    targets: Mapping[str, Any] | None = None,
    *,
    loss: Callable[[Any, int], Any] | None = None,
    seeds: Iterable[int] | int | None = None,
    fresh_seeds: Iterable[int] | None = None,
    budget: int = 200,
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: bool = True,
    resume: str | os.PathLike[str] | None = None,
) -> Fit:
    """Search `ranges` for the point whose measures, averaged over `seeds`, best meet `targets`.

    Parameters
    ----------
    ranges
        (lowest, highest) for each free parameter, by name. A range of a decade or more is
        searched in logarithms. The model's own values of these parameters play no part.
    measure, seeds, jobs, scheduler, resume
        As in `sweep`.
    targets
        By the name of a measure, a value, which is met within 5 %, or (lowest, highest), where
        None leaves an end open. A value of zero is met only by zero.
    loss
        In place of `measure`, a function of a model and a seed that does its own simulating. It
        returns a number to minimise, or measures for `targets`. One named "loss" is minimised too.
    fresh_seeds
        The seeds on which the best point is judged again. By default those that follow `seeds`:
        as many, and at least three.
    budget
        The number of points to try.
    seed
        Fixes the course of the search. Another may find another fit.

    A point that diverges, or that the model refuses, counts as worst. Missed targets give a
    warning.
    """
    runner = Runner(jobs, scheduler)
    with explaining_errors(model):
        free = {name: Range.of(model, name, ends) for name, ends in ranges.items()}
    aims = {name: TargetRange.of(name, wanted) for name, wanted in (targets or {}).items()}
    _check_request(free, aims, measure, loss, budget)
    seeds, fresh_seeds = _both_seeds(seeds, fresh_seeds, budget)
    check_seed(seed)
    ends = [{name: each.at(share) for name, each in free.items()} for share in (0.5, 0, 1)]
    simulator = (
        Simulator(model, ()) if loss else Simulator.of(model, ends, dict.fromkeys(free, budget))
    )
    if len(simulator.unread) < len(free):  # No two points would share a network.
        simulator = replace(simulator, unread=())

    def run(change: Change, seed: int) -> Measured | Failure:
        try:
            result = loss(replace(model, **change), seed) if loss else simulator(change, seed)
        except (DivergenceError, ParameterError) as error:
            return Failure(error)
        if loss is None:
            return as_measures(measure(result), measure)
        is_named = isinstance(result, Mapping) or hasattr(result, "_asdict")
        return as_measures(result if is_named else {"loss": result}, loss)

    with (
        journal(resume, model, loss or measure, free) as (done, add),
        runner.counting("fit", budget * len(seeds) + len(fresh_seeds), progress) as runner,
    ):
        failures: dict[tuple[float, ...], str] = {}

        def evaluate(changes: Sequence[Change], seeds: Sequence[int]) -> list[Outcomes]:
            runs = {_key(change, seed): (change, seed) for change in changes for seed in seeds}
            left = [key for key in runs if key not in done and key not in failures]
            for _ in range(len(changes) * len(seeds) - len(left)):
                runner.advance()
            for number, outcome in runner.each(run, [runs[key] for key in left], [model]):
                if isinstance(outcome, Failure):
                    failures[left[number]] = str(outcome)
                    continue
                if not done:
                    check_measures(outcome, aims)
                    rehearse(outcome, [*free, *_OWN_NAMES])
                check_units(outcome, aims)
                add(left[number], outcome)
            known = ChainMap[Any, Any](done, failures)
            return [{seed: known[_key(change, seed)] for seed in seeds} for change in changes]

        points: list[_Point] = []
        course = search(len(free), budget, seed)
        batch, generation = next(course), 0
        while True:
            changes = [
                {name: free[name].at(share) for name, share in zip(free, shares, strict=True)}
                for shares in batch[: budget - len(points)]
            ]
            for change, outcomes in zip(changes, evaluate(changes, seeds), strict=True):
                points.append(_Point(change, generation, outcomes, score(outcomes, aims)))
            best = min(points, key=lambda point: point.score.rank)
            for reason in best.outcomes.values():
                if isinstance(reason, str):
                    raise SimulationError(f"Every point of the survey failed. The first: {reason}")
            if len(points) == budget:
                break
            batch = course.send([point.score.rank for point in points[-len(changes) :]])
            generation += 1
        (again,) = evaluate([best.change], fresh_seeds)

    fitted, fresh = replace(model, **best.change), score(again, aims)
    table = _fit_table(points, free, aims, again, fresh).assign_attrs(
        provenance(fitted), best=[point is best for point in points].index(True), search_seed=seed
    )
    for each, which in ((best.score, "its own"), (fresh, "fresh")):
        if not each.met:
            what = f"Targets not met: {', '.join(each.missed)}" if aims else "No finite loss"
            message = f"{what}, at the fit's best point on {which} seeds."
            if any(aims[name].value == 0 for name in each.missed):
                message += " Only zero itself meets a target of zero, so give a range around it."
            warnings.warn(message, stacklevel=2)
            break
    return Fit(fitted, table, best.score, fresh, aims)


def _check_request(free: Any, aims: Any, measure: Any, loss: Any, budget: Any) -> None:
    if not free:
        raise ParameterError("A fit needs the range of at least one parameter.")
    check_names(free, [*_OWN_NAMES, "loss"])
    if "loss" in aims:
        raise ParameterError('A measure called "loss" is minimised. Rename it to give it a target.')
    if not aims and loss is None:
        raise ParameterError("A fit needs targets or a loss.")
    if loss is not None and measure is not summarise:
        raise ParameterError("Give a measure or a loss, not both. A loss may return measures.")
    if not callable(loss or measure):
        raise ParameterError(f"A measure or loss must be a function, not {loss or measure!r}.")
    if isinstance(budget, bool) or not isinstance(budget, Integral) or int(budget) < 1:
        raise ParameterError(f"budget must be a whole number, at least 1, not {budget!r}.")


def _both_seeds(seeds: Any, fresh: Any, budget: int) -> tuple[list[int], list[int]]:
    seeds = chosen_seeds(seeds, most=MAX_POINTS)
    if budget * len(seeds) > MAX_POINTS:
        raise ParameterError(f"budget times the number of seeds is limited to {MAX_POINTS:,}.")
    if fresh is None:
        fresh = [(max(seeds, default=0) + 1 + n) % 2**32 for n in range(max(len(seeds), 3))]
    fresh = list(map(check_seed, fresh))
    if not seeds or not fresh or len({*seeds, *fresh}) < len(seeds) + len(fresh):
        raise ParameterError("A fit needs at least one seed and one fresh seed, and none twice.")
    return seeds, fresh


def _key(change: Change, seed: int) -> tuple[float, ...]:
    return (*map(float, change.values()), seed)


def _fit_table(
    points: list[_Point],
    free: Mapping[str, Range],
    aims: Mapping[str, TargetRange],
    again: Outcomes,
    fresh: Score,
) -> xr.Dataset:
    def along(dim: str, values: Iterable[Any], units: str = "1", **attrs: Any) -> xr.Variable:
        return xr.Variable(dim, np.array(list(values)), {"units": units, **attrs})

    axes = {"point": along("point", range(len(points))), "seed": along("seed", points[0].outcomes)}
    taken = [*free, *_OWN_NAMES]
    table = tabulate([each for point in points for each in point.outcomes.values()], axes, taken)
    table = table.rename({"loss": "own_loss"} if "loss" in table else {})
    table["loss"] = along("point", (point.score.loss for point in points))
    table["met"] = along("point", (point.score.met for point in points))
    table.coords["generation"] = along("point", (point.generation for point in points))
    for name, each in free.items():
        table.coords[name] = along(
            "point",
            (each.spec.kind(point.change[name]) for point in points),
            units_of(each.spec.unit),
            range=[each.low, each.high],
            scale="log" if each.is_logarithmic else "linear",
        )
    for name, target in aims.items():
        stored = name_in_table(name, [*taken, *map(str, table.dims)])
        table[stored].attrs |= {"target": [target.low, target.high], "units": target.units}
        values = (
            np.nan if isinstance(each, str) else each.get(name, np.nan) for each in again.values()
        )
        table[f"fresh_{stored}"] = along("fresh_seed", map(float, values), target.units)
    table["fresh_loss"] = xr.Variable((), fresh.loss, {"units": "1"})
    return table.assign_coords(fresh_seed=along("fresh_seed", again))
