"""Calibration: seven weights with which the paper's own lesion works.

a: the course of the searches. b: the two coherences that the lesion sets apart. c to f: where they
looked. g, h: two further searches, for any weights that give W17 and W14. A point is measured in a
few short runs, so it can land in the shaded corner by luck. The fits, and the best point of each
further search, were measured again in ten networks that no search saw.
"""

import warnings
from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations, islice
from typing import Any

import numpy as np
import xarray as xr
from brian2 import Quantity, mm, nS

from cortisync.models import SimulationError, fit
from cortisync.models.engine.studies import run_tasks
from cortisync.models.engine.units import units_of
from cortisync.models.wilson1991 import Sheet
from cortisync.reproduce.harness import Script, over, seeds, verdicts_on
from cortisync.reproduce.wilson1991 import PAPER, protocol
from cortisync.reproduce.wilson1991.search import (
    MAIN_WEIGHTS,
    RANGES,
    SEARCHES,
    intact_and_cut,
    margin,
)
from cortisync.reproduce.wilson1991.search_drawing import draw

#: So many of each search's best points are measured again, and `FITS` of them all are kept.
CANDIDATES, FITS = {"wide": 12, "narrow": 8}, 6
#: Two points are distinct if one of the four main weights differs by this factor.
DISTINCT = 1.2
FRESH_NETWORKS, TRIALS = 10, 25
#: The measures that chose the fits also flatter them, so further networks rank them.
FINAL_NETWORKS = 15
#: Bars that cover two and six rows of input fibres, where the default covers four.
OTHER_WIDTHS = (1.2, 3.6)  # mm
UNFITTED = ("fig2", "fig3", "fig4", "text_inhibition", "text_rest", "text_velocity")


def experiment(
    sheet: Sheet, seed: int, *, jobs: int | None = None, scheduler: str | None = None
) -> xr.Dataset:
    workers: dict[str, Any] = {"jobs": jobs, "scheduler": scheduler}
    # The figures use the first of these networks, so nothing here may.
    for_verdicts, *networks = seeds(seed, 40)[protocol.NETWORKS :]
    fresh, final = networks[:FRESH_NETWORKS], networks[-FINAL_NETWORKS:]
    searched = networks[FRESH_NETWORKS:-FINAL_NETWORKS]
    all_trials, sheet = sheet.trials, replace(sheet, trials=TRIALS)

    tables, measured_by_search, candidates = {}, [], []
    for name, count in CANDIDATES.items():
        tables[name] = search(name, sheet, searched, fresh[:1], seed, workers)
        best = [replace(sheet, **weights) for weights in islice(distinct(tables[name]), count)]
        measured_by_search.append(measure_again(best, fresh, workers))
        candidates += best
    measured = xr.concat(measured_by_search, "point").assign_coords(point=range(len(candidates)))
    kept = best_fits(measured)
    fits = [candidates[n] for n in kept]
    in_full = [replace(each, trials=all_trials) for each in fits]
    passes = share_passing(measure_each(in_full, final, workers))
    order = np.argsort(-passes.values, kind="stable")
    widths = [replace(fits[order[0]], bar_width=width * mm) for width in OTHER_WIDTHS]
    by_width = measure_again(widths, fresh[: protocol.NETWORKS], workers)
    verdict = verdicts_on(
        [f"{PAPER.name}/{name}" for name in UNFITTED], fits, for_verdicts, **workers
    )
    tables |= {name: search(name, sheet, searched, fresh, seed, workers) for name in ("W17", "W14")}

    by_width = by_width.drop_vars(RANGES).assign_coords(
        point=("point", [*OTHER_WIDTHS], {"units": "mm"})
    )
    parts = tables | {"candidate": measured, "width": by_width}
    data = measured.isel(point=kept).assign(passes=passes.variable).rename(point="fit")
    data = data.assign(verdict=verdict).isel(fit=order)
    for part, table in parts.items():
        data = data.assign(table.rename({name: f"{part}_{name}" for name in {*table, "point"}}))
    return data


def search(
    name: str, sheet: Sheet, searched: list[int], fresh: list[int], seed: int, workers: Any
) -> xr.Dataset:
    """Each point's weights and mean measures, and those of the `best` in `fresh` networks."""
    plan = SEARCHES[name]
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Targets not met")  # The figure shows by how much.
        table = fit(
            replace(sheet, trials=plan.trials),
            plan.ranges,
            targets=plan.aims,
            loss=plan.measure,
            seeds=[searched[n] for n in plan.networks],
            fresh_seeds=fresh,
            budget=plan.budget,
            seed=seed,
            **workers,
        ).table
    means = table.reset_coords(list(RANGES)).reset_coords(drop=True)
    means = means.mean(["seed", "fresh_seed"], skipna=False, keep_attrs=True)
    return means.assign(best=table.attrs["best"]).drop_attrs(deep=False)


def distinct(table: xr.Dataset) -> Iterator[dict[str, Quantity]]:
    """The weights of the best points, to three digits, leaving out any too like a better one."""
    place = _place(table)
    taken: list[int] = []
    for n in np.argsort(table.loss.values, kind="stable"):
        if all(abs(place[n] - place[m]).max() >= np.log(DISTINCT) for m in taken):
            taken.append(n)
            yield {name: float(f"{table[name].values[n] * 1e9:.3g}") * nS for name in RANGES}


def measure_again(sheets: list[Sheet], networks: list[int], workers: Any) -> xr.Dataset:
    return measure_each(sheets, networks, workers).mean("network", skipna=False, keep_attrs=True)


def measure_each(sheets: list[Sheet], networks: list[int], workers: Any) -> xr.Dataset:
    """The weights of each sheet, and its measures in each of the `networks`."""

    def run(point: int, network: int) -> tuple[tuple[int, int], xr.Dataset]:
        weights = {name: getattr(sheets[point], name) for name in RANGES}
        found = weights | intact_and_cut(sheets[point], network)
        variables = {name: ((), float(x), {"units": units_of(x)}) for name, x in found.items()}
        return (point, network), xr.Dataset(variables)

    points = range(len(sheets))
    done = dict(run_tasks(run, [(n, each) for n in points for each in networks], **workers))
    return over("point", points, lambda n: over("network", networks, lambda each: done[n, each]))


def share_passing(runs: xr.Dataset) -> xr.DataArray:
    """In what share of all sets of networks, as many as a claim is judged on, the targets hold."""
    sets = list(combinations(range(runs.sizes["network"]), protocol.NETWORKS))
    means = runs.isel(network=xr.Variable(("set", "member"), sets)).mean("member", skipna=False)
    return (margin(means) > 0).mean("set")


def best_fits(measured: xr.Dataset) -> list[int]:
    """The point with the widest margin, then those that meet the targets furthest from the rest."""
    room, place = margin(measured).values, _place(measured)
    meeting = np.flatnonzero(room > 0)
    if not meeting.size:
        raise SimulationError("None of the searches' best points meets the targets.")
    kept = [int(meeting[room[meeting].argmax()])]
    while len(kept) < min(FITS, meeting.size):
        apart = np.linalg.norm(place[meeting, None] - place[kept], axis=-1).min(axis=1)
        kept.append(int(meeting[apart.argmax()]))
    return kept


def _place(table: xr.Dataset) -> np.ndarray:
    return np.log(table[MAIN_WEIGHTS].to_dataarray().values.T)


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
