"""A whole recording at a glance."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..grid import spacing
from ..inputs import channel_dimension, trace_names
from ..signals import crop, smooth
from ..units import Interval, Time, interval
from .canvas import axes_or_new, literal, style
from .curves import correlogram, spectrum
from .maps import field, place_labels
from .populations import (
    by_population,
    holds_signal,
    mean_rate,
    named_signal,
    observed_spikes,
    population_rates,
    time_span,
)
from .time_courses import raster, traces

Draw = Callable[..., Axes]  # takes `ax`
Panel = tuple[str, Draw]  # with its title

MOST_VARIABLES = 3
SHOWN_WHOLE = 3.0  # seconds
SPIKES_PER_ROW = 150  # A longer run is cut to about these, since more would merge into a band.
SMOOTHING = 0.002  # seconds: the SD of the Gaussian that smooths the rates against time


def overview(
    recording: Any,
    *,
    window: Interval | None = None,
    pair: Mapping[str, Any] | None = None,
    dt: Time | None = None,
    ax: Axes | None = None,
) -> Figure:
    """Draw the panels that suit a recording, or any spikes or signal, and return their figure.

    Above are the raster, the rates and up to three traces, for as much of the run's end as stays
    legible. Below are a spectrum, a correlogram and, for a lattice or sheet, a map. These leave
    out the first fifth of the run, in which a model settles. `window` sets the time for all.

    The correlogram is between the two entries of `pair`, such as `{"left": [0, 1], "right": [2]}`,
    or else the first two populations, or else the two halves of the cells. With `ax`, the panels
    take the place of those axes.
    """
    is_dataset = isinstance(recording, xr.Dataset)
    spiking = "spike_time" in recording if is_dataset else not holds_signal(recording, dt)
    names = trace_names(recording)[:MOST_VARIABLES] if is_dataset else [None] * (not spiking)
    signals = [named_signal(recording, dt, name) for name in names]
    if not spiking and not signals:
        raise ValueError("the recording holds neither spikes nor traces: there is nothing to draw")

    start, stop = observed_spikes(recording).span() if spiking else time_span(signals[0])
    if window is None:
        legible = _legible_length(recording) if spiking else 1000 * max(spacing(signals[0]), 1e-3)
        shown, measured = (max(start, stop - legible), stop), (start + (stop - start) / 5, stop)
    else:
        shown = measured = interval(window, "s", "window")

    excerpts = [_within(signal, shown) for signal in signals]
    if spiking:
        rates = smooth(population_rates(recording, shown), SMOOTHING).rename("Rate")
        courses = [partial(raster, recording, window=shown)]
        courses += [partial(traces, each, key=False) for each in (rates, *excerpts)]
    elif len(excerpts) == 1:
        # A panel for each population, since one may dwarf another.
        parts = list(by_population(excerpts[0], recording))[:MOST_VARIABLES]
        courses = [partial(_population_traces, *part) for part in parts]
    else:
        courses = [partial(traces, each) for each in excerpts]
    main = None if spiking else _within(signals[0], measured)
    heading = _heading(recording, shown, (start, stop))
    with style():
        heights = [2.2] + [1.0] * (len(courses) - 1) if spiking else [1.5] * len(courses)
        ax = axes_or_new(ax, (7.2, 2.6 + 0.85 * sum(heights)))
        return _lay_out(ax, heading, courses, heights, _summaries(recording, main, measured, pair))


def _population_traces(name: str, color: str, part: xr.DataArray, ax: Axes) -> Axes:
    named = part.rename(f"{part.name} of {name}" if name else part.name)
    line: dict[str, Any] = {"color": color} if name else {}
    return traces(named.drop_vars("population", errors="ignore"), ax=ax, **line)


def _legible_length(recording: Any) -> float:
    spikes = observed_spikes(recording)
    start, stop = spikes.span()
    per_row = spikes.time.size / max(np.unique(spikes.train).size, 1)
    length = (stop - start) * SPIKES_PER_ROW / max(per_row, 1)
    return max(float(f"{length:.1g}"), 0.5) if stop - start > SHOWN_WHOLE else np.inf


def _within(signal: xr.DataArray, window: tuple[float, float]) -> xr.DataArray:
    """As much of the window as a trace covers, or all of a trace too coarse to cut."""
    start, stop = time_span(signal)
    start, stop = max(start, window[0]), min(stop, window[1])
    is_fine = stop - start > 3 * spacing(signal)
    return crop(signal, (start, stop)).rename(signal.name) if is_fine else signal


def _heading(recording: Any, shown: tuple[float, float], whole: tuple[float, float]) -> str:
    trials = getattr(recording, "sizes", {}).get("trial", 1)
    parts = [f"first of {trials} trials"] * (trials > 1)
    if not np.allclose(shown, whole):
        parts.append(f"{shown[1] - shown[0]:.3g} s of a run of {whole[1] - whole[0]:.4g} s")
    return ", ".join(parts).capitalize()


def _summaries(
    recording: Any,
    signal: xr.DataArray | None,
    window: tuple[float, float],
    pair: Mapping[str, Any] | None,
) -> list[Panel]:
    """The lower panels, of `signal` or, if that is None, of the spikes."""
    activity = population_rates(recording, window) if signal is None else signal
    name = "the rate" if signal is None else signal.name
    draw = (
        partial(spectrum, activity, key=False) if signal is None else partial(_log_spectrum, signal)
    )
    panels: list[Panel] = [(f"Spectrum of {name}", draw)]

    sides = _sides(recording, signal, window, pair)
    both = list(sides.values())
    panels.append((" × ".join(sides), partial(correlogram, both[0], both[-1])))

    source = recording if signal is None else signal
    if isinstance(source, xr.Dataset | xr.DataArray) and place_labels(source):
        if signal is None:
            spikes_alone = recording.drop_vars(trace_names(recording))
            panels.append(("", partial(field, spikes_alone, window=window)))
        else:
            # A few driven nodes must not take the whole range of colours.
            top = float(signal.std("time").quantile(0.98))
            panels.append(("", partial(field, signal, vmax=top or None)))
    return panels


def _log_spectrum(signal: xr.DataArray, ax: Axes) -> Axes:
    spectrum(signal, key=False, ax=ax)
    if ax.dataLim.ymin > 0:
        ax.set_yscale("log")
        ax.minorticks_off()
    return ax


def _sides(
    recording: Any,
    signal: xr.DataArray | None,
    window: tuple[float, float],
    pair: Mapping[str, Any] | None,
) -> dict[str, xr.DataArray]:
    """The mean activity of the two groups of cells to correlate, or of the only one."""
    cells = observed_spikes(recording).layout if signal is None else signal
    if not set(cells.dims) - {"time", "trial"} or (signal is not None and cells.ndim > 3):
        return {"Autocorrelation": mean_rate(recording, None, window) if signal is None else signal}
    dim = channel_dimension(cells)
    if pair is None:
        groups = {name: part[dim].values for name, _, part in by_population(cells, recording)}
        halves = [half for half in np.array_split(cells[dim].values, 2) if half.size]
        names = ("First half", "second half") if len(halves) == 2 else ("Autocorrelation",)
        pair = dict(
            list(groups.items())[:2] if len(groups) > 1 else zip(names, halves, strict=True)
        )
    elif len(pair) != 2:
        raise ValueError(f"pair must name two groups of cells, not {len(pair)}")
    if signal is None:
        return {name: mean_rate(recording, members, window) for name, members in pair.items()}
    return {name: signal.sel({dim: np.ravel(members)}).mean(dim) for name, members in pair.items()}


def _lay_out(
    ax: Axes, heading: str, courses: Sequence[Draw], heights: list[float], summaries: list[Panel]
) -> Figure:
    figure, slot = ax.figure, ax.get_subplotspec()
    if slot is None:
        raise ValueError("ax must be a subplot, whose place the panels can share")
    ax.remove()
    # Subfigures, so that the labels of the lower panels leave the upper ones their full width.
    whole = figure.add_subfigure(slot)
    rows = whole.add_gridspec(2, height_ratios=[sum(heights), 2.1])
    upper, lower = whole.add_subfigure(rows[0]), whole.add_subfigure(rows[1])
    above = upper.subplots(len(courses), sharex=True, height_ratios=heights, squeeze=False).ravel()
    below = lower.subplots(1, len(summaries))
    panels = [(heading * (number == 0), draw) for number, draw in enumerate(courses)] + summaries
    for axes, (title, draw) in zip([*above, *below], panels, strict=True):
        draw(ax=axes)
        axes.set_title(literal(title))
        axes.tick_params(labelsize=7)  # Ticks are made later, outside the style.
    for axes in above[:-1]:
        axes.set_xlabel("")
    upper.align_ylabels()
    return figure.figure
