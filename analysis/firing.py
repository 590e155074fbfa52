"""How fast and how regularly cells fire."""

from typing import Any

import numpy as np
import xarray as xr

from .grid import in_window
from .inputs import SpikesLike, select_spikes
from .units import Interval


def firing_rates(
    spikes: SpikesLike, *, cells: Any = None, window: Interval | None = None
) -> xr.DataArray:
    """Return spikes per second over ([trial,] cell), counting start <= time < stop.

    >>> firing_rates([[0.1, 0.2], []], window=(0, 0.5)).values
    array([4., 0.])
    """
    chosen = select_spikes(spikes, cells, window)
    start, stop = chosen.span()
    trains = chosen.train[in_window(chosen.time, start, stop)]
    return chosen.per_train(
        np.bincount(trains, minlength=chosen.layout.size) / (stop - start), "Hz"
    )


def spike_times(
    spikes: SpikesLike, *, cell: int | None = None, window: Interval | None = None
) -> xr.DataArray:
    """Return the sorted spike times of one cell in one trial, in seconds, over `spike`.

    Choose the trial of a recording with `recording.sel(trial=...)`.

    >>> spike_times([[0.5], [0.3, 0.1]], cell=1).values
    array([0.1, 0.3])
    """
    chosen = select_spikes(spikes, cell, window)
    if chosen.layout.size != 1:
        raise ValueError(f"choose one cell and one trial; there are {dict(chosen.layout.sizes)}")
    return xr.DataArray(np.sort(chosen.time), dims="spike", attrs={"units": "s"})


def instantaneous_frequency(
    spikes: SpikesLike, *, cell: int | None = None, window: Interval | None = None
) -> xr.DataArray:
    """Return 1 / interval for one cell, in hertz, at the `time` of the spike that ends it.

    Fewer than two spikes give an empty result.

    >>> instantaneous_frequency([0.0, 0.25, 0.75]).values
    array([4., 2.])
    """
    times = spike_times(spikes, cell=cell, window=window).values
    intervals = np.diff(times)
    if (intervals == 0).any():
        raise ValueError("two spikes of one cell coincide, so their frequency is infinite")
    time = xr.Variable("time", times[1:], {"units": "s"})
    return xr.DataArray(1 / intervals, {"time": time}, "time", attrs={"units": "Hz"})


def interval_cv(
    spikes: SpikesLike, *, cells: Any = None, window: Interval | None = None
) -> xr.DataArray:
    """Return each cell's SD of intervals (dividing by n) over their mean.

    The intervals of all trials are pooled, and none spans two trials. A cell with fewer than two
    intervals gives NaN.

    >>> float(interval_cv([0, 1, 4]))
    0.5
    """
    chosen = select_spikes(spikes, cells, window)
    order = np.lexsort((chosen.time, chosen.train))
    train = chosen.train[order]
    consecutive = np.diff(train) == 0
    intervals = np.diff(chosen.time[order])[consecutive]

    layout = chosen.cells
    cell = train[1:][consecutive] % layout.size
    count = np.bincount(cell, minlength=layout.size)
    with np.errstate(invalid="ignore"):
        mean = np.bincount(cell, intervals, layout.size) / count
        variance = np.bincount(cell, (intervals - mean[cell]) ** 2, layout.size) / count
        cv = np.where(count >= 2, np.sqrt(variance) / mean, np.nan)
    return chosen._replace(layout=layout).per_train(cv, "1")
