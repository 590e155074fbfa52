"""Batches of single columns, networks of ten, and what is measured on them."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr
from brian2 import Hz, ms

from cortisync.analysis import crop, dominant_frequency, power_spectrum, sliding_synchrony
from cortisync.models import simulate
from cortisync.models.li2005 import Columns
from cortisync.reproduce.harness import near, seeds

#: The five columns of Figure 2.
PATTERNS = xr.Dataset(
    {
        "V_RR": ("panel", [0.1, 0.4, 0.6, 0.1, 1.0]),
        "V_RF": ("panel", [0.4, 1.0, 0.3, 0.6, 0.1]),
        "P_stim": ("panel", [0.025, 0.025, 0.025, 0.04, 0.025]),
    },
    {"panel": list("abcde")},
)
COLUMN = Columns()
DRIVEN = Columns(V_RR=0.3, V_RF=0.8, A_stim=0.01)
HOMOGENEOUS = Columns(
    columns=10,
    V_RR=0.1,
    V_RF=0.3,
    iV_RR=0.05,
    coupling_on=1000 * ms,
    coupling_off=2000 * ms,
    duration=3000 * ms,
)
HETEROGENEOUS = replace(HOMOGENEOUS, V_RR=[0.1, 0.5] * 5, V_RF=[0.3, 0.5] * 5)
#: The paper counts columns from 1.
ODD, EVEN = slice(0, None, 2), slice(1, None, 2)

BAND = (2, 100)  # Hz
SEGMENT = 1.0  # s
IK_WINDOW = 0.2  # s
#: Stretches of ik(t), in seconds, that begin at least 400 ms after the start or a switch.
BEFORE, COUPLED, AFTER = slice(0.4, 1.0), slice(1.6, 2.0), slice(2.6, 3.0)
SILENT_BELOW, HYPERACTIVE_ABOVE, INCOHERENT_BELOW = 5, 500, 0.2  # Hz, Hz and k

#: The paper's "zero" for a correlation, whose scale is 1.
NO_SYNCHRONY = near(0, scale=1)
FITTED = "s, r_RS and the input rate were fitted to this claim, among others."

_COLUMNS_PER_RUN = 200  # More would outgrow the processor's cache.


def rhythm(recording: xr.Dataset, transient: float) -> xr.Dataset:
    """Each column's measures. Silent and hyperactive ones have spectral peaks but no frequency."""
    field = crop(recording.field, (transient, recording.duration))
    spectrum = power_spectrum(field, SEGMENT).sel(frequency=slice(0, BAND[1]))
    k, rate = recording.final_k, recording.final_rate
    silent = rate < SILENT_BELOW
    hyperactive = (rate > HYPERACTIVE_ABOVE) & (k < INCOHERENT_BELOW)
    return xr.Dataset(
        {
            "f": dominant_frequency(spectrum, BAND).where(~silent & ~hyperactive),
            "k": k,
            "rate": rate,
            "hyperactive": hyperactive.astype(float).drop_attrs(),
            "amplitude": field.std("time"),
            "spectrum": spectrum,
        }
    )


def batch(model: Columns, settings: Mapping[Any, Any], count: int, seed: int) -> xr.Dataset:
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
        columns = replace(model, columns=len(part), record=("field",), **changes)
        results.append(rhythm(simulate(columns, own_seed), float(model.transient)))
    joined = xr.concat(results, "column").drop_vars("column")
    place = xr.DataArray(np.arange(grid.size).reshape(grid.shape), grid.coords, grid.dims)
    return joined.isel(column=place)


def axis(name: str, values: Any, units: str = "1") -> xr.DataArray:
    """The values of a parameter as one dimension of a grid."""
    return xr.DataArray(values, {name: (name, values, {"units": units})}, name)


def typical_frequency(f: xr.DataArray) -> xr.DataArray:
    """The median over the realisations that have a rhythm, or NaN if most have none."""
    enough = f.notnull().mean("realisation") >= 0.5
    return f.where(enough, 0).median("realisation").where(enough)


def rhythmic(f: xr.DataArray) -> np.ndarray:
    """The frequencies of the realisations that have one."""
    return f.dropna("realisation").values


def networks(model: Columns, count: int, seed: int) -> Iterator[xr.Dataset]:
    """The recordings of `count` networks, each with its own wiring."""
    return (simulate(model, each) for each in seeds(seed, count))


def ik(field: xr.DataArray, other: xr.DataArray | None = None) -> xr.DataArray:
    """The instant synchrony among some columns, or between them and others, every 20 ms."""
    return sliding_synchrony(field, IK_WINDOW, other=other, step=0.02).rename(time="ik_time")


def level(synchrony: xr.DataArray, period: slice) -> xr.DataArray:
    return synchrony.sel(ik_time=period).mean("ik_time")


def growth(field: xr.DataArray) -> xr.DataArray:
    """The SD of the mean field potential of some columns, when coupled over that before."""
    mean = field.mean("column")
    return crop(mean, (1.2, 2.0)).std("time") / crop(mean, (0.4, 1.0)).std("time")
