"""The one procedure of calibration: search, confirm on fresh seeds, and judge the distinct fits."""

import dataclasses
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import xarray as xr
from brian2 import Quantity

from cortisync.models import (
    DivergenceError,
    Model,
    ParameterError,
    SimulationError,
    fit,
    parameter,
    parameters,
    simulate,
)
from cortisync.models.engine.definition import counts_steps
from cortisync.models.engine.studies import Failure, Runner, TargetRange, is_pair, summarise
from cortisync.models.engine.units import units_of

from ..authoring import Measure, Paper, Script, Search
from ..drawing import calibrations
from .catalogue import scripts_beside
from .evaluation import Evaluation
from .schedule import evaluate
from .variants import variant_of

#: Parameter values, measures, or both, by name.
Row = dict[str, Any]

CANDIDATES_PER_FIT = 4  # Short runs flatter a point, so many fail when they are measured again.


def calibration(
    paper: Paper,
    file: str,
    doc: str | None,
    *searches: Search,
    measure: Measure | None = None,
    values: Callable[..., Row] | None = None,
    fresh_seeds: int = 4,
    fits: int = 6,
) -> Script:
    """The script that fits a paper's main model to the paper's `targets`.

    Points that meet the targets are measured again on `fresh_seeds` seeds that no search saw: first
    the model's own values, then the best point, and then always the point farthest from the fits so
    far. Up to `fits` that meet the targets again are kept. The claims of the scripts beside `file`
    are then judged on each fit.

    Parameters
    ----------
    measure
        A function of a model and a seed that returns the measures which the targets name. By
        default it is the paper's `measure` of one run.
    values
        If the ranges are not those of the model's own parameters, a function that takes the model
        and a point's values as keywords, and returns the parameter values that they stand for.
    """
    if not searches or not paper.targets:
        raise ParameterError("A calibration needs a Search, and `targets` in its Paper.")

    def of_one_run(model: Model, seed: int) -> Mapping[str, Any]:
        return (paper.measure or summarise)(simulate(model, seed))

    def experiment(
        model: Model, seed: int, *, jobs: int | None, scheduler: str | None
    ) -> xr.Dataset:
        # A stream of its own, since the figures must be judged on seeds that no search saw.
        stream = np.random.SeedSequence([seed, 1]).generate_state(1000).tolist()
        workers: dict[str, Any] = {"jobs": jobs, "scheduler": scheduler}
        run = _Procedure(
            model,
            measure or of_one_run,
            values or (lambda _, **point: point),
            {target.name: target.wanted for target in paper.targets},
            stream[:fresh_seeds],
            workers,
        )
        unseen, tried, best = iter(stream[fresh_seeds:]), [], []
        for search in searches:
            points, on_fresh_seeds = run.search(
                search, [next(unseen) for _ in range(search.seeds)], seed
            )
            tried += points
            best.append(on_fresh_seeds)
        found = run.distinct_fits(tried, fits)
        judged = [s for s in scripts_beside(file) if s.claims and paper.models[0] in s.classes]
        verdict = _verdicts(judged, [*map(run.model_at, found)], next(unseen), Runner(**workers))
        table = calibration_table(found, tried, best, [search.name for search in searches])
        return table.assign(verdict=verdict).assign_attrs(free=run.free(tried))

    return Script(paper, file, doc, experiment, calibrations.draw)


