"""One look for all figures, and the plots that several papers need."""

import textwrap
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from string import ascii_lowercase
from typing import Any

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from numpy.typing import ArrayLike

WIDTH = 7.2  # inches: two columns of a journal
BLUE, RED, GREEN, PINK, ORANGE, SKY = (
    "#0072B2",
    "#D55E00",
    "#009E73",
    "#CC79A7",
    "#E69F00",
    "#56B4E9",
)
INK, GREY, PALE = "#1d2329", "#7c8791", "#eef1f4"
EXCITATORY, INHIBITORY, CONTROL = BLUE, RED, GREY
DIVERGING = "RdBu_r"

_style_in_use = threading.RLock()  # Matplotlib's settings are global, and Dask may use threads.


@contextmanager
def style() -> Iterator[None]:
    """The house style, whatever the user's own Matplotlib settings are."""
    sheet = Path(__file__).with_name("cortisync.mplstyle")
    with _style_in_use, matplotlib.style.context(["default", sheet]):
        yield


def new_figure(height: float) -> Figure:
    """An empty figure of the common width, with `height` in inches."""
    return Figure(figsize=(WIDTH, height), layout="constrained")


def letter(panels: Iterable[Axes], letters: Iterable[str] = ascii_lowercase) -> None:
    """Put a bold letter before each panel's title."""
    for axes, name in zip(panels, letters, strict=False):
        axes.set_title(rf"$\mathbf{{{name}}}$  {axes.get_title(loc='left')}")


def raster(
    axes: Axes, times: ArrayLike, rows: ArrayLike, color: str = INK, width: float = 0.7
) -> None:
    """A tick for each spike, as tall as most of its row."""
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
