"""Maps of the lattice: correlations, lags and eigenmodes."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import AxesImage

from cortisync.reproduce.chapman2002.protocol import LEFT, REFERENCE, RIGHT, separated
from cortisync.reproduce.harness import plots


def lattice_map(
    axes: Axes, values: xr.DataArray, sites: Sequence[int] = (LEFT, RIGHT), **options: Any
) -> AxesImage:
    """One square per node, with a ring on each driving site."""
    image = axes.imshow(values.transpose("row", "column"), **options)
    rows, columns = np.divmod(sites, values.sizes["column"])
    axes.plot(columns, rows, "o", ms=3.5, mfc="white", mec=plots.INK, mew=0.7)
    axes.set(xlabel="Column", ylabel="Row")
    axes.set_xticks(range(0, values.sizes["column"], 5))
    axes.set_yticks(range(0, values.sizes["row"], 5))
    axes.spines[:].set_visible(True)
    axes.label_outer()
    return image


def correlation_map(axes: Axes, maps: xr.Dataset) -> AxesImage:
    _mark_reference(axes)
    return lattice_map(axes, maps.correlation, vmin=0.5, vmax=1)


def lag_map(axes: Axes, maps: xr.Dataset) -> AxesImage:
    _mark_reference(axes)
    return lattice_map(axes, 1000 * maps.lag, vmin=-2, vmax=2, cmap=plots.DIVERGING)


def _mark_reference(axes: Axes) -> None:
    row, column = divmod(REFERENCE, 20)
    axes.plot(column, row, "x", ms=4, color=plots.INK, mew=1)


def mode_map(
    axes: Axes, vector: xr.DataArray, limit: float, sites: Sequence[int] = (LEFT, RIGHT)
) -> AxesImage:
    return lattice_map(axes, vector, sites, vmin=-limit, vmax=limit, cmap=plots.DIVERGING)


def separation_figure(data: xr.Dataset) -> Figure:
    """A row of two modes for each distance `between` the sites on the wide lattice."""
    figure = plots.new_figure(0.35 + 1.72 * data.sizes["between"])
    panels = figure.subplots(data.sizes["between"], 2, sharex=True, sharey=True)
    limit = float(abs(data.vector).max())
    for row, between in zip(panels, data.between.values, strict=True):
        for axes, mode in zip(row, data.mode.values, strict=True):
            one = data.sel(between=between, mode=mode)
            image = mode_map(axes, one.vector, limit, separated(between).sites)
            axes.set_title(f"{between} nodes between, mode {mode}: {100 * float(one.share):.1f} %")
    figure.colorbar(image, ax=panels, label="Loading", shrink=0.6, aspect=25, pad=0.02)
    plots.letter(panels.flat)
    return figure
