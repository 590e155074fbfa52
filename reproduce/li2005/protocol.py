"""Changed copies of a model, and batches of single columns."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr
from brian2 import Hz, Network, NeuronGroup

from cortisync.models import simulate
from cortisync.models.li2005 import Columns, PrintedColumns
from cortisync.reproduce.harness import recast, seeds
from cortisync.reproduce.li2005.measures import rhythm

CALIBRATED = ("s", "r_RS", "pulse_interval")

_COLUMNS_PER_RUN = 200  # More would outgrow the processor's cache.


def as_printed(model: Columns) -> Columns:
    """`model`, with the printed values in place of the calibrated ones."""
    return replace(model, **{name: getattr(PrintedColumns(), name) for name in CALIBRATED})


def with_random_start(model: Columns) -> Columns:
    """Each column starts with its own adaptation z, and so at its own phase of the rhythm."""

    class RandomStart(type(model)):  # type: ignore[misc]
        def assemble(self, rng: np.random.Generator) -> Network:
            network = super().assemble(rng)
            network["cells"].z = np.repeat(rng.uniform(0, 1.5, self.columns), 15)
            return network

    return recast(model, RandomStart)


def with_current(model: Columns, current: str, amplitudes: np.ndarray) -> Columns:
    """Adds `current`, an expression in which each cell has its own `amplitude`."""

    class Injected(type(model)):  # type: ignore[misc]
        added_current = re.sub(r"\bI_added\b", "I_own", model.added_current) + (
            f"\nI_added = I_own + {current} : 1\namplitude : 1 (constant)"
        )

        def make_cells(self) -> NeuronGroup:
            cells = super().make_cells()
            cells.amplitude = amplitudes
            return cells

    return recast(model, Injected)


def batch(
    model: Columns,
    settings: Mapping[Any, Any],
    count: int,
    seed: int,
    run: Callable[[Columns, int], xr.Dataset] = simulate,
) -> xr.Dataset:
    """`rhythm` for `count` realisations of a column at every point of a grid.

    `settings` maps parameters to DataArrays, which span the grid. Each point and realisation is
    one column, with wiring and input of its own, in a run of many uncoupled columns.
    """
    realisation = xr.DataArray(np.arange(count), dims="realisation")
    *values, grid = xr.broadcast(*settings.values(), realisation)
    parts = np.array_split(np.arange(grid.size), -(-grid.size // _COLUMNS_PER_RUN))
    results = []
    for part, own_seed in zip(parts, seeds(seed, len(parts)), strict=True):
        changes = {n: each.values.ravel()[part] for n, each in zip(settings, values, strict=True)}
        if "omega" in changes:
            changes["omega"] = changes["omega"] * Hz
        columns = replace(model, columns=len(part), iV_RR=0, record=("field",), **changes)
        results.append(rhythm(run(columns, own_seed), float(model.transient)))
    joined = xr.concat(results, "column").drop_vars("column")
    place = xr.DataArray(np.arange(grid.size).reshape(grid.shape), grid.coords, grid.dims)
    return joined.isel(column=place)


def axis(name: str, values: Any, units: str = "1") -> xr.DataArray:
    """The values of a parameter as one dimension of a grid."""
    return xr.DataArray(values, {name: (name, values, {"units": units})}, name)
