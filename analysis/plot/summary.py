"""A whole recording at a glance."""

import textwrap
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..grid import spacing
from ..inputs import Spikes, trace_names
from ..signals import smooth
from ..units import Interval, Time, interval
from .activity import MOST_VARIABLES, Summary, shown_first, summarise, within
from .canvas import axes_or_new, literal, style
from .curves import correlogram, spectrum
from .maps import field, place_labels
from .populations import bin_width, by_population, population_rates
from .time_courses import raster, traces

Draw = Callable[..., Axes]  # takes `ax`
Panel = tuple[str, Draw]  # with its title
SHOWN_WHOLE = 3.0  # seconds
SPIKES_PER_ROW = 150  # A longer run is cut to about these, since more would merge into a band.
MOST_BINS = 20_000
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
    out the first fifth of the run, in which a model settles. `window` sets another time.

    The correlogram is between the two entries of `pair`, such as `{"left": [0, 1], "right": [2]}`,
    or else the first two populations, or else the two halves of the cells. With `ax`, the panels
    take the place of those axes.
    """
    if window is not None:
        window = interval(window, "s", "window")
    return draw(summarise(recording, window, pair, dt), ax)


def draw(summary: Summary, ax: Axes | None = None) -> Figure:
    recording, signals, (start, stop) = summary.recording, summary.signals, summary.span
    spikes = summary.spikes
    legible = _legible_length(spikes) if spikes else 1000 * max(spacing(signals[0]), 1e-3)
    shown = max(start, stop - legible), stop
    excerpts = [within(signal, shown) for signal in signals]
    if spikes:
        courses = [partial(raster, recording, window=shown)]
        courses += [partial(traces, _smooth_rates(recording, spikes, shown), key=False)]
        courses += [partial(traces, each, key="population" not in each.coords) for each in excerpts]
    elif len(excerpts) == 1:
        # A panel for each population, since one may dwarf another.
        parts = list(by_population(excerpts[0], recording))[:MOST_VARIABLES]
        courses = [partial(_population_traces, *part) for part in parts]
    else:
        courses = [partial(traces, each) for each in excerpts]
    with style():
        heights = [2.2] + [1.0] * (len(courses) - 1) if spikes else [1.5] * len(courses)
        ax = axes_or_new(ax, (7.2, 2.6 + 0.85 * sum(heights)))
        heading = _heading(recording, shown, summary.span)
        return _lay_out(ax, heading, courses, heights, _lower_panels(summary))


def _lower_panels(summary: Summary) -> list[Panel]:
    (power, curve), is_trace = summary.activity, summary.spikes is None
    source = within(summary.signals[0], summary.window) if is_trace else summary.recording
    title = f"Spectrum of {source.name if is_trace else 'the rate'}"
    panels: list[Panel] = [(title, partial(_spectrum, power, is_trace))]
    panels.append((str(curve.name), partial(correlogram, curve)))
    if isinstance(source, xr.Dataset | xr.DataArray) and place_labels(source):
        if is_trace:
            # A few driven nodes must not take the whole range of colours.
            top = float(source.std("time").quantile(0.98))
            panels.append(("", partial(field, source, vmax=top or None)))
        else:
            spikes_alone = source.drop_vars(trace_names(summary.recording))
            panels.append(("", partial(field, spikes_alone, window=summary.window)))
    # A long name must not reach over the next panel, or off the page.
    return [(textwrap.fill(title, 90 // len(panels), max_lines=3), draw) for title, draw in panels]


def _smooth_rates(recording: Any, spikes: Spikes, shown: tuple[float, float]) -> xr.DataArray:
    """The first trial's rates. A long stretch gets wider bins, since it could not show more."""
    width = bin_width(recording)
    bins = (shown[1] - shown[0]) / width
    merged = 1 if bins < MOST_BINS else int(bins // 500)
    if "trial" in spikes.layout.dims:
        numbers = np.arange(spikes.layout.size)
        spikes = spikes.renumbered(np.where(numbers < spikes.cells.size, numbers, -1), spikes.cells)
    if spikes.gaps.train.size:  # A short gap must not blank a whole wide bin.
        fine: Any = population_rates(spikes, shown, width).coarsen(time=merged, boundary="trim")
        rates = fine.mean()
    else:
        rates = population_rates(spikes, shown, merged * width)
    return smooth(rates, merged * SMOOTHING).rename("Rate")


def _spectrum(power: xr.DataArray, is_logarithmic: bool, ax: Axes) -> Axes:
    highest = max(200.0, float(power.frequency[:11].max()))
    spectrum(power, band=(0, highest), key=False, ax=ax)
    if is_logarithmic and ax.dataLim.ymin > 0:
        ax.set_yscale("log")
        ax.minorticks_off()
    return ax


def _population_traces(name: str, color: str, part: xr.DataArray, ax: Axes) -> Axes:
    named = part.rename(f"{part.name} of {name}" if name else part.name)
    line: dict[str, Any] = {"color": color} if name else {}
    return traces(named.drop_vars("population", errors="ignore"), ax=ax, **line)


def _legible_length(spikes: Spikes) -> float:
    start, stop = spikes.span()
    per_row = spikes.time.size / max(np.unique(spikes.train).size, 1)
    length = (stop - start) * SPIKES_PER_ROW / max(per_row, 1)
    return max(float(f"{length:.1g}"), 0.5) if stop - start > SHOWN_WHOLE else np.inf


def _heading(recording: Any, shown: tuple[float, float], whole: tuple[float, float]) -> str:
    trials = getattr(recording, "sizes", {}).get("trial", 1)
    parts = [f"first of {trials} trials"] * (trials > 1)
    if not np.allclose(shown, whole):
        length, total = (float(f"{stop - start:.4g}") for start, stop in (shown, whole))
        parts.append(f"{length:,.7g} s of a run of {total:,.7g} s")
    heading = ", ".join(parts).capitalize()
    left_out = shown_first(recording)[MOST_VARIABLES:] if isinstance(recording, xr.Dataset) else []
    note = f"Not shown: {', '.join(left_out):.60}" * bool(left_out)
    return ". ".join(filter(None, [heading, note]))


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
        for bar in axes.child_axes:  # Beside the last colour bar, its label may slip off the page.
            axes.set_title(textwrap.fill(bar.get_ylabel(), 20))
            bar.set_ylabel("")
        axes.tick_params(labelsize=7)  # Ticks are made later, outside the style.
    for axes in above[:-1]:
        axes.set_xlabel("")
    upper.align_ylabels()
    return figure.figure
