"""One look for all figures, and the plots that several papers need."""

import textwrap
from collections.abc import Iterable
from string import ascii_lowercase
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from cortisync.analysis import plot
from cortisync.analysis.plot import colors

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
    "SKY",
    "WIDTH",
    "guide",
    "letter",
    "new_figure",
    "raster",
    "stamp",
    "style",
]

WIDTH = 7.2  # inches: two columns of a journal
BLUE, RED, GREEN, PINK, ORANGE, SKY = colors.PALETTE
INK, GREY, PALE, DIVERGING = colors.INK, colors.GREY, colors.PALE, colors.DIVERGING
EXCITATORY, INHIBITORY, CONTROL = colors.EXCITATORY, colors.INHIBITORY, colors.CONTROL
style, raster = plot.style, plot.ticks


def new_figure(height: float) -> Figure:
    """An empty figure of the common width, with `height` in inches."""
    return Figure(figsize=(WIDTH, height), layout="constrained")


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


def stamp(figure: Figure, text: str) -> None:
    """Write a footnote in a strip of its own, under everything else."""
    if not text:
        return
    lines = textwrap.wrap(text, 150)
    width, height = figure.get_size_inches()
    strip = 0.06 + 0.11 * len(lines)
    figure.set_size_inches(width, height + strip)
    share = strip / (height + strip)
    if isinstance(layout := figure.get_layout_engine(), ConstrainedLayoutEngine):
        layout.set(rect=(0, share, 1, 1 - share))
    for legend in figure.legends:
        # Lift a legend at the foot by its padding. Given an anchor, it would lose its room.
        if legend.get_window_extent().y0 < figure.bbox.height / 4:
            legend.borderaxespad += 72 * strip / legend.prop.get_size_in_points()
    figure.text(
        0.006, 0.2 * share / len(lines), "\n".join(lines), size=6.5, color="#4d5863", va="bottom"
    )
