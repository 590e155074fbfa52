"""Evenly spaced axes. All rounding at the edges of bins, windows and bands happens here."""

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from .units import Interval, Time, in_si, interval, positive

AXIS_UNITS = {"time": "s", "lag": "s", "frequency": "Hz"}


def slack(values: ArrayLike) -> np.ndarray:
    """Return how far a value may miss an edge and still count as lying on it.

    A nanosecond is far below any time step, yet far above the rounding error that remains
    after a trial's start is subtracted. The second term matters only for huge values.
    """
    return 1e-9 + 4 * np.spacing(np.abs(values))


def bin_index(times: ArrayLike, start: float, width: float) -> np.ndarray:
    """Return for each time the k with start + k width <= time < start + (k + 1) width.

    >>> int(0.3 / 0.1), int(bin_index(0.3, 0, 0.1))
    (2, 3)
    """
    return np.floor((np.subtract(times, start) + slack(times)) / width).astype(np.int64)


def in_window(times: np.ndarray, start: float, stop: float) -> np.ndarray:
    nudged = times + slack(times)
    return (start <= nudged) & (nudged < stop)


def in_band(frequencies: np.ndarray, band: Interval | None, name: str = "band") -> np.ndarray:
    """Mark the frequencies with low <= frequency <= high, or all if there is no band."""
    low, high = (-np.inf, np.inf) if band is None else interval(band, "Hz", name)
    margin = slack(frequencies)
    inside = (low <= frequencies + margin) & (frequencies - margin <= high)
    if not inside.any():
        raise ValueError(f"{name} from {low:g} to {high:g} Hz holds no frequency of the spectrum")
    return inside


def whole_steps(length: Time, dt: float, name: str) -> int:
    """Convert a length of time to the nearest number of samples, which must be within 3 %."""
    seconds = positive(length, "s", name)
    steps = round(seconds / dt)
    if abs(steps * dt - seconds) > 0.03 * seconds:
        raise ValueError(
            f"{name} ({seconds:g} s) must be a whole number of samples of {dt:g} s, or nearly: "
            f"try {max(steps, 1) * dt:.6g} s"
        )
    return steps


def axis(dim: str, values: np.ndarray) -> xr.Variable:
    """Make a coordinate, rounded so that `.sel(lag=0.003)` finds 3 x 0.001."""
    return xr.Variable(dim, np.round(values, 12), {"units": AXIS_UNITS[dim]})


def with_si_axis(array: xr.DataArray, dim: str) -> xr.DataArray:
    """Convert a coordinate that has another unit, such as ms, or only single precision."""
    given = array.coords.variables[dim]
    is_single = given.dtype.kind == "f" and given.dtype.itemsize <= 4
    is_si = given.attrs.get("units", AXIS_UNITS[dim]) == AXIS_UNITS[dim] and given.dtype.kind != "m"
    if is_si and not is_single:
        return array
    values = in_si(array[dim], AXIS_UNITS[dim], f"the {dim} coordinate")
    if is_single and (even := evened(values)) is not None:
        values = even
    return array.assign_coords({dim: axis(dim, values)})


def evened(times: np.ndarray) -> np.ndarray | None:
    """Return the even axis of which `times` are the rounded values, or None if there is none.

    A missing sample puts some time half a step or more from the line, and rounding less.

    >>> 1 / np.diff(evened(np.round(np.arange(100) / 600, 4))[:2])
    array([600.])
    """
    if times.size < 2 or not np.isfinite(times).all():
        return None
    count = np.arange(times.size)
    centred = count - count.mean()
    step = centred @ (times - times[0]) / (centred @ centred)
    scatter = np.ptp(times - step * count)
    if not step > 0 or scatter > 0.65 * step or (np.abs(np.diff(times) - step) > 0.45 * step).any():
        return None
    # Prefer the roundest step or rate that the data cannot tell from the fitted one.
    drift = scatter / 2 + 4 * np.spacing(np.abs(times).max())
    for digits in range(1, 13):
        for tidy in (float(f"{step:.{digits}g}"), 1 / float(f"{1 / step:.{digits}g}")):
            if abs(tidy - step) * count[-1] <= drift:
                return times[0] + tidy * count
    return times[0] + step * count


def spacing(array: xr.DataArray, dim: str = "time") -> float:
    """Return the step of an evenly spaced coordinate."""
    values = in_si(array[dim], AXIS_UNITS[dim], f"the {dim} coordinate")
    if values.size < 2:
        raise ValueError(f"at least two samples over {dim} are needed, not {values.size}")
    step = (values[-1] - values[0]) / (values.size - 1)
    if step <= 0 or (np.abs(np.diff(values) - step) > 1e-6 * step + slack(values[1:])).any():
        raise ValueError(f"the {dim} coordinate must increase in even steps")
    # Recover a round step from rounding error, so that a late start changes no result.
    tidy = float(f"{step:.6g}")
    error = 4 * np.spacing(np.abs(values).max()) / (values.size - 1)
    return tidy if abs(tidy - step) <= error else float(step)
