"""Spikes and traces against time."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.ticker import MaxNLocator, ScalarFormatter
from numpy.typing import ArrayLike

from ..inputs import SignalLike, SpikesLike, channel_dimension
from ..recordings import time_covered
from ..units import Interval, Time
from .canvas import add_key, axes_or_new, label, literal, readable, time_axis
from .colors import CHANNELS, INK
from .populations import by_population, named_signal, observed_spikes

# Beyond these, ticks are shorter than a dot or too slow to draw.
MOST_TICKS, MOST_ROWS_OF_TICKS = 100_000, 200
THIN_ROWS = 60
MOST_TRACES = 12


def ticks(
    axes: Axes, times: ArrayLike, rows: ArrayLike, color: str = INK, width: float = 0.7
) -> None:
    """Draw a tick for each spike, as tall as most of its row, and leave the axes as they are."""
    x, y = np.asarray(times, dtype=float), np.asarray(rows, dtype=float)
    gaps = np.full_like(x, np.nan)
    # One broken line draws far faster than a line per spike.
    axes.plot(
        np.column_stack([x, x, gaps]).ravel(),
        np.column_stack([y - 0.38, y + 0.38, gaps]).ravel(),
        color=color,
        linewidth=width,
        solid_capstyle="butt",
        rasterized=x.size > 5000,
    )


def raster(
    spikes: SpikesLike,
    *,
    cells: Any = None,
    window: Interval | None = None,
    width: float = 0.7,
    key: bool = True,
    ax: Axes | None = None,
) -> Axes:
    """Draw a row of spikes for each cell, from the top down, coloured by population.

    Of several trials the first is drawn; choose another with `recording.sel(trial=...)`. For a
    single cell the rows are its trials. `width` is that of a tick, in points, and `key` names the
    populations above the axes. Time that was not observed is grey.
    """
    chosen = observed_spikes(spikes, cells, window)
    rows = chosen.per_train(np.arange(chosen.layout.size), "1")
    if rows.sizes.get("cell", 1) > 1:
        rows = rows.isel(trial=0, missing_dims="ignore")
    elif "trial" in rows.dims:
        rows = rows.isel(cell=0, missing_dims="ignore")
    # Trains are numbered trial by trial, so those of the first trial come first.
    shown = chosen.train < rows.size
    times, trains = chosen.time[shown], chosen.train[shown]

    ax = axes_or_new(ax)
    scale = time_axis(ax, *chosen.span())
    if (unseen := chosen.gaps.train < rows.size).any():
        row, start, stop = (each[unseen] for each in chosen.gaps)
        x, y = scale * np.array([start, stop, stop, start]), row + np.c_[[-0.5, -0.5, 0.5, 0.5]]
        shade = PolyCollection(list(np.transpose([x, y])), color="0.9", linewidth=0, zorder=0)
        ax.add_collection(shade, autolim=False)
    parts = list(by_population(rows, spikes))
    for _, color, part in parts:
        own = np.isin(trains, part.values)
        x, y = scale * times[own], trains[own]
        if times.size <= MOST_TICKS and rows.size <= MOST_ROWS_OF_TICKS:
            ticks(ax, x, y, color, width)
            if rows.size > THIN_ROWS:  # Caps keep a very short tick visible.
                ax.lines[-1].set_solid_capstyle("projecting")
        else:
            ax.plot(x, y, "s", color=color, markersize=width, markeredgewidth=0, rasterized=True)

    dim = str(rows.dims[0]) if rows.dims else ""
    names = rows[dim].values if dim else [""]
    ax.set(ylim=(rows.size - 0.5, -0.5), ylabel=dim.capitalize())
    ax.yaxis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
    ax.yaxis.set_major_formatter(
        lambda row, _: literal(names[round(row)]) if 0 <= round(row) < len(names) else ""
    )
    if key:
        add_key(ax, {name: color for name, color, _ in parts})
    return ax


def traces(
    signal: SignalLike,
    *,
    variable: str | None = None,
    cells: Any = None,
    window: Interval | None = None,
    dt: Time | None = None,
    key: bool = True,
    ax: Axes | None = None,
    **line: Any,
) -> Axes:
    """Draw a signal against time, coloured by population. For spikes it is the populations' rates.

    Of several trials the first is drawn. `cells` chooses cells, columns or sites by their labels
    or by a mask. Without it, a population of more than twelve is shown by three, evenly spread,
    as the key or the label then says. `line` goes to Matplotlib's `plot`.
    """
    whole = named_signal(signal, dt, variable, window).isel(trial=0, missing_dims="ignore")
    if cells is not None:
        dim, wanted = channel_dimension(whole), np.atleast_1d(cells)
        wanted = whole[dim].values[wanted] if wanted.dtype == bool else wanted
        if missing := wanted[~np.isin(wanted, whole[dim].values)].tolist():
            raise ValueError(f"{dim}s {missing} are not among the {whole.sizes[dim]} recorded")
        whole = whole.sel({dim: wanted})
    values, units = readable(whole)

    ax = axes_or_new(ax)
    time = time_axis(ax, *time_covered(whole)) * whole.time.values
    entries = {}
    for name, color, part in by_population(values, signal):
        rows = part.transpose(..., "time").values.reshape(-1, time.size)
        if cells is None and len(rows) > MOST_TRACES:
            name = f"{name} (3 of {len(rows):,})".strip()
            rows = rows[len(rows) * np.array([1, 3, 5]) // 6]
        entries[name] = color
        for number, row in enumerate(rows):
            # Without populations, colour is free to tell the channels apart.
            own = CHANNELS[number % len(CHANNELS)] if color == INK else color
            ax.plot(time, row, **{"color": own, "linewidth": 0.7, **line})
    ax.set_ylabel(label(whole.name, units))
    if len(entries) == 1 and len(rows) < values.size // time.size:
        ax.set_ylabel(f"{ax.get_ylabel()}\n{literal(name)}")
    channels = [dim for dim in whole.dims if dim != "time"]
    if list(entries) == [""] and len(channels) == 1 and len(rows) <= len(CHANNELS):
        names = (f"{channels[0]} {each}" for each in whole[channels[0]].values)
        entries = dict(zip(names, CHANNELS, strict=False))
    if isinstance(formatter := ax.yaxis.get_major_formatter(), ScalarFormatter):
        formatter.set_useOffset(False)  # Few would read "1e-8+1.216" as part of the numbers.
    if key and "color" not in line:
        add_key(ax, entries)
    return ax