@dataclass
class _Procedure:
    model: Model
    measure: Measure
    values: Callable[..., Row]
    targets: Mapping[str, Any]
    fresh_seeds: list[int]
    workers: dict[str, Any]

    def free(self, rows: Iterable[Row]) -> list[str]:
        """The parameters that the rows set."""
        known = parameters(self.model)
        return list(dict.fromkeys(name for row in rows for name in row if name in known))

    def model_at(self, row: Row) -> Model:
        return replace(self.model, **{name: row[name] for name in self.free([row])})

    def search(self, plan: Search, seeds: list[int], seed: int) -> tuple[list[Row], Row]:
        """Each point with its mean measures, and the best one with its measures on fresh seeds."""
        ranges = {name: ends for name, ends in plan.ranges.items() if is_pair(ends)}
        start, measure = _search_space(self.model, ranges), plan.measure or self.measure

        def values_at(point: Model) -> Row:
            return self.values(
                self.model, **{**plan.ranges, **{n: getattr(point, n) for n in ranges}}
            )

        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Targets not met")  # The table says so.
            result = fit(
                start,
                ranges,
                targets=plan.aims or self.targets,
                loss=lambda point, seed: measure(self.model_at(values_at(point)), seed),
                seeds=seeds,
                fresh_seeds=self.fresh_seeds,
                budget=plan.budget,
                seed=seed,
                **self.workers,
            )
        table, specs, rows = result.table, parameters(start), []
        names = [name for name in result.searched.measures if name != "loss"]
        for row in (table.isel(point=n) for n in range(plan.budget)):
            point = {n: specs[n].check(n, row[n].item() * _si_unit(specs[n].unit)) for n in ranges}
            measured = {n: row[n].mean(skipna=False, keep_attrs=True) for n in names if n in row}
            rows.append(
                values_at(replace(start, **point))
                | measured
                | {
                    "loss": row.loss.item(),
                    "met": _meets(measured, self.targets),
                    "search": plan.name,
                }
            )
        fresh = {
            n: xr.DataArray(x, attrs=table[n].attrs)
            for n, x in result.fresh.measures.items()
            if n in names
        }
        return rows, values_at(result.best) | fresh | {"met": result.fresh.met}

    def distinct_fits(self, tried: list[Row], count: int) -> list[Row]:
        names = self.free(tried)
        own = {name: getattr(self.model, name) for name in names}
        met = sorted((row for row in tried if row["met"]), key=lambda row: row["loss"])
        points = [own, *({name: row.get(name, own[name]) for name in names} for row in met)]
        places = _places(points)
        waiting, fits = list(range(len(points))), dict[int, Row]()
        for attempt in range(CANDIDATES_PER_FIT * count):
            if not waiting or len(fits) == count:
                break
            chosen = waiting[0]
            if fits and attempt > 1:
                apart = np.linalg.norm(places[waiting, None] - places[list(fits)], axis=-1)
                chosen = waiting[int(apart.min(axis=1).argmax())]
            waiting.remove(chosen)
            if measured := self.confirmed(points[chosen]):
                fits[chosen] = points[chosen] | measured
        if not fits:
            raise SimulationError("No point met the targets both in its search and on fresh seeds.")
        return list(fits.values())

    def confirmed(self, point: Row) -> Row | None:
        """The mean measures on fresh seeds, if they meet the targets.

        `passes` is the share of those seeds that meet them singly.
        """
        model = self.model_at(point)
        runs = Runner(**self.workers).all(
            self.measure, [(model, seed) for seed in self.fresh_seeds], tolerated=(DivergenceError,)
        )
        if any(isinstance(each, Failure) for each in runs):
            return None
        means = {
            name: _table(runs, "seed")[name].mean(skipna=False, keep_attrs=True) for name in runs[0]
        }
        passes = np.mean([_meets(run, self.targets) for run in runs])
        return means | {"passes": passes} if _meets(means, self.targets) else None


def _search_space(model: Model, ranges: Mapping[str, Any]) -> Model:
    """A stand-in for `fit` to vary, since a free value need not be a parameter of the model."""
    specs = parameters(model)
    fields = [
        (
            name,
            Any,
            replace(specs[name], default=low, whole_steps=counts_steps(model, name)).field(),
        )
        if name in specs
        else (name, Any, parameter(1.0 * low))
        for name, (low, _) in ranges.items()
    ]
    namespace = {"duration": model.duration}
    cls = dataclasses.make_dataclass(
        "Point", fields, bases=(Model,), namespace=namespace, frozen=True
    )
    return cls(dt=model.dt)


def _si_unit(unit: Any) -> Any:
    return 1 if unit is None else Quantity(1, dim=unit.dim)


def _meets(measured: Mapping[str, Any], targets: Mapping[str, Any]) -> bool:
    limits = {name: TargetRange.of(name, wanted) for name, wanted in targets.items()}
    return all(t.low <= float(measured.get(name, np.nan)) <= t.high for name, t in limits.items())


def _places(points: Sequence[Row]) -> np.ndarray:
    """The points in a space where a factor counts alike for every parameter of one sign."""
    places = np.array([[float(value) for value in point.values()] for point in points])
    for column in places.T:
        has_one_sign = column.min() * column.max() > 0
        column[:] = np.log(abs(column)) if has_one_sign else column / (np.ptp(column) or 1)
    return places


def calibration_table(
    fits: list[Row], tried: list[Row], best: list[Row], searches: list[str]
) -> xr.Dataset:
    """The fits, then each point as `tried_...`, and each search's best point as `best_...`."""
    parts = _table(fits, "fit"), _table(tried, "point", "tried_"), _table(best, "search", "best_")
    return xr.merge(parts).assign_coords(search=searches)


def _table(rows: Sequence[Mapping[str, Any]], dim: str, prefix: str = "") -> xr.Dataset:
    """Rows along `dim`, in SI units. What a row lacks is NaN."""
    table = xr.Dataset()
    for name, last in {name: value for row in rows for name, value in row.items()}.items():
        units = getattr(last, "attrs", {}).get("units") or units_of(last)
        values = [np.asarray(row.get(name, np.nan)).item() for row in rows]
        table[prefix + name] = dim, values, {"units": units}
    return table


def _verdicts(scripts: list[Script], fits: list[Model], seed: int, runner: Runner) -> xr.DataArray:
    """The verdict of each claim that was not calibrated, over `fit` and `claim`, or "failed"."""
    papers = [script.paper for script in scripts]
    runs = [Evaluation(s, variant_of(papers, fit), seed) for fit in fits for s in scripts]
    rows: list[dict[str, str]] = [{} for _ in fits]
    for place, judged in sorted(evaluate(runs, runner), key=lambda each: each[0]):
        free = (row for row in judged.rows if row.stated and not row.stated.calibrated)
        rows[place // len(scripts)] |= {row.claim: row.verdict for row in free}
    claims = list(dict.fromkeys(claim for row in rows for claim in row))
    table = np.array([[row.get(claim, "failed") for claim in claims] for row in rows], str)
    return xr.DataArray(table, {"claim": np.array(claims, str)}, ("fit", "claim"), name="verdict")
