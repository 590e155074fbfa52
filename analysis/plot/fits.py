"""A fit as a picture: the course of the search above, and where it looked below."""

import math
from itertools import combinations
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter
from numpy.typing import ArrayLike

from . import colors
from .canvas import figure_or_new, name_axis, style


@style()
def fit(table: xr.Dataset, figure: Figure | None = None) -> Figure:
    """Draw the `table` of a fit: the course of its search, and the points that meet the targets."""
    free = [table[name] for name in table.coords if "range" in table[name].attrs]
    aimed = [table[name] for name in table.data_vars if "target" in table[name].attrs]
    columns = 2 if len(aimed) == 3 else min(len(aimed) + 1, 3)
    rows = math.ceil((len(aimed) + 1) / columns)
    heights = [0.2 + 1.7 * rows, min(1.2 + 1.4 * max(len(free) - 1, 1), 6.5)]
    figure = figure_or_new(figure, sum(heights))
    course, region = figure.subfigures(2, height_ratios=heights, squeeze=False)[:, 0]

    _loss(course.add_subplot(rows, columns, 1), table)
    for number, measure in enumerate(aimed, start=2):
        _measure(course.add_subplot(rows, columns, number), table, measure)
    _region(region, table, free)

    kinds = {
        label: handle
        for axes in figure.axes
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(kinds.values(), kinds, loc="outside lower center", ncols=5)
    title = f"{table.attrs['model']}: {table.sizes['point']} points"
    if aimed:
        title += f", of which {int(table.met.sum())} met every target"
    figure.suptitle(title, parse_math=False)
    return figure


def _loss(axes: Axes, table: xr.Dataset) -> None:
    loss = _finite_loss(table)
    axes.plot(table.point, np.fmin.accumulate(loss), color=colors.INK, drawstyle="steps-post")
    _points(axes, table, table.point, loss)
    _on_fresh_seeds(axes, table, table.fresh_loss)
    _loss_axis(axes, loss)
    axes.set_xlabel("Point")


def _measure(axes: Axes, table: xr.Dataset, measure: xr.DataArray) -> None:
    mean = measure.mean("seed", skipna=False).values
    _points(axes, table, table.point, mean)
    _on_fresh_seeds(axes, table, table[f"fresh_{measure.name}"].mean(skipna=False))
    for end in filter(math.isfinite, measure.attrs["target"]):
        axes.axhline(end, color=colors.GREY, linewidth=0.6, linestyle=":", zorder=0)
    limits = axes.get_ylim()
    band = np.clip(measure.attrs["target"], *limits)
    axes.axhspan(*band, color=colors.GREEN, alpha=0.15, linewidth=0, zorder=0, label="target")
    axes.set(xlabel="Point", ylim=limits)
    name_axis(axes.yaxis, measure, max(np.abs(limits)))


def _region(figure: SubFigure, table: xr.Dataset, free: list[xr.DataArray]) -> None:
    """A panel for each pair of parameters, or the loss over the only one."""
    if len(free) == 1:
        axes = figure.add_subplot()
        _points(axes, table, free[0], _finite_loss(table))
        _loss_axis(axes, _finite_loss(table))
        _span(axes, "x", free[0])
        return
    side = len(free) - 1
    for (column, x), (row, y) in combinations(enumerate(free), 2):
        axes = figure.add_subplot(side, side, (row - 1) * side + column + 1)
        _points(axes, table, x, y)
        _span(axes, "x", x)
        _span(axes, "y", y)
        axes.label_outer()


def _points(axes: Axes, table: xr.Dataset, x: ArrayLike, y: ArrayLike) -> None:
    failed = table.failed.any("seed").values
    met = table.met.values & any("target" in each.attrs for each in table.values())
    best = table.point.values == table.attrs["best"]
    kinds: list[tuple[np.ndarray, str, dict[str, Any]]] = [
        (~failed & ~met, "tried", {"marker": ".", "color": colors.GREY, "ms": 3}),
        (met, "meets the targets", {"marker": "o", "color": colors.GREEN, "ms": 2.5}),
        (failed, "failed", {"marker": "x", "color": colors.RED, "ms": 3}),
        (best, "best", {"marker": "*", "color": colors.ORANGE, "ms": 9, "mec": colors.INK}),
    ]
    for chosen, label, look in kinds:
        if chosen.any():
            places = np.asarray(x)[chosen], np.asarray(y)[chosen]
            axes.plot(*places, linestyle="", label=label, mew=0.5, **look)


def _on_fresh_seeds(axes: Axes, table: xr.Dataset, value: xr.DataArray) -> None:
    look: dict[str, Any] = {"color": colors.BLUE, "markerfacecolor": "none", "markersize": 5}
    axes.plot(table.attrs["best"], float(value), "D", label="best, on fresh seeds", **look)


def _finite_loss(table: xr.Dataset) -> np.ndarray:
    return table.loss.where(np.isfinite(table.loss)).values


def _loss_axis(axes: Axes, loss: np.ndarray) -> None:
    axes.set_ylabel("Loss")
    if (loss > 0).any() and not (loss < 0).any():
        # Linear below the smallest power of ten that matters, so that a loss of 0 shows too.
        floor = max(loss[loss > 0].min(), np.nanmax(loss) * 1e-6)
        axes.set_yscale("symlog", linthresh=10 ** math.floor(math.log10(floor)), linscale=0.5)
        axes.locator_params(axis="y", numticks=5)


def _span(axes: Axes, which: str, parameter: xr.DataArray) -> None:
    """Let the x or y axis cover a parameter's whole range."""
    axis, (low, high) = getattr(axes, f"{which}axis"), parameter.attrs["range"]
    if parameter.attrs["scale"] == "log" and low > 0:
        axes.set(**{f"{which}scale": "log"})
        axis.set_major_locator(LogLocator(subs=(1, 3) if high < 31 * low else (1,), numticks=5))
        axis.set_minor_formatter(NullFormatter())
        margin = (high / low) ** 0.03
        limits = low / margin, high * margin
    else:
        is_whole = parameter.dtype.kind == "i"
        axis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10], integer=is_whole))
        limits = low - 0.03 * (high - low), high + 0.03 * (high - low)
    axes.set(**{f"{which}lim": limits})
    name_axis(axis, parameter, max(abs(low), abs(high)))
