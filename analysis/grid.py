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
    """Mark the times with start <= time < stop."""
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
    """Convert a length of time to a number of samples, refusing to round it."""
    seconds = positive(length, "s", name)
    steps = round(seconds / dt)
    if not np.isclose(steps * dt, seconds, rtol=1e-6, atol=0):
        raise ValueError(f"{name} ({seconds:g} s) must be a whole number of samples of {dt:g} s")
    return steps


def axis(dim: str, values: np.ndarray) -> xr.Variable:
    """Make a coordinate, rounded so that `.sel(lag=0.003)` finds 3 x 0.001."""
    return xr.Variable(dim, np.round(values, 12), {"units": AXIS_UNITS[dim]})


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
