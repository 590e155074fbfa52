"""Rasters of columns, and the panels that Figures 5 and 6 share."""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes

from cortisync.reproduce.harness import plots
from cortisync.reproduce.li2005.measures import COUPLING


def column_raster(axes: Axes, times: np.ndarray, cells: np.ndarray, width: float = 0.4) -> None:
    """Spikes from the top down, so that each column has its RS cells above its FS cells."""
    is_RS = cells % 15 < 12
    plots.raster(axes, times[is_RS], cells[is_RS], plots.EXCITATORY, width)
    plots.raster(axes, times[~is_RS], cells[~is_RS], plots.INHIBITORY, width)
    axes.tick_params(axis="y", length=0)


def network_raster(axes: Axes, data: xr.Dataset) -> None:
    column_raster(axes, 1000 * data.spike_time.values, data.spike_cell.values, width=0.5)
    axes.set_yticks(15 * data.column + 7, data.column.values + 1)
    axes.set(ylim=(15 * data.column.size, -1), ylabel="Column")
    axes.set_title("Spikes of RS cells (blue) and FS cells (orange); shading marks the coupling")


def mean_field(axes: Axes, field: xr.DataArray, title: str, color: str = plots.INK) -> None:
    axes.plot(1000 * field.time, field, color=color, linewidth=0.5)
    axes.set(ylabel="LFP")
    axes.set_title(title)


def synchrony(axes: Axes, ik: xr.DataArray, shown: int, name: str, color: str) -> None:
    """The network shown above as a line, over the mean and SD of all networks as a band."""
    time, mean, sd = 1000 * ik.ik_time, ik.mean("realisation"), ik.std("realisation")
    axes.fill_between(time, mean - sd, mean + sd, color=color, alpha=0.2, linewidth=0)
    axes.plot(time, ik.isel(realisation=shown), color=color, label=name)
    axes.set(ylim=(-0.3, 1), ylabel="Synchrony")
    count = ik.sizes["realisation"]
    axes.set_title(f"Instant synchrony of {count} networks (mean ± SD) and of the most typical one")


def finish_network(panels: list[Axes], duration: float) -> None:
    for axes in panels:
        axes.axvspan(*1000 * np.array(COUPLING), color=plots.PALE, zorder=-1)
    plots.guide(panels[-1], y=0)
    panels[-1].set(xlim=(0, 1000 * duration), xlabel="Time (ms)")
    plots.letter(panels)
