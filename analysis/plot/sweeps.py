"""A sweep of one parameter as curves, or of two as maps: a panel for each measure."""

import math
from collections.abc import Sequence

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from . import colors
from .canvas import figure_or_new, readable, style


@style()
def sweep(table: xr.Dataset, figure: Figure | None = None) -> Figure:
    """Draw each measure of a sweep: as a curve over one parameter, or as a map over two."""
    names = [str(dim) for dim in table.failed.dims if dim != "seed"]
    if not 1 <= len(names) <= 2:
        raise ValueError(f"a sweep of one or two parameters can be drawn, but not of {len(names)}")
    table = in_readable_units(table, names)
    measures = [each for each in table.data_vars.values() if each.ndim == len(names) + 1]
    columns = min(len(measures), 3 if len(measures) != 4 else 2)
    rows = math.ceil(len(measures) / columns)
    figure = figure_or_new(figure, 0.3 + 2.2 * rows)
    for number, measure in enumerate(measures, start=1):
        axes = figure.add_subplot(rows, columns, number)
        if len(names) == 1:
            _curve(axes, measure, names[0])
        else:
            _map(axes, measure, *names)
    title, seeds = table.attrs["model"], table.sizes["seed"]
    if seeds > 1:
        title += f": mean of {seeds} seeds"
    if table.failed.any():
        title += " (× marks a point at which a run diverged)"
    figure.suptitle(title, parse_math=False)
    return figure


def in_readable_units(table: xr.Dataset, names: Sequence[str]) -> xr.Dataset:
    """`table` sorted by its numeric parameters, each with the prefix that suits it, as in ms."""
    for name in names:
        if table[name].dtype.kind in "if":
            table = table.sortby(name)
            values, units = readable(table[name])
            table = table.assign_coords({name: (name, values.values, {"units": units})})
    return table


def _curve(axes: Axes, measure: xr.DataArray, name: str) -> None:
    x = measure[name].values
    if x.dtype.kind not in "if":
        x = _name_ticks(axes.xaxis, measure[name])
    axes.plot(x, measure.values, ".", color=colors.GREY, markersize=3)
    axes.plot(x, measure.mean("seed"), "o-")
    failed = x[measure.failed.any("seed").values]
    foot = axes.get_xaxis_transform()
    axes.plot(failed, np.full(len(failed), 0.04), "x", color=colors.RED, transform=foot)
    axes.set(xlabel=_label(measure[name]), ylabel=_label(measure))


def _map(axes: Axes, measure: xr.DataArray, x: str, y: str) -> None:
    image = axes.imshow(measure.mean("seed").transpose(y, x), origin="lower", aspect="auto")
    axes.plot(*np.nonzero(measure.failed.any("seed").values), "x", color=colors.RED)
    _name_ticks(axes.xaxis, measure[x])
    _name_ticks(axes.yaxis, measure[y])
    axes.set(xlabel=_label(measure[x]), ylabel=_label(measure[y]), title=_label(measure))
    axes.figure.colorbar(image, ax=axes)


def _name_ticks(axis: Axis, coordinate: xr.DataArray) -> np.ndarray:
    """Put the values at equal distances, and return those positions."""
    positions = np.arange(coordinate.size)
    is_number = coordinate.dtype.kind in "if"
    labels = [f"{value:.3g}" if is_number else str(value) for value in coordinate.values]
    every = math.ceil(coordinate.size / 6)
    axis.set_ticks(positions[::every], labels[::every], parse_math=False)
    if not is_number and axis is axis.axes.xaxis:
        axis.set_tick_params(labelrotation=30)
    return positions


def _label(variable: xr.DataArray) -> str:
    units = variable.attrs.get("units", "1")
    return str(variable.name) + ("" if units == "1" else f" ({units})")
