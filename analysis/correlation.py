"""Correlograms. A positive lag always means that the second signal follows the first."""

import math
from typing import Any, Literal, get_args

import numpy as np
import xarray as xr
from numpy.lib.stride_tricks import sliding_window_view

from .gaps import has_gaps, jointly, ratio
from .grid import axis, bin_index, spacing
from .inputs import SignalLike, as_pair, as_signal, channel_dimension
from .limits import MAX_PRODUCTS, MAX_SAMPLES, require_at_most
from .peaks import correlogram_peak
from .signals import dot, standardised
from .units import Time, positive, unit_product, units_of, with_units

Normalisation = Literal["coefficient", "mean", "sum"]


def correlogram(
    first: SignalLike,
    second: SignalLike,
    max_lag: Time,
    *,
    normalisation: Normalisation = "coefficient",
    dt: Time | None = None,
) -> xr.DataArray:
    """Return the sum over t of first(t) second(t + lag), for |lag| <= max_lag, normalised.

    - "coefficient" standardises both signals and divides by their length. It lies in [-1, 1], is
      Pearson's r at lag 0, and is 0 if a signal is constant.
    - "mean" divides by the number of samples that overlap at each lag.
    - "sum" does not divide. For binned spikes it counts the coincidences.

    Only time in which both were observed counts. The first two allow at each lag for the samples
    that gaps take away, and a lag that has none left is NaN.

    A dimension that both signals have is paired element by element and kept, so `.mean("trial")`
    gives the trial average. Dimensions with different names give all pairs, as in
    `correlogram(left.rename(cell="left"), right.rename(cell="right"), ...)`.

    >>> c = correlogram([0, 1, 0, 0], [0, 0, 1, 0], max_lag=1, normalisation="sum", dt=1)
    >>> c.lag.values, c.values
    (array([-1.,  0.,  1.]), array([0., 0., 1.]))
    """
    if normalisation not in (known := get_args(Normalisation)):
        raise ValueError(f"normalisation must be one of {known}, not {normalisation!r}")
    first, second = as_pair(first, second, dt)
    step, samples = spacing(first), first.sizes["time"]
    reach = int(bin_index(positive(max_lag, "s", "max_lag"), 0, step))
    if not 1 <= reach < samples:
        raise ValueError(
            f"max_lag must be at least one sample ({step:g} s) "
            f"and shorter than the signals ({samples * step:g} s)"
        )
    others = {**first.sizes, **second.sizes, "time": 1}
    values, advice = math.prod(others.values()) * (2 * reach + 1), "Shorten max_lag or the signals"
    require_at_most(values, MAX_SAMPLES, "lags over all pairs", advice)
    require_at_most(values * samples, MAX_PRODUCTS, "products of two samples to sum", advice)
    shifts = np.arange(-reach, reach + 1)

    def correlate(x: np.ndarray, y: np.ndarray) -> np.ndarray:
        overlap = whole = samples - np.abs(shifts)
        if is_broken := has_gaps(x, y):
            x, y = jointly(x, y)
            seen = np.isfinite(x).astype(float)
            overlap = _lagged_sums(seen, seen, reach)
        if normalisation == "coefficient":
            sums = _lagged_sums(standardised(x), standardised(y), reach)
            if is_broken:
                sums *= ratio(seen.mean(axis=-1, keepdims=True) * whole, overlap)
            return sums.clip(-1, 1)
        if is_broken:
            x, y = np.nan_to_num(x), np.nan_to_num(y)
        sums = _lagged_sums(x, y, reach)
        return ratio(sums, overlap if normalisation == "mean" else overlap > 0)

    result = xr.apply_ufunc(
        correlate, first, second, input_core_dims=[["time"]] * 2, output_core_dims=[["lag"]]
    )
    scaled = normalisation == "coefficient"
    units = "1" if scaled else unit_product(units_of(first), units_of(second))
    return with_units(result.assign_coords(lag=axis("lag", shifts * step)), units)


def correlation_map(
    signal: SignalLike, reference: Any, max_lag: Time, *, dt: Time | None = None
) -> xr.Dataset:
    """Return the `correlogram_peak` of every cell against the cell numbered `reference`.

    `height` is the largest correlation coefficient. `position` is its lag, which is positive for
    a cell that follows the reference.

    >>> correlation_map(np.eye(5)[:, :3], reference=1, max_lag=2, dt=1).position.values
    array([-1.,  0.,  1.])
    """
    signal = as_signal(signal, dt)
    return correlogram_peak(correlogram(reference_channel(signal, reference), signal, max_lag))


def pearson_correlation(
    first: SignalLike, second: SignalLike, *, dt: Time | None = None
) -> xr.DataArray:
    """Return Pearson's r at zero lag, with all trials joined; 0 if a signal is constant.

    Other dimensions pair up as in `correlogram`.

    >>> round(float(pearson_correlation([1, 2, 3], [1, 3, 2], dt=1)), 3)
    0.5
    """
    first, second = as_pair(first, second, dt)
    joined = [dim for dim in ("trial", "time") if dim in first.dims and dim in second.dims]

    def correlate(*pair: np.ndarray) -> np.ndarray:
        x, y = (standardised(v.reshape(*v.shape[: -len(joined)], -1)) for v in jointly(*pair))
        return dot(x, y).clip(-1, 1)

    return with_units(xr.apply_ufunc(correlate, first, second, input_core_dims=[joined] * 2), "1")


def reference_channel(signal: xr.DataArray, reference: Any) -> xr.DataArray:
    dim = channel_dimension(signal)
    if np.ndim(reference) or reference not in signal[dim].values:
        raise ValueError(f"reference must be the label of one {dim}, not {reference!r}")
    return signal.sel({dim: reference}, drop=True)


def _lagged_sums(x: np.ndarray, y: np.ndarray, reach: int) -> np.ndarray:
    """Sum x[t] y[t + k] along the last axis, for k from -reach to reach.

    Each lag is a BLAS dot product on a view. Unlike an FFT, this keeps counts exact and needs
    no array of all pairs by all times.
    """
    samples = x.shape[-1]
    padded = np.zeros((*y.shape[:-1], samples + 2 * reach))
    padded[..., reach:-reach] = y
    shifted = sliding_window_view(padded, samples, axis=-1)
    return dot(np.ascontiguousarray(x)[..., None, :], shifted)
