"""A table of connections as a matrix, and for cells with places, in space."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from . import colors
from .canvas import figure_or_new, literal, style

_MOST_PIXELS, _MOST_POINTS = 400, 3000


@style()
def connections(
    table: pd.DataFrame, cell: int | None = None, figure: Figure | None = None
) -> Figure:
    """Draw the matrix of what `models.connections` gave, or of some of its rows.

    It shows the number of synapses, or their weight `w` if nearly all pairs are connected.

    For cells with places, also draw the targets of one `cell`, by default a central one of the
    population that receives most, and the delay against distance of the ten largest `synapses`.
    """
    if table.empty:
        raise ValueError("the table has no connections to draw")
    placed = table.reindex(columns=[*{*table, "x_pre", "y_pre", "x_post", "y_post"}])
    placed = placed.dropna(subset=["x_pre", "y_pre", "x_post", "y_post"])
    figure = figure_or_new(figure, 4.4)
    axes = figure.subplot_mosaic("MT;MD" if len(placed) else "M")
    _matrix(axes["M"], table)
    if len(placed):
        _targets(axes["T"], placed, cell)
        # The largest first, so that it hides no other.
        for number, name in enumerate(placed.synapses.value_counts().index[:10]):
            rows = placed[placed.synapses == name]
            some = rows.sample(min(len(rows), _MOST_POINTS), random_state=0)
            dots: Any = {"ms": 1.5, "color": colormaps["tab10"](number), "label": literal(name)}
            axes["D"].plot(1e3 * some.distance, 1e3 * some.delay, ".", **dots)
        axes["D"].set(xlabel="Distance (mm)", ylabel="Delay (ms)")
        axes["D"].legend(ncols=2, fontsize=6, markerscale=4, loc="upper left", frameon=False)
    return figure


def _matrix(ax: Axes, table: pd.DataFrame) -> None:
    """The cells of each population lie together. In a large network, several share a pixel."""
    places, counts = [], []
    for role, end, side in (("source", "pre", ax.xaxis), ("target", "post", ax.yaxis)):
        block, names = pd.factorize(table[role])
        cells, place = np.unique(block * 2**32 + table[end].to_numpy(int), return_inverse=True)
        edges = np.searchsorted(cells // 2**32, range(len(names) + 1))
        is_wide = np.diff(edges) > 0.03 * len(cells)
        side.set_ticks((edges[1:] + edges[:-1])[is_wide] / 2, names[is_wide], parse_math=False)
        side.set_ticks(edges, minor=True)
        side.set_tick_params(length=0)
        side.set_label_text(role.title())
        places.append(place)
        counts.append(len(cells))
    shares = [-(-count // _MOST_PIXELS) for count in counts]
    bins = [np.arange(0, n + share, share) for n, share in zip(counts, shares, strict=True)]
    is_full = "w" in table and len(table) > 0.9 * np.prod(counts)
    weights = table.w.fillna(0) if is_full else None
    density = np.histogram2d(places[0], places[1], bins, weights=weights)[0] / np.prod(shares)
    image = ax.pcolormesh(
        *bins, density.T, cmap="Blues", vmin=min(density.min(), 0), rasterized=True
    )
    ax.set(xlim=(0, counts[0]), ylim=(counts[1], 0), box_aspect=1)
    ax.grid(which="minor", color=colors.GREY, linewidth=0.5)
    text = "Weight w" if is_full else "Synapses per pair of cells"
    ax.figure.colorbar(image, ax=ax, location="bottom", label=text)


def _targets(ax: Axes, table: pd.DataFrame, cell: int | None) -> None:
    # A group that a recording does not number, such as input fibres, counts from 0 too.
    names = [*table.target.value_counts().index, *table.source.unique()]
    own = table if cell is None else table[table.pre == cell]
    if own.empty:
        raise ValueError(f"cell {cell} has no targets with a place")
    own = own[own.source == next(name for name in names if name in {*own.source.unique()})]
    centre = np.hypot(own.x_pre - own.x_pre.mean(), own.y_pre - own.y_pre.mean()).argmin()
    own = own[own.pre == own.pre.iloc[centre]]
    everywhere = table[["x_post", "y_post"]].drop_duplicates()
    ax.plot(1e3 * everywhere.x_post, 1e3 * everywhere.y_post, ".", ms=1, color=colors.GREY)
    own = own.sort_values("delay")
    dots = ax.scatter(1e3 * own.x_post, 1e3 * own.y_post, 12, 1e3 * own.delay, zorder=2)
    ax.plot(1e3 * own.x_pre.iloc[0], 1e3 * own.y_pre.iloc[0], "x", color=colors.RED)
    ax.set_title(f"Targets of cell {own.pre.iloc[0]} ({own.source.iloc[0]})", parse_math=False)
    ax.set(xlabel="x (mm)", ylabel="y (mm)", aspect="equal")
    ax.figure.colorbar(dots, ax.inset_axes((1.03, 0, 0.04, 1)), label="Delay (ms)")
