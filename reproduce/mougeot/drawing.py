"""The correlogram of a pair, as in most of the figures."""

from collections.abc import Mapping

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from cortisync.reproduce.harness import plots
from cortisync.reproduce.mougeot.measures import STRONG, in_ms, mode


def signed(value: float, digits: int = 2) -> str:
    """A number with a true minus sign, and none if it rounds to zero."""
    return "–" if np.isnan(value) else f"{value:z.{digits}f}".replace("-", "−")


def draw_cch(axes: Axes, pairs: xr.Dataset, title: str, shifted: bool = False) -> None:
    """The mean correlogram of the pairs, with their commonest d0 and their mean peak and rho."""
    mean, lags = pairs.mean("network"), in_ms(pairs.lag)
    axes.fill_between(lags, mean.cch, step="mid", color=plots.BLUE, linewidth=0)
    if shifted:
        axes.plot(lags, mean.shifted_cch, color=plots.ORANGE, linewidth=0.9)
    plots.guide(axes, x=0, zorder=2)
    plots.guide(axes, y=STRONG, color=plots.INK, linestyle="--", zorder=2)
    numbers = (
        f"$d_0$ = {signed(mode(in_ms(pairs.d0)), 0)} ms,  peak {signed(float(mean.peak))},  "
        f"ρ = {signed(float(mean.rho))}"
    )
    backing = {"facecolor": "white", "edgecolor": "none", "pad": 1}
    axes.text(0, 1.25, numbers, ha="center", va="top", size=7, bbox=backing)
    axes.set(title=title, xlim=(lags[0], lags[-1]), ylim=(-0.8, 1.27), yticks=[-0.5, 0, 0.5, 1])
    axes.set(xlabel="Lag $d$ (ms)", ylabel="CCH")


def add_key(figure: Figure, shifted: bool = False) -> None:
    handles = [
        Patch(color=plots.BLUE, label="mean correlogram (CCH) of the pairs"),
        Line2D(
            [], [], color=plots.INK, linestyle="--", linewidth=0.6, label="the paper's limit, 2/3"
        ),
    ]
    if shifted:
        handles.append(Line2D([], [], color=plots.ORANGE, label="3R from the presentation before"))
    figure.legend(handles=handles, loc="outside lower center", ncols=3)


def correlograms(by_title: Mapping[str, xr.Dataset], shifted: bool = False) -> Figure:
    """A figure with a panel for each condition."""
    figure, panels = plots.grid(len(by_title), columns=3, row_height=2, sharex=True, sharey=True)
    for axes, (title, pairs) in zip(panels, by_title.items(), strict=True):
        draw_cch(axes, pairs, title, shifted)
        axes.label_outer()
    plots.letter(panels)
    add_key(figure, shifted)
    return figure
