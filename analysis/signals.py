"""Cut, rearrange and smooth signals."""

import numpy as np
import scipy
import xarray as xr
from numpy.lib.stride_tricks import sliding_window_view

from .gaps import centred, has_gaps, ratio
from .grid import AXIS_UNITS, axis, in_window, slack, spacing, whole_steps
from .inputs import SignalLike, as_curve, as_signal, without_labels
from .recordings import time_covered
from .units import Frequency, Interval, Time, interval, positive

_BLOCK = 8192


def crop(signal: SignalLike, window: Interval, *, dt: Time | None = None) -> xr.DataArray:
    """Keep the samples with start <= time < stop. The window must lie within the signal.

    >>> crop([0, 1, 2, 3, 4], (0.1, 0.3), dt=0.1).values
    array([1., 2.])
    """
    signal = as_signal(signal, dt)
    start, stop = interval(window, "s", "window")
    first, end = time_covered(signal)
    if start + slack(start) < first or stop - slack(stop) > end:
        raise ValueError(f"window must lie within the signal's {first:g} to {end:g} s")
    return signal.isel(time=in_window(signal.time.values, start, stop))


def split(
    signal: SignalLike, length: Time, *, dim: str = "window", dt: Time | None = None
) -> xr.DataArray:
    """Cut a signal into consecutive pieces, along a new first dimension `dim`.

    `dim` is labelled with each piece's start, `time` restarts at 0 in each piece, and an
    incomplete last piece is dropped. Use `dim="trial"` for the periods of a repeated stimulus.

    >>> split([0, 1, 2, 3, 4], 0.2, dt=0.1).values
    array([[0., 1.],
           [2., 3.]])
    """
    signal = as_signal(signal, dt)
    if dim in signal.dims or dim in signal.coords:
        raise ValueError(f"the signal already has a {dim}: give the pieces another dim")
    samples, position = samples_in(signal, length, "length"), signal.dims.index("time")
    # Each piece starts at the sample nearest its own start, so that rounding does not add up.
    period = positive(length, "s", "length") / spacing(signal)
    starts = np.rint(np.arange(signal.sizes["time"] / period) * period).astype(int)
    starts = starts[starts + samples <= signal.sizes["time"]]
    pieces = sliding_window_view(np.moveaxis(signal.values, position, 0), samples, 0)[starts]
    coords = {
        **without_labels(signal, "time").coords,
        dim: xr.Variable(dim, signal.time.values[starts], {"units": "s"}),
        "time": axis("time", np.arange(samples) * spacing(signal)),
    }
    values = np.moveaxis(pieces, -1, position + 1).copy()
    return xr.DataArray(values, coords, (dim, *signal.dims), attrs=signal.attrs)


def shuffle_trials(signal: SignalLike, shift: int = 1, *, dt: Time | None = None) -> xr.DataArray:
    """Put trial k - shift in the place of trial k, wrapping round.

    Correlating one signal with another's shuffled trials leaves only what the stimulus locks.

    >>> shuffle_trials(split([0, 0, 1, 1, 2, 2], 2, dim="trial", dt=1)).values[:, 0]
    array([2., 0., 1.])
    """
    signal = as_signal(signal, dt)
    trials = signal.sizes.get("trial", 1)
    if shift % trials == 0:
        raise ValueError(f"shifting {trials} trial(s) by {shift} would pair each with itself")
    return signal.roll(trial=shift)


def delay_embedding(
    signal: SignalLike, lag: Time, dimensions: int = 2, *, dt: Time | None = None
) -> xr.DataArray:
    """Return x(t), x(t - lag), x(t - 2 lag), ... along a new first dimension `delay` (seconds).

    Only the times at which every delayed value exists are kept.

    >>> now, before = delay_embedding([0, 1, 2, 3], lag=2, dt=1)
    >>> now.values, before.values
    (array([2., 3.]), array([0., 1.]))
    """
    signal = as_signal(signal, dt)
    if dimensions < 1:
        raise ValueError(f"dimensions must be at least 1, not {dimensions}")
    shifts = whole_steps(lag, spacing(signal), "lag") * np.arange(dimensions)
    if shifts[-1] >= signal.sizes["time"]:
        raise ValueError("the longest delay must be shorter than the signal")
    copies = [signal.shift(time=shift).isel(time=slice(shifts[-1], None)) for shift in shifts]
    delays = xr.Variable("delay", np.round(shifts * spacing(signal), 12), {"units": "s"})
    return xr.concat(copies, "delay").assign_coords(delay=delays)


def smooth(curve: SignalLike, sigma: Time | Frequency, *, dt: Time | None = None) -> xr.DataArray:
    """Convolve a correlogram, a spectrum or a signal with a Gaussian of unit area.

    `sigma` is its SD along `lag`, `frequency` or `time`. The curve is mirrored at its ends.
    A gap stays one, and beside it the observed values make the average.

    >>> smooth([0, 0, 0, 1, 0, 0, 0], sigma=1, dt=1).values.round(2)
    array([0.  , 0.05, 0.24, 0.4 , 0.24, 0.05, 0.  ])
    """
    dims = curve.dims if isinstance(curve, xr.DataArray) else ()
    dim = next((name for name in ("lag", "frequency") if name in dims), "time")
    curve = as_signal(curve, dt) if dim == "time" else as_curve(curve, dim, "curve")
    samples = positive(sigma, AXIS_UNITS[dim], "sigma") / spacing(curve, dim)

    def blurred(values: np.ndarray) -> np.ndarray:
        return scipy.ndimage.gaussian_filter1d(values, samples, curve.get_axis_num(dim))

    if not has_gaps(curve):
        return curve.copy(data=blurred(curve.values))
    seen = curve.notnull().values.astype(float)
    return curve.copy(data=ratio(blurred(curve.fillna(0).values), seen * blurred(seen)))


def samples_in(signal: xr.DataArray, length: Time, name: str) -> int:
    """Count the samples in a stretch of the signal, which must fit and hold at least two."""
    dt, available = spacing(signal), signal.sizes["time"]
    samples = whole_steps(length, dt, name)
    if not 2 <= samples <= available:
        raise ValueError(f"{name} must be from {2 * dt:g} s to the signal's {available * dt:g} s")
    return samples


def dot(x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """`np.vecdot`, in blocks.

    OpenBLAS gives a product of over 10,000 terms to threads, which crawl when the cores are busy.
    """
    total = np.vecdot(x[..., :_BLOCK], y[..., :_BLOCK])
    for start in range(_BLOCK, x.shape[-1], _BLOCK):
        total += np.vecdot(x[..., start : start + _BLOCK], y[..., start : start + _BLOCK])
    return total


def standardised(values: np.ndarray) -> np.ndarray:
    """Scale to mean 0 and length 1 along the last axis, so that dot products are correlations."""
    deviations = centred(values)
    length = np.sqrt(dot(deviations, deviations))[..., None]
    deviations /= np.where(length > 0, length, 1)
    return deviations
