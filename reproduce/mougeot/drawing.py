"""A correlogram with its control, as in most of the figures."""

from collections.abc import Sequence

import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from cortisync.reproduce.harness import plots
from cortisync.reproduce.mougeot.measures import STRONG
from cortisync.reproduce.mougeot.protocol import in_ms, mode


def signed(value: float, digits: int = 2) -> str:
    """A number with a true minus sign, and none if it rounds to zero."""
    return f"{value:z.{digits}f}".replace("-", "−")


def draw_cch(axes: Axes, pairs: xr.Dataset, title: str) -> None:
    """The mean correlogram of the pairs, with their commonest d0 and their mean peak and rho."""
    mean, lags = pairs.mean("network"), in_ms(pairs.lag)
    axes.fill_between(lags, mean.cch, step="mid", color=plots.BLUE, linewidth=0)
    if "cut_cch" in mean:
        axes.plot(lags, mean.cut_cch, color=plots.CONTROL)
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


def add_key(figure: Figure) -> None:
    handles = [
        Patch(color=plots.BLUE, label="CCH of 3L and 3R, mean of ten pairs"),
        Line2D([], [], color=plots.CONTROL, label="the same with the callosum cut"),
        Line2D([], [], color=plots.INK, linestyle="--", linewidth=0.6, label="the limit of 2/3"),
    ]
    figure.legend(handles=handles, loc="outside lower center", ncols=3)


def row_of_cchs(data: xr.Dataset, dim: str, titles: Sequence[str]) -> Figure:
    """A figure with a correlogram for each entry along `dim`."""
    figure = plots.new_figure(2.5)
    panels = figure.subplots(1, len(titles), sharey=True)
    for index, (axes, title) in enumerate(zip(panels, titles, strict=True)):
        draw_cch(axes, data.isel({dim: index}), title)
        axes.label_outer()
    plots.letter(panels)
    add_key(figure)
    return figure
