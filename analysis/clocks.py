"""Notice the clock that timed some spikes, where it would pass for synchrony."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import scipy

from .trains import Spikes

_MOST_TICKS = 20  # per bin. A faster clock fills all bins nearly alike.
_FEWEST_INTERVALS, _MOST_INTERVALS = 16, 5000
_HARMLESS = 0.25  # SDs by which a clock may move a count of the correlogram
_CERTAIN = 0.99  # the mean cosine of the intervals' phases, beyond what a rhythm reaches


class Clock(NamedTuple):
    period: float
    is_certain: bool  # and cannot be a rhythm to which the cells lock
    is_exact: bool  # and not blurred, as by times that were rounded afterwards


def check_clock(cells: Sequence[Spikes], width: float, count: float, is_rhythm: bool) -> None:
    """Refuse a clock that biases a correlogram with about `count` pairs in a bin of `width`.

    Bins that hold more ticks hold more spikes of both cells. That raises the count at some lags
    by the variance of the ticks per bin over their squared mean.
    """
    for clock in _clocks(np.concatenate([_intervals(each) for each in cells]), width):
        if is_rhythm and not clock.is_certain:
            return
        ticks = width / clock.period
        variance = ticks % 1 * (1 - ticks % 1)
        if not clock.is_exact:  # A tick on the edge of a bin then falls on either side.
            variance = max(variance, min(ticks, 1) / 4)
        if variance / ticks**2 * np.sqrt(count) > _HARMLESS:
            rate = f"{1 / clock.period:.{9 if clock.is_exact else 4}g}"
            advice = f"make bin_width a multiple of 1 / {rate} s"
            if not clock.is_exact:
                advice = f"give each time as its tick's number over the rate, and {advice}"
            if not clock.is_certain:
                raise ValueError(
                    f"the intervals between spikes cluster at multiples of {clock.period:.3g} s. "
                    f"If that is the clock that timed them, {advice}. If it is the cells' own "
                    "rhythm, give rhythm=True"
                )
            raise ValueError(
                f"the spikes lie on the grid of a clock of {rate} Hz, which would pass for fine "
                f"timing: {advice}"
            )
        if clock.is_exact:
            return


def _intervals(spikes: Spikes) -> np.ndarray:
    """Intervals show a clock even if it drifts, or has another phase in each cell or trial."""
    order = np.lexsort((spikes.time, spikes.train))
    intervals = np.diff(spikes.time[order])[np.diff(spikes.train[order]) == 0]
    return intervals[intervals > 1e-9]


def _clocks(intervals: np.ndarray, width: float) -> Iterator[Clock]:
    """The periods, longest first, of which the intervals are multiples more than by chance."""
    step = width / _MOST_TICKS / 8
    intervals = intervals[intervals < 2**20 * step]
    intervals = intervals[:: intervals.size // _MOST_INTERVALS + 1]
    if intervals.size < _FEWEST_INTERVALS:
        return
    intervals = intervals[intervals <= np.quantile(intervals, 0.9)]  # The longest cost the most.
    histogram = np.bincount(np.rint(intervals / step).astype(int))
    size = scipy.fft.next_fast_len(8 * histogram.size, real=True)
    fits, rates = scipy.fft.rfft(histogram, size).real, scipy.fft.rfftfreq(size, step)
    is_possible = (rates > 0.6 / np.quantile(intervals, 0.01)) & (rates < _MOST_TICKS / width)
    needed = np.clip(4.5 / np.sqrt(intervals.size), 0.5, _CERTAIN)
    peaks, _ = scipy.signal.find_peaks(fits / intervals.size, 0.8 * needed)
    for rate in rates[peaks[is_possible[peaks]]][:200]:
        ticks = np.rint(intervals * rate)
        period = ticks @ intervals / (ticks @ ticks)
        errors = intervals - ticks * period
        fit = np.cos(2 * np.pi * errors / period).mean()
        # Cells that just fire regularly have only one or two kinds of interval.
        shares = np.sort(np.unique(ticks, return_counts=True)[1]) / ticks.size
        if fit >= needed and shares[:-2].sum() > (0 if fit >= _CERTAIN else 0.1):
            worst = np.abs(errors).max()
            is_rounded = worst <= 1.1 * _last_digit(intervals) < period / 3
            yield Clock(period, bool(fit >= _CERTAIN or is_rounded), bool(worst < 2e-9))


def _last_digit(times: np.ndarray) -> float:
    """The power of ten to which times were rounded, or 0."""
    steps = (10.0**-digits for digits in range(1, 6))
    return next((s for s in steps if np.abs(times - s * np.rint(times / s)).max() < 2e-9), 0.0)
