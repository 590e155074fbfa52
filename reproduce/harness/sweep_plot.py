"""A sweep of one parameter as curves, or of two as maps: a panel for each measure."""

import math
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure

from cortisync.models import Model, ParameterError, parameters
from cortisync.models.engine.recordings import replacing

from . import plots


def check_request(path: Path, names: Sequence[str] = ()) -> None:
    if len(names) > 2:
        raise ParameterError(f"--plot draws one or two parameters, not {len(names)}.")
    if path.suffix.casefold() not in (".png", ".pdf", ".svg"):
        raise ParameterError(f"--plot needs a name that ends in .png, .pdf or .svg, not {path}.")


def save(draw: Callable[[], Figure], path: Path, caveat: str) -> None:
    with plots.style(), replacing(path) as scratch:
        figure = draw()
        plots.stamp(figure, caveat)
        figure.savefig(scratch)


def _in_display_units(table: xr.Dataset, model: Model, names: list[str]) -> xr.Dataset:
    for name in names:
        unit = parameters(model)[name].unit
        if table[name].dtype.kind in "if":
            table = table.sortby(name)
            if unit is not None:
                values = table[name].values / float(unit)
                table = table.assign_coords({name: (name, values, {"units": str(unit)})})
    return table


def draw(table: xr.Dataset, model: Model, names: list[str]) -> Figure:
    table = _in_display_units(table, model, names)
    measures = [each for each in table.data_vars.values() if each.ndim == len(names) + 1]
    columns = min(len(measures), 3 if len(measures) != 4 else 2)
    rows = math.ceil(len(measures) / columns)
    figure = plots.new_figure(0.3 + 2.2 * rows)
    for number, measure in enumerate(measures, start=1):
        axes = figure.add_subplot(rows, columns, number)
        if len(names) == 1:
            _curve(axes, measure, names[0])
        else:
            _map(axes, measure, *names)
    title = (
        f"{table.attrs['model']}: mean of {table.sizes['seed']} seeds"
        if table.sizes["seed"] > 1
        else table.attrs["model"]
    )
    if table.failed.any():
        title += " (× marks a point at which a run diverged)"
    figure.suptitle(title, parse_math=False)
    return figure


def _curve(axes: Axes, measure: xr.DataArray, name: str) -> None:
    x = measure[name].values
    if x.dtype.kind not in "if":
        x = _name_ticks(axes.xaxis, measure[name])
    axes.plot(x, measure.values, ".", color=plots.GREY, markersize=3)
    axes.plot(x, measure.mean("seed"), "o-")
    failed = x[measure.failed.any("seed").values]
    axes.plot(
        failed,
        np.full(len(failed), 0.04),
        "x",
        color=plots.RED,
        transform=axes.get_xaxis_transform(),
    )
    axes.set(xlabel=_label(measure[name]), ylabel=_label(measure))


def _map(axes: Axes, measure: xr.DataArray, x: str, y: str) -> None:
    image = axes.imshow(measure.mean("seed").transpose(y, x), origin="lower", aspect="auto")
    axes.plot(*np.nonzero(measure.failed.any("seed").values), "x", color=plots.RED)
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
