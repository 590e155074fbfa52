"""What there is to draw: spikes and signals, each cell with its population and colour."""

import math
from collections.abc import Iterator
from itertools import cycle
from typing import Any

import brian2
import numpy as np
import xarray as xr

from ..binning import count
from ..gaps import has_gaps
from ..grid import bin_index, spacing
from ..inputs import Spikes, as_signal, select_spikes, trace_names
from ..signals import crop
from ..units import Interval, Time, with_units
from .colors import INK, PALETTE

RATE_BIN = 0.001  # seconds


def holds_signal(data: Any, dt: Time | None = None) -> bool:
    if isinstance(data, xr.Dataset):
        return bool(trace_names(data))
    is_neo_signal = hasattr(data, "sampling_period") and np.ndim(data) == 2
    return dt is not None or is_neo_signal or isinstance(data, xr.DataArray | brian2.StateMonitor)


def population_colors(data: Any) -> dict[str, str]:
    """A colour for each population, in the order of their first cells."""
    if "population" not in getattr(data, "coords", ()):
        return {}
    return dict(zip(dict.fromkeys(map(str, data.population.values.ravel())), cycle(PALETTE)))


def by_population(array: xr.DataArray, source: Any) -> Iterator[tuple[str, str, xr.DataArray]]:
    """Each population's name, colour and part. The colours are those of the whole `source`."""
    if "population" not in array.coords or array.population.ndim != 1:
        yield "", INK, array
        return
    colors = population_colors(source) or population_colors(array)
    for name, color in colors.items():
        members = array.population.values.astype(str) == name
        if members.any():
            yield name, color, array.isel({array.population.dims[0]: members})


def observed_spikes(data: Any, cells: Any = None, window: Interval | None = None) -> Spikes:
    """Spikes with a window. Where none is known it reaches from the first to the last."""
    spikes = select_spikes(data, cells, window)
    if spikes.window is None:
        first, last = (spikes.time.min(), spikes.time.max()) if spikes.time.size else (0, 0)
        width = bin_width(data)
        start, stop = (bin_index([first, last + width], 0, width) * width).round(9).tolist()
        spikes = spikes.during(start, stop)
    return spikes


def bin_width(data: Any) -> float:
    """About a millisecond, in whole steps, since bins of unequal steps would fake a rhythm."""
    step = float(getattr(data, "attrs", {}).get("dt") or RATE_BIN)
    return step * math.ceil(RATE_BIN / step - 1e-6)


def population_rates(data: Any, window: Interval | None = None, width: float = 0) -> xr.DataArray:
    """The rate of each population's average cell, over ([population,] [trial,] time)."""
    spikes, width = observed_spikes(data, None, window), width or bin_width(data)
    parts = spikes_by_population(spikes, data)
    rates = {name: mean_rate(own, width) for name, own in parts.items()}
    return over_populations(rates).rename("Rate")


def spikes_by_population(spikes: Spikes, source: Any) -> dict[str, Spikes]:
    return {
        name: spikes if part.size == spikes.cells.size else select_spikes(spikes, part.cell.values)
        for name, _, part in by_population(spikes.cells, source)
    }


def mean_rate(spikes: Spikes, width: float) -> xr.DataArray:
    return with_units(count(spikes, width, "mean") / width, "Hz")


def over_populations(parts: dict[str, xr.DataArray]) -> xr.DataArray:
    """Undo `by_population` for results that no longer list the cells."""
    if list(parts) == [""]:
        return parts[""]
    return xr.concat(list(parts.values()), xr.DataArray(list(parts), dims="population"))


def _evenly_sampled(data: Any) -> Any:
    """A monitor that was paused leaves a gap, and one whose step changed gets the finest."""
    names = trace_names(data) if isinstance(data, xr.Dataset) else []
    for dim in {"time", *(f"{name}_time" for name in names)} & set(data.indexes if names else ()):
        steps = np.diff(times := data[dim].values)
        if "model" in data.attrs and steps.size > 1 and steps.max() > 1.001 * steps.min() > 0:
            usual = steps[1:][np.isclose(steps[1:], steps[:-1], atol=0)].max(initial=steps.min())
            even = np.linspace(times[0], times[-1], round(steps.sum() / steps.min()) + 1)
            data = data.reindex({dim: even}, method="nearest", tolerance=0.501 * usual)
    return data


def named_signal(
    data: Any, dt: Time | None, variable: str | None = None, window: Interval | None = None
) -> xr.DataArray:
    """A trace under its own name, or for spikes alone the rate of each population."""
    if variable is None and not holds_signal(data, dt):
        return population_rates(data, window)
    signal = as_signal(_evenly_sampled(data), dt, variable=variable)
    if isinstance(data, xr.Dataset):
        names = trace_names(data)
        variable = variable or (names[0] if len(names) == 1 else data.main_trace)
        if "cell" in signal.dims and "cell" in data.dims and signal.cell.isin(data.cell).all():
            # A trace of a few cells has an axis of its own, without their labels.
            signal = signal.assign_coords(data.cell.sel(cell=signal.cell.values).coords)
    elif isinstance(data, brian2.StateMonitor):
        variable = variable or data.record_variables[0]
    name = variable or getattr(data, "name", None) or "Signal"
    return (signal if window is None else crop(signal, window)).rename(name)


def segment_of(signal: xr.DataArray, seconds: float, pieces: int = 1) -> float:
    """Whole samples that last about `seconds`, or less if `pieces` of them would not fit."""
    step = spacing(signal)
    return step * max(2, min(round(seconds / step), longest_segment(signal) // pieces))


def longest_segment(signal: xr.DataArray) -> int:
    """The most samples for which one of a row of half-overlapping segments holds no gap."""
    if not has_gaps(signal):
        return signal.sizes["time"]
    gaps = np.flatnonzero(signal.pad(time=1).isnull().transpose(..., "time"))
    return 2 * (int(np.diff(gaps).max()) - 1) // 3


def mean_over_others(array: xr.DataArray, *kept: str) -> xr.DataArray:
    return array.mean([dim for dim in array.dims if dim not in kept], keep_attrs=True)
