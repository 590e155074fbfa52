"""Batches of single columns, networks of ten, and what is measured on them."""

from collections.abc import Iterator, Mapping
from dataclasses import fields, replace
from typing import Any

import numpy as np
import xarray as xr
from brian2 import Hz, second

from cortisync.analysis import crop, dominant_frequency, power_spectrum, sliding_synchrony
from cortisync.models import simulate
from cortisync.models.li2005 import Columns
from cortisync.reproduce.harness import above, near, seeds
from cortisync.reproduce.harness.criteria import Criterion

#: The five columns of Figure 2.
PATTERNS = xr.Dataset(
    {
        "V_RR": ("panel", [0.1, 0.4, 0.6, 0.1, 1.0]),
        "V_RF": ("panel", [0.4, 1.0, 0.3, 0.6, 0.1]),
        "P_stim": ("panel", [0.025, 0.025, 0.025, 0.04, 0.025]),
    },
    {"panel": list("abcde")},
)
#: The paper counts columns from 1.
ODD, EVEN = slice(0, None, 2), slice(1, None, 2)

BAND = (2, 100)  # Hz
SEGMENT = 1.0  # s
IK_WINDOW = 0.2  # s
COUPLING, NETWORK_DURATION = (1, 2), 3  # s
#: Stretches of ik(t), in seconds, that begin at least 400 ms after the start or a switch.
BEFORE, COUPLED, AFTER = slice(0.4, 1.0), slice(1.6, 2.0), slice(2.6, 3.0)
SILENT_BELOW = 5  # Hz
#: A column pauses while its field potential is below this, which takes most cells to be at rest.
PAUSE_BELOW = -1
#: It is hyperactive if it goes this long without a pause: a cycle of the paper's slowest rhythm.
LONGEST_BURST = 0.3  # s

#: The paper's "zero" for a correlation, whose scale is 1.
NO_SYNCHRONY = near(0, scale=1)
#: Where the paper calls cells synchronised, k must be more than that zero.
SYNCHRONISED = above(0.1)
#: A frequency has changed if it moved by more than two bins of the spectrum.
RESOLVED = 2 / SEGMENT

_COLUMNS_PER_RUN = 200  # More would outgrow the processor's cache.


def in_synchrony(criterion: Criterion, k: xr.DataArray) -> Criterion:
    """`criterion`, for the rhythm of a column. Cells that burst apart have a spectral peak too."""
    return criterion.provided("k > 0.1", SYNCHRONISED.holds(float(k.median())))


def carried_over(model: Columns, subclass: type[Columns]) -> Any:
    """An instance of `subclass` with the values of `model`."""
    return subclass(**{each.name: getattr(model, each.name) for each in fields(model)})


def driven(model: Columns) -> Columns:
    """The column of Figure 4, whose input has a sinusoid."""
    return replace(model, V_RR=0.3, V_RF=0.8, A_stim=np.max(model.A_stim) or 0.01)


def homogeneous(model: Columns) -> Columns:
    """The ten columns of Figure 5, which are coupled during the second of three seconds."""
    return replace(
        model,
        columns=10,
        V_RR=0.1,
        V_RF=0.3,
        iV_RR=model.iV_RR or 0.05,
        coupling_on=COUPLING[0] * second,
        coupling_off=COUPLING[1] * second,
        duration=NETWORK_DURATION * second,
        record=("field",),
    )


def heterogeneous(model: Columns) -> Columns:
    """Those of Figure 6, where every other column has a faster rhythm."""
    return replace(homogeneous(model), V_RR=[0.1, 0.5] * 5, V_RF=[0.3, 0.5] * 5)


def longest_burst(field: xr.DataArray) -> xr.DataArray:
    """The longest time for which each column goes without a pause, in seconds."""
    time = field.time.values[:, None]
    pauses = np.where(field.transpose("time", "column").values < PAUSE_BELOW, time, time[0])
    return xr.DataArray((time - np.maximum.accumulate(pauses)).max(axis=0), dims="column")


def rhythm(recording: xr.Dataset, transient: float) -> xr.Dataset:
    """Each column's measures. Silent and hyperactive ones have a spectral `peak` but no `f`."""
    field = crop(recording.field, (transient, recording.duration))
    spectrum = power_spectrum(field, SEGMENT).sel(frequency=slice(0, BAND[1]))
    k, rate = recording.final_k, recording.final_rate
    silent = rate < SILENT_BELOW
    burst, peak = longest_burst(field), dominant_frequency(spectrum, BAND)
    hyperactive = burst > LONGEST_BURST
    return xr.Dataset(
        {
            "f": peak.where(~silent & ~hyperactive),
            "peak": peak,
            "k": k,
            "rate": rate,
            "hyperactive": hyperactive.astype(float),
            "longest_burst": burst.assign_attrs(units="s"),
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
        columns = replace(model, columns=len(part), iV_RR=0, record=("field",), **changes)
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


def networks(model: Columns, count: int, seed: int) -> Iterator[xr.Dataset]:
    """The recordings of `count` networks, each with its own wiring."""
    return (simulate(model, each) for each in seeds(seed, count))


def typical_network(ik: xr.DataArray) -> int:
    """The realisation whose course of synchrony is nearest to the mean of all."""
    misfit = ((ik - ik.mean("realisation")) ** 2).sum(set(ik.dims) - {"realisation"})
    return int(misfit.values.argmin())


def spikes_of(model: Columns, realisation: int, seed: int) -> xr.Dataset:
    """One of the `networks` again, now with its spikes."""
    with_spikes = replace(model, record=("spikes", "field"))
    return simulate(with_spikes, seeds(seed, realisation + 1)[-1]).assign(shown=realisation)


def ik(field: xr.DataArray, other: xr.DataArray | None = None) -> xr.DataArray:
    """The instant synchrony among some columns, or between them and others, every 20 ms."""
    return sliding_synchrony(field, IK_WINDOW, other=other, step=0.02).rename(time="ik_time")


def level(synchrony: xr.DataArray, period: slice) -> xr.DataArray:
    return synchrony.sel(ik_time=period).mean("ik_time")


def growth(field: xr.DataArray) -> xr.DataArray:
    """The SD of the mean field potential of some columns, when coupled over that before."""
    mean = field.mean("column")
    return crop(mean, (1.2, 2.0)).std("time") / crop(mean, (0.4, 1.0)).std("time")
