"""Maps of the lattice: correlations, lags and eigenmodes."""

from itertools import product
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from cortisync.reproduce.chapman2002.measures import is_synchronous
from cortisync.reproduce.harness import plots


def lattice_map(axes: Axes, data: xr.Dataset, values: xr.DataArray, **options: Any) -> AxesImage:
    """One square per node, with a ring on each driving site and a cross on any reference node."""
    image = axes.imshow(values.transpose("row", "column"), **options)
    rows, columns = np.nonzero(data.site_distance.values == 0)
    axes.plot(columns, rows, "o", ms=3.5, mfc="white", mec=plots.INK, mew=0.7)
    if "reference" in data:
        row, column = divmod(int(data.reference), values.sizes["column"])
        axes.plot(column, row, "x", ms=4, color=plots.INK, mew=1)
    axes.set(xlabel="Column", ylabel="Row", xlim=axes.get_xlim(), ylim=axes.get_ylim())
    axes.set_xticks(range(0, values.sizes["column"], 5))
    axes.set_yticks(range(0, values.sizes["row"], 5))
    axes.spines[:].set_visible(True)
    axes.label_outer()
    return image


def correlation_map(axes: Axes, maps: xr.Dataset) -> AxesImage:
    image = lattice_map(axes, maps, maps.correlation, vmin=0.5, vmax=1)
    outline(axes, is_synchronous(maps))
    return image


def lag_map(axes: Axes, maps: xr.Dataset) -> AxesImage:
    image = lattice_map(axes, maps, 1000 * maps.lag, vmin=-2, vmax=2, cmap=plots.DIVERGING)
    outline(axes, is_synchronous(maps))
    return image


def outline(axes: Axes, nodes: xr.DataArray) -> None:
    """A line around the squares of some nodes."""
    inside = np.pad(nodes.transpose("row", "column").values, 1)
    look: dict[str, Any] = {"colors": plots.INK, "linewidth": 0.9}
    rows, columns = np.nonzero(inside[1:] != inside[:-1])
    axes.hlines(rows - 0.5, columns - 1.5, columns - 0.5, **look)
    rows, columns = np.nonzero(inside[:, 1:] != inside[:, :-1])
    axes.vlines(columns - 0.5, rows - 1.5, rows - 0.5, **look)


def mode_map(axes: Axes, mode: xr.Dataset, limit: float) -> AxesImage:
    return lattice_map(axes, mode, mode.vector, vmin=-limit, vmax=limit, cmap=plots.DIVERGING)


def separation_figure(data: xr.Dataset) -> Figure:
    """A row of two modes for each distance `between` the sites on the wide lattice."""
    conditions = list(product(data.between.values, data.mode.values))
    figure, panels = plots.grid(len(conditions), 2, row_height=1.67, sharex=True, sharey=True)
    limit = float(abs(data.vector).max())
    for axes, (between, mode) in zip(panels, conditions, strict=True):
        one = data.sel(between=between, mode=mode)
        image = mode_map(axes, one, limit)
        axes.set_title(f"{between} nodes between, mode {mode}: {100 * float(one.share):.1f} %")
    figure.colorbar(image, ax=panels, label="Loading", shrink=0.6, aspect=25, pad=0.02)
    plots.letter(panels)
    return figure
