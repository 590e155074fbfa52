"""The numbers behind the overview: the spectrum and correlogram of the spikes or of a trace."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import xarray as xr

from ..correlation import correlogram
from ..firing import counts_and_durations
from ..grid import spacing
from ..inputs import Spikes, select_spikes, trace_names
from ..limits import MAX_OVERVIEW_DAYS
from ..recordings import require_main_trace, time_covered
from ..signals import crop
from ..spectra import power_spectrum
from ..trains import Window
from ..units import Time
from .populations import (
    bin_width,
    by_population,
    holds_signal,
    longest_segment,
    mean_over_others,
    mean_rate,
    named_signal,
    observed_spikes,
    over_populations,
    population_rates,
    spikes_by_population,
)
from .sparse import Counts, rate_correlogram, rate_spectrum

MOST_VARIABLES = 3
SEGMENT, MAX_LAG = 1.0, 0.05  # seconds

Sides = dict[str, xr.DataArray]


class Activity(NamedTuple):
    """The spectrum of a trace or of the populations' rates, and the correlogram of two parts."""

    spectrum: xr.DataArray
    correlogram: xr.DataArray


@dataclass(frozen=True)
class Summary:
    """What an overview shows of a recording: time courses from `span`, and measures of `window`."""

    recording: Any
    spikes: Spikes | None
    signals: list[xr.DataArray]
    span: Window
    window: Window
    pair: Mapping[str, Any] | None

    @cached_property
    def activity(self) -> Activity:
        """That of the spikes, or else of the first trace."""
        if self.spikes is None:
            return self.of_trace(within(self.signals[0], self.window))
        return self._of_spikes(select_spikes(self.spikes, None, self.window))

    def of_trace(self, signal: xr.DataArray, sides: Sides | None = None) -> Activity:
        step, samples = spacing(signal), signal.sizes["time"]
        segment, reach = _lengths(step, samples, signal.sizes.get("trial", 1))
        segment = max(2, min(segment, longest_segment(signal)))
        parts = by_population(power_spectrum(signal, segment * step), self.recording)
        spectra = {name: mean_over_others(part, "frequency") for name, _, part in parts}
        first, second = _first_two(sides := sides or self._sides_of(signal))
        curve = mean_over_others(correlogram(first, second, reach * step), "lag")
        return Activity(over_populations(spectra), curve.rename(" × ".join(sides)))

    def _of_spikes(self, spikes: Spikes) -> Activity:
        if spikes.gaps.train.size and spikes.cells.dims and self.pair is None:
            seconds = counts_and_durations(spikes)[1].reshape(-1, spikes.cells.size).sum(axis=0)
            if not (is_seen := seconds > 1e-9).any():
                raise ValueError("no cell was observed in the time to measure: give another window")
            spikes = select_spikes(spikes, is_seen)
        width, populations = bin_width(self.recording), spikes_by_population(spikes, self.recording)
        if not spikes.cells.dims:
            sides = {"Autocorrelation": spikes}
        elif self.pair is None and len(populations) > 1:
            active = sorted(populations, key=lambda name: not populations[name].time.size)[:2]
            sides = {name: own for name, own in populations.items() if name in active}
        else:
            groups = self._groups(spikes.cells, "cell")
            sides = {name: select_spikes(spikes, cells) for name, cells in groups.items()}
        if spikes.gaps.train.size:  # An empty bin may then be silence or a gap, so all are needed.
            rates = {name: mean_rate(own, width) for name, own in sides.items()}
            return self.of_trace(population_rates(spikes, None, width), rates)
        first, second = (Counts.of(own, width) for own in _first_two(sides))
        segment, reach = _lengths(width, first.bins, first.trials)
        counts = ((name, Counts.of(own, width)) for name, own in populations.items())
        spectra = {name: rate_spectrum(own, segment) for name, own in counts}
        curve = rate_correlogram(first, second, reach)
        return Activity(over_populations(spectra), curve.rename(" × ".join(sides)))

    def _sides_of(self, signal: xr.DataArray) -> Sides:
        others = [str(dim) for dim in signal.dims if dim not in ("time", "trial")]
        if not others:
            return {"Autocorrelation": signal}
        groups = list(self._groups(signal, others[0]).items())[:2]
        return {name: signal.sel({others[0]: np.ravel(part)}).mean(others) for name, part in groups}

    def _groups(self, cells: xr.DataArray, dim: str) -> Mapping[str, Any]:
        """The given pair, or else the populations, or else the two halves of the cells."""
        if self.pair is not None:
            return self.pair
        groups = {name: part[dim].values for name, _, part in by_population(cells, self.recording)}
        halves = [half for half in np.array_split(cells[dim].values, 2) if half.size]
        first = f"First half of the {'cells' if dim == 'cell' else 'traces'}"
        names = (first, "second half") if len(halves) == 2 else ("Autocorrelation",)
        return groups if len(groups) > 1 else dict(zip(names, halves, strict=True))


def _lengths(step: float, samples: int, trials: int) -> tuple[int, int]:
    """The samples in a segment of the spectrum, and in the largest lag."""
    if samples < 2:
        raise ValueError(f"the time to measure must hold at least two samples of {step:g} s")
    # At least three overlapping segments, unless trials give the average.
    segment = max(2, min(round(SEGMENT / step), samples // (1 if trials > 2 else 2)))
    return segment, min(max(round(MAX_LAG / step), 5), samples - 1)


def _first_two(sides: Mapping[str, Any]) -> list[Any]:
    """A single side is compared with itself."""
    return (list(sides.values()) * 2)[:2]


def summarise(
    recording: Any,
    window: Window | None = None,
    pair: Mapping[str, Any] | None = None,
    dt: Time | None = None,
) -> Summary:
    """Without a `window`, the measures leave out the first fifth, in which a model settles."""
    is_dataset = isinstance(recording, xr.Dataset)
    spiking = "spike_time" in recording if is_dataset else not holds_signal(recording, dt)
    names = shown_first(recording)[:MOST_VARIABLES] if is_dataset else [None] * (not spiking)
    if is_dataset and not spiking:
        require_main_trace(recording)
    signals = [named_signal(recording, dt, name) for name in names]
    if not spiking and not signals:
        raise ValueError("the recording holds neither spikes nor traces: there is nothing to draw")
    if pair is not None and len(pair) != 2:
        raise ValueError(f"pair must name two groups of cells, not {len(pair)}")
    spikes = observed_spikes(recording, None, window) if spiking else None
    start, stop = window or (spikes.span() if spikes else time_covered(signals[0]))
    if spikes and (days := (stop - start) / 86400) > MAX_OVERVIEW_DAYS:
        raise ValueError(
            f"the spikes span {days:,.0f} days, and the limit is {MAX_OVERVIEW_DAYS}. Check the "
            "unit of time, or choose window=(start, stop)"
        )
    settled = window or (start + (stop - start) / 5, stop)
    return Summary(recording, spikes, signals, (start, stop), settled, pair)


def within(signal: xr.DataArray, window: Window) -> xr.DataArray:
    """As much of the window as a trace covers, or all of a trace too coarse to cut."""
    start, stop = time_covered(signal)
    start, stop = max(start, window[0]), min(stop, window[1])
    is_fine = stop - start > 3 * spacing(signal)
    return crop(signal, (start, stop)).rename(signal.name) if is_fine else signal


def shown_first(recording: xr.Dataset) -> list[str]:
    """The names of the traces, beginning with the membrane potential."""
    return sorted(trace_names(recording), key=lambda name: name.casefold() not in ("v", "vm"))
