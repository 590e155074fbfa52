"""The house style, and axes labelled with readable units."""

import math
import textwrap
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import matplotlib
import matplotlib.pyplot as plt
import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import FuncFormatter

from ..units import unit_powers, units_of
from .colors import PALETTE

WIDTH = 7.2  # inches: two columns of a journal

_PREFIXES = {0: "", -3: "m", -6: "µ", -9: "n", -12: "p"}
_SUPERSCRIPTS = str.maketrans("0123456789-.", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻˙")
_TIME_LABELS = {"Time (ms)": 1000.0, "Time (s)": 1.0}

_style_in_use = threading.RLock()  # Matplotlib's settings are global, and Dask may use threads.


@contextmanager
def style() -> Iterator[None]:
    """Draw in cortisync's style within a `with` block, whatever Matplotlib's settings are."""
    sheet = Path(__file__).with_name("cortisync.mplstyle")
    cycle = {"axes.prop_cycle": plt.cycler(color=PALETTE)}
    with _style_in_use:
        with plt.style.context(["default", sheet, cycle]):
            yield
            is_interactive = matplotlib.is_interactive()
        # A notebook's first figure switches this on, and without it no later one would show.
        matplotlib.interactive(is_interactive)


def axes_or_new(ax: Axes | None, size: tuple[float, float] = (6.4, 3.2)) -> Axes:
    """New axes belong to pyplot, so that a notebook or `plt.show()` shows them."""
    return ax or plt.figure(figsize=size, layout="constrained").add_subplot()


def literal(text: object) -> str:
    """A user's name for something, which Matplotlib must not read as mathematics."""
    return str(text).replace("$", r"\$")


def label(name: object, units: str) -> str:
    """An axis label.

    >>> label("Power", "V^2 Hz^-1"), label("Ve", "1")
    ('Power (V²/Hz)', 'Ve')
    """
    powers = unit_powers(units)

    def product(sign: int) -> str:
        factors = {symbol: sign * power for symbol, power in powers.items() if sign * power > 0}
        return " ".join(
            symbol + f"{power:g}".translate(_SUPERSCRIPTS) * (power != 1)
            for symbol, power in factors.items()
        )

    above, below = product(1), product(-1)
    written = f"{above or 1}/{below}" if below else above
    return literal(f"{name} ({written})" if written else name)


def readable(values: xr.DataArray) -> tuple[xr.DataArray, str]:
    """The values with the prefix that suits their size, and that unit: mV for a cell's volts."""
    units, largest = units_of(values), float(abs(values).max())
    if units not in ("V", "A", "S", "F", "m", "s") or not 0 < largest < 1:
        return values, units
    power = max(3 * int(np.log10(largest) // 3), min(_PREFIXES))
    return values / 10.0**power, _PREFIXES[power] + units


def time_axis(ax: Axes, start: float, stop: float) -> float:
    """Label the x axis as time, and return the factor that turns seconds into its unit.

    Axes that already show time, or share it with some that do, keep their unit.
    """
    shown = (each.get_xlabel() for each in ax.get_shared_x_axes().get_siblings(ax))
    suited = "Time (ms)" if max(-start, stop) <= 10 else "Time (s)"
    text = next((text for text in shown if text in _TIME_LABELS), suited)
    scale = _TIME_LABELS[text]
    ax.set(xlabel=text, xlim=(scale * start, scale * stop))
    return scale


def add_key(ax: Axes, entries: dict[str, str]) -> None:
    """Name each colour above the axes, on the right, where the key hides no data."""
    if 1 < len(entries) <= 2 * len(PALETTE):
        handles = [plt.Line2D([], [], color=color, linewidth=2) for color in entries.values()]
        ax.legend(
            handles,
            map(literal, entries),
            loc="lower right",
            bbox_to_anchor=(1, 1),
            ncols=min(len(entries), len(PALETTE)),
            frameon=False,
            borderpad=0,
            borderaxespad=0.3,
            handlelength=0.8,
            handletextpad=0.5,
            columnspacing=1,
        )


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


def figure_or_new(figure: Figure | None, height: float) -> Figure:
    """A figure of the common width. A new one belongs to pyplot, as in `axes_or_new`."""
    figure = figure or plt.figure(layout="constrained")
    figure.set_size_inches(WIDTH, height)
    return figure


def name_axis(axis: Axis, variable: xr.DataArray, size: float) -> None:
    """Label an axis whose values are in SI units, with the prefix that suits their `size`."""
    units = units_of(variable)
    power = 3 * math.floor(math.log10(size) / 3) if units.isalpha() and size else 0
    power = min(max(power, min(_PREFIXES)), 0)
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value / 10**power:.6g}"))
    suffix = "" if units == "1" else f" ({_PREFIXES[power]}{units})"
    axis.set_label_text(f"{variable.name}{suffix}", parse_math=False)
