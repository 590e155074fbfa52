"""Synchrony as the mean zero-lag correlation over pairs of cells or columns."""

from collections.abc import Callable

import numpy as np
import xarray as xr

from .gaps import has_gaps, ratio
from .grid import axis, spacing, whole_steps
from .inputs import SignalLike, as_pair, as_signal, channel_dimension, without_labels
from .signals import dot, samples_in, standardised
from .units import Time, with_units


def zero_lag_synchrony(
    signal: SignalLike, *, other: SignalLike | None = None, dt: Time | None = None
) -> xr.DataArray:
    """Return Li's k: the mean Pearson correlation over all pairs of different cells or columns.

    With `other`, each pair has one member in `signal` and one in `other`. A pair with a constant
    member counts as 0. Each pair is correlated over the time in which both were observed.

    >>> three_cells = [[1, 2, 0], [0, 0, 1]]  # the pairs correlate by 1, -1 and -1
    >>> round(float(zero_lag_synchrony(three_cells, dt=1)), 3)
    -0.333
    """
    groups = _groups(signal, other, dt)
    return _apply(_pair_by_pair if has_gaps(*groups) else _mean_correlation, groups, [])


def sliding_synchrony(
    signal: SignalLike,
    length: Time,
    *,
    other: SignalLike | None = None,
    step: Time | None = None,
    dt: Time | None = None,
) -> xr.DataArray:
    """Return Li's ik(t): `zero_lag_synchrony` over the samples from t - length to just before t.

    The window advances by `step`, by default a twentieth of its length in whole samples.

    >>> ik = sliding_synchrony([[0, 0], [1, 1], [0, 2]], length=2, dt=1)
    >>> ik.time.values, ik.values.round(3)
    (array([2., 3.]), array([ 1., -1.]))
    """
    groups = _groups(signal, other, dt)
    first, dt = groups[0], spacing(groups[0])
    samples = samples_in(first, length, "length")
    stride = max(1, samples // 20) if step is None else whole_steps(step, dt, "step")
    ends = np.arange(samples, first.sizes["time"] + 1, stride)
    measure = _pair_by_pair if has_gaps(*groups) else _mean_correlation

    def slide(*arrays: np.ndarray) -> np.ndarray:
        windows = ([values[..., end - samples : end] for values in arrays] for end in ends)
        return np.stack([measure(*window) for window in windows], axis=-1)

    result = _apply(slide, groups, ["time"])
    return result.assign_coords(time=axis("time", first.time.values[0] + ends * dt))


def _groups(signal: SignalLike, other: SignalLike | None, dt: Time | None) -> list[xr.DataArray]:
    """Read one or two groups, whose members lie along `member_0` and `member_1`."""
    groups = []
    for number, data in enumerate([signal] if other is None else [signal, other]):
        group = as_signal(data, dt)
        channel = channel_dimension(group)
        if group.sizes[channel] < (2 if other is None else 1):
            raise ValueError(f"synchrony needs at least two {channel}s")
        groups.append(without_labels(group, channel).rename({channel: f"member_{number}"}))
    return groups if other is None else list(as_pair(groups[0], groups[1], dt))


def _apply(measure: Callable, groups: list[xr.DataArray], dims: list[str]) -> xr.DataArray:
    result = xr.apply_ufunc(
        measure,
        *groups,
        input_core_dims=[[f"member_{number}", "time"] for number in range(len(groups))],
        output_core_dims=[dims],
        exclude_dims={"time"},
    )
    return with_units(result, "1")


def _mean_correlation(group: np.ndarray, other: np.ndarray | None = None) -> np.ndarray:
    """Average over pairs without listing them: the dot product of two sums holds every pair."""
    z, count = standardised(group), group.shape[-2]
    total = z.sum(axis=-2)
    if other is not None:
        return dot(total / count, standardised(other).mean(axis=-2)).clip(-1, 1)
    with_itself = dot(z, z).sum(axis=-1)
    return ((dot(total, total) - with_itself) / (count * (count - 1))).clip(-1, 1)


def _pair_by_pair(group: np.ndarray, other: np.ndarray | None = None) -> np.ndarray:
    """With gaps, each pair has its own samples, and so its own means and variances."""
    pair = group, group if other is None else other
    x, y = (np.nan_to_num(standardised(each)) for each in pair)
    x_seen, y_seen = (np.isfinite(each).astype(float) for each in pair)
    count, x_sum, y_sum = x_seen @ y_seen.mT, x @ y_seen.mT, x_seen @ y.mT
    x_spread = x**2 @ y_seen.mT - ratio(x_sum**2, count)
    y_spread = x_seen @ (y**2).mT - ratio(y_sum**2, count)
    scale = np.where(np.minimum(x_spread, y_spread) > 1e-12, x_spread * y_spread, np.inf)
    r = (x @ y.mT - ratio(x_sum * y_sum, count)) / np.sqrt(scale)
    counts = (count > 1) & (other is not None or ~np.eye(group.shape[-2], dtype=bool))
    return ratio(r.sum(axis=(-2, -1), where=counts), counts.sum(axis=(-2, -1))).clip(-1, 1)
