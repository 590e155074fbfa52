"""One look for all figures, and the plots that several papers need."""

from collections.abc import Iterable
from string import ascii_lowercase
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cortisync.analysis import plot
from cortisync.analysis.plot import colors
from cortisync.analysis.plot.canvas import WIDTH, stamp

__all__ = [
    "BLUE",
    "CONTROL",
    "DIVERGING",
    "EXCITATORY",
    "GREEN",
    "GREY",
    "INHIBITORY",
    "INK",
    "ORANGE",
    "PALE",
    "PINK",
    "RED",
    "grid",
    "guide",
    "letter",
    "new_figure",
    "raster",
    "stamp",
    "style",
]

BLUE, RED, GREEN, PINK, ORANGE = colors.PALETTE[:5]
INK, GREY, PALE, DIVERGING = colors.INK, colors.GREY, colors.PALE, colors.DIVERGING
EXCITATORY, INHIBITORY, CONTROL = colors.EXCITATORY, colors.INHIBITORY, colors.CONTROL
style, raster = plot.style, plot.ticks


def new_figure(height: float) -> Figure:
    """An empty figure of the common width, with `height` in inches."""
    return Figure(figsize=(WIDTH, height), layout="constrained")


def grid(count: int, columns: int, row_height: float, **options: Any) -> tuple[Figure, list[Axes]]:
    """A figure with `count` panels in rows of `columns`. The `options` go to `subplots`."""
    rows = -(-count // columns)
    figure = new_figure(0.5 + rows * row_height)
    panels = list(figure.subplots(rows, min(columns, count), squeeze=False, **options).flat)
    for spare in panels[count:]:
        spare.remove()
    return figure, panels[:count]


def letter(panels: Iterable[Axes], letters: Iterable[str] = ascii_lowercase) -> None:
    """Put a bold letter before each panel's title."""
    for axes, name in zip(panels, letters, strict=False):
        axes.set_title(rf"$\mathbf{{{name}}}$  {axes.get_title(loc='left')}")


def guide(axes: Axes, *, x: float | None = None, y: float | None = None, **options: Any) -> None:
    """A thin dotted reference line behind the data."""
    options = {"color": GREY, "linewidth": 0.6, "linestyle": ":", "zorder": 0, **options}
    if x is not None:
        axes.axvline(x, **options)
    if y is not None:
        axes.axhline(y, **options)
