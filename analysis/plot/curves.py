"""Spectra and correlograms."""

from typing import Any

import xarray as xr
from matplotlib.axes import Axes

from .. import correlation
from ..grid import in_band, spacing
from ..inputs import SignalLike, as_curve
from ..spectra import power_spectrum
from ..units import Interval, Time, units_of
from .canvas import add_key, axes_or_new, label
from .colors import BLUE, GREY
from .populations import by_population, mean_over_others, named_signal, segment_of

BAND = (0, 200)  # hertz
MOST_CURVES = 30


def spectrum(
    signal: SignalLike,
    segment: Time | None = None,
    *,
    variable: str | None = None,
    band: Interval | None = None,
    dt: Time | None = None,
    key: bool = True,
    ax: Axes | None = None,
    **line: Any,
) -> Axes:
    """Draw a spectrum, averaged over trials and over the cells of each population.

    `signal` is a spectrum, or else a signal or spikes, whose `power_spectrum` is taken in segments
    of `segment` (0.5 s, if that fits) and shown up to 200 Hz. `band` shows other frequencies.
    `line` goes to Matplotlib's `plot`.
    """
    if _lies_along(signal, "frequency"):
        power = as_curve(signal, "frequency", "spectrum")
    else:
        trace = named_signal(signal, dt, variable)
        power = power_spectrum(trace, segment_of(trace, 0.5) if segment is None else segment)
        band = BAND if band is None else band
    power = power.isel(frequency=in_band(power.frequency.values, band))

    ax = axes_or_new(ax)
    parts = list(by_population(power, signal))
    for _, color, part in parts:
        ax.plot(power.frequency, mean_over_others(part, "frequency"), **{"color": color, **line})
    ax.set(xlabel="Frequency (Hz)", ylabel=label("Power", units_of(power)))
    ax.margins(x=0)
    if key and "color" not in line:
        add_key(ax, {name: color for name, color, _ in parts})
    return ax


def correlogram(
    first: SignalLike,
    second: SignalLike | None = None,
    max_lag: Time | None = None,
    *,
    dt: Time | None = None,
    ax: Axes | None = None,
    **line: Any,
) -> Axes:
    """Draw a correlogram's mean over all but `lag`, and behind it up to thirty single curves.

    `first` is a correlogram, or else a signal, which is correlated with `second` or with itself
    up to `max_lag` (50 ms, if that fits). `line` goes to Matplotlib's `plot`, for the mean.
    """
    if _lies_along(first, "lag"):
        curves = as_curve(first, "lag", "correlogram")
    else:
        one = named_signal(first, dt)
        other = one if second is None else named_signal(second, dt)
        if max_lag is None:
            step = spacing(one)
            max_lag = min(max(0.05, 5 * step), (one.sizes["time"] - 1) * step)
        curves = correlation.correlogram(one, other, max_lag)

    ax = axes_or_new(ax)
    lag = 1000 * curves.lag.values
    line = {"color": BLUE, "linewidth": 1.3, **line}
    single = curves.transpose("lag", ...).values.reshape(lag.size, -1)
    if 1 < single.shape[1] <= MOST_CURVES:
        ax.plot(lag, single, color=line["color"], linewidth=0.6, alpha=0.22)
    ax.plot(lag, mean_over_others(curves, "lag"), **line)
    ax.axvline(0, color=GREY, linewidth=0.6, linestyle=":", zorder=0)
    ax.set(xlim=(lag[0], lag[-1]), xlabel="Lag (ms)")
    ax.set_ylabel(label("Correlation", units_of(curves)))
    return ax


def _lies_along(data: Any, dim: str) -> bool:
    return isinstance(data, xr.DataArray) and dim in data.dims
