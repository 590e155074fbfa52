"""Maps of the lattice: correlations, lags and eigenmodes."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from cortisync.reproduce.harness import plots


def lattice_map(axes: Axes, data: xr.Dataset, values: xr.DataArray, **options: Any) -> AxesImage:
    """One square per node, with a ring on each driving site and a cross on any reference node."""
    image = axes.imshow(values.transpose("row", "column"), **options)
    rows, columns = np.nonzero(data.site_distance.values == 0)
    axes.plot(columns, rows, "o", ms=3.5, mfc="white", mec=plots.INK, mew=0.7)
    if "reference" in data:
        row, column = divmod(int(data.reference), values.sizes["column"])
        axes.plot(column, row, "x", ms=4, color=plots.INK, mew=1)
    axes.set(xlabel="Column", ylabel="Row")
    axes.set_xticks(range(0, values.sizes["column"], 5))
    axes.set_yticks(range(0, values.sizes["row"], 5))
    axes.spines[:].set_visible(True)
    axes.label_outer()
    return image


def correlation_map(axes: Axes, maps: xr.Dataset) -> AxesImage:
    return lattice_map(axes, maps, maps.correlation, vmin=0.5, vmax=1)


def lag_map(axes: Axes, maps: xr.Dataset) -> AxesImage:
    return lattice_map(axes, maps, 1000 * maps.lag, vmin=-2, vmax=2, cmap=plots.DIVERGING)


def mode_map(axes: Axes, mode: xr.Dataset, limit: float) -> AxesImage:
    return lattice_map(axes, mode, mode.vector, vmin=-limit, vmax=limit, cmap=plots.DIVERGING)


def separation_figure(data: xr.Dataset) -> Figure:
    """A row of two modes for each distance `between` the sites on the wide lattice."""
    figure = plots.new_figure(0.35 + 1.72 * data.sizes["between"])
    panels = figure.subplots(data.sizes["between"], 2, sharex=True, sharey=True)
    limit = float(abs(data.vector).max())
    for row, between in zip(panels, data.between.values, strict=True):
        for axes, mode in zip(row, data.mode.values, strict=True):
            one = data.sel(between=between, mode=mode)
            image = mode_map(axes, one, limit)
            axes.set_title(f"{between} nodes between, mode {mode}: {100 * float(one.share):.1f} %")
    figure.colorbar(image, ax=panels, label="Loading", shrink=0.6, aspect=25, pad=0.02)
    plots.letter(panels.flat)
    return figure
