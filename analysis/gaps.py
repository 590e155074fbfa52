"""Arithmetic on signals along their last axis, in which NaN marks time that was not observed."""

from typing import Any

import numpy as np

from .limits import MAX_SAMPLES, require_at_most


def has_gaps(*signals: Any) -> bool:
    return any(np.isnan(np.asarray(each).min(initial=0)) for each in signals)


def jointly(x: Any, y: Any) -> tuple[Any, Any]:
    """Leave out of each of two signals what was not observed of the other."""
    if not has_gaps(x, y):
        return x, y
    if isinstance(x, np.ndarray):  # Each pair gets a copy of its two signals.
        size, advice = np.broadcast(x, y).size, "Choose fewer pairs"
        require_at_most(size, MAX_SAMPLES, "samples over all pairs with gaps", advice)
    return x + 0 * y, y + 0 * x


def ratio(total: Any, count: Any) -> np.ndarray:
    """A quotient that is NaN where nothing was counted."""
    return total / np.where(count > 0, count, np.nan)


def observed_share(values: np.ndarray) -> np.ndarray:
    return np.isfinite(values).mean(axis=-1, keepdims=True)


def observed_mean(values: np.ndarray) -> np.ndarray:
    return ratio(np.nan_to_num(values).mean(axis=-1, keepdims=True), observed_share(values))


def centred(values: np.ndarray, gap: float = 0.0) -> np.ndarray:
    """Subtract the mean, leaving exact zeros for a constant signal.

    A gap gets the value `gap`, by default one that adds to no sum. A row that was never observed
    stays NaN.
    """
    # The mean of equal numbers may be off by rounding, so first move one of them to zero.
    deviations = np.subtract(values, values[..., :1], order="C")
    mean = deviations.mean(axis=-1, keepdims=True)
    if has_gaps(mean):
        deviations = values - np.fmin.reduce(values, axis=-1, keepdims=True)
        mean = observed_mean(deviations)
        return np.where(np.isnan(values), gap + 0 * mean, deviations - mean)
    deviations -= mean
    return deviations


def bridged(values: np.ndarray) -> np.ndarray:
    """Draw a straight line across each gap, since a step would make a filter ring."""

    def bridge(row: np.ndarray) -> np.ndarray:
        seen = np.flatnonzero(np.isfinite(row))
        return np.interp(np.arange(row.size), seen, row[seen]) if seen.size else row

    return np.apply_along_axis(bridge, -1, values) if has_gaps(values) else values
