"""How fast and how regularly cells fire."""

from typing import Any

import numpy as np
import xarray as xr

from .gaps import ratio
from .inputs import Spikes, SpikesLike, select_spikes
from .units import Interval


def firing_rates(
    spikes: SpikesLike, *, cells: Any = None, window: Interval | None = None
) -> xr.DataArray:
    """Return spikes per second over ([trial,] cell), counting start <= time < stop.

    Only the time in which a cell was observed counts. Where there is none, the rate is NaN.

    >>> firing_rates([[0.1, 0.2], []], window=(0, 0.5)).values
    array([4., 0.])
    """
    chosen = select_spikes(spikes, cells, window)
    counts, seconds = counts_and_durations(chosen)
    return chosen.per_train(ratio(counts, seconds), "Hz")


def counts_and_durations(spikes: Spikes) -> tuple[np.ndarray, np.ndarray]:
    """For each train, the number of spikes while it was observed, and the length of that time."""
    (start, stop), trains = spikes.span(), spikes.layout.size
    spikes = spikes.during(start, stop)
    return np.bincount(spikes.train, minlength=trains), stop - start - spikes.gaps.lengths(trains)


def spike_times(
    spikes: SpikesLike, *, cell: int | None = None, window: Interval | None = None
) -> xr.DataArray:
    """Return the sorted spike times of one cell in one trial, in seconds, over `spike`.

    Choose the trial of a recording with `recording.sel(trial=...)`.

    >>> spike_times([[0.5], [0.3, 0.1]], cell=1).values
    array([0.1, 0.3])
    """
    chosen = _one_train(spikes, cell, window)
    return xr.DataArray(np.sort(chosen.time), dims="spike", attrs={"units": "s"})


def instantaneous_frequency(
    spikes: SpikesLike, *, cell: int | None = None, window: Interval | None = None
) -> xr.DataArray:
    """Return 1 / interval for one cell, in hertz, at the `time` of the spike that ends it.

    Fewer than two spikes give an empty result. No interval spans time that was not observed.

    >>> instantaneous_frequency([0.0, 0.25, 0.75]).values
    array([4., 2.])
    """
    _, ends, intervals = _intervals(_one_train(spikes, cell, window))
    if (intervals == 0).any():
        raise ValueError("two spikes of one cell coincide, so their frequency is infinite")
    time = xr.Variable("time", ends, {"units": "s"})
    return xr.DataArray(1 / intervals, {"time": time}, "time", attrs={"units": "Hz"})


def interval_cv(
    spikes: SpikesLike, *, cells: Any = None, window: Interval | None = None
) -> xr.DataArray:
    """Return each cell's SD of intervals (dividing by n) over their mean.

    The intervals of all trials are pooled, and none spans two trials or time that was not observed.
    A cell with fewer than two intervals gives NaN.

    >>> float(interval_cv([0, 1, 4]))
    0.5
    """
    chosen = select_spikes(spikes, cells, window)
    train, _, intervals = _intervals(chosen)
    layout = chosen.cells
    cell = train % layout.size
    count = np.bincount(cell, minlength=layout.size)
    with np.errstate(invalid="ignore"):
        mean = np.bincount(cell, intervals, layout.size) / count
        variance = np.bincount(cell, (intervals - mean[cell]) ** 2, layout.size) / count
        cv = np.where(count >= 2, np.sqrt(variance) / mean, np.nan)
    return chosen._replace(layout=layout).per_train(cv, "1")


def _one_train(spikes: SpikesLike, cell: int | None, window: Interval | None) -> Spikes:
    chosen = select_spikes(spikes, cell, window)
    if chosen.layout.size != 1:
        raise ValueError(f"choose one cell and one trial; there are {dict(chosen.layout.sizes)}")
    return chosen


def _intervals(spikes: Spikes) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The train, end and length of each interval between spikes that was observed throughout."""
    order = np.lexsort((spikes.time, spikes.train))
    train, time = spikes.train[order], spikes.time[order]
    is_whole = np.diff(train) == 0
    if spikes.gaps.train.size:
        is_whole &= np.diff(spikes.gaps.edges_before(train, time)) == 0
    return train[1:][is_whole], time[1:][is_whole], np.diff(time)[is_whole]
