"""The stimulus on the lattice, and correlograms of several networks."""

from typing import Any

import numpy as np
import xarray as xr
from brian2 import Quantity, mm
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from cortisync.analysis import plot
from cortisync.models.wilson1991 import Sheet
from cortisync.reproduce.harness import plots

LAG_LABEL, CORRELATION_LABEL = "Lag (ms)", "Correlation (spikes²)"
PEAK: dict[str, Any] = {"marker": "|", "markersize": 5, "linestyle": "", "color": plots.RED}


def stimulus_map(sheet: Sheet, sites: Quantity) -> xr.Dataset:
    """Which cells lie under the bar, and where the sites are."""
    x, y = sheet.positions().T
    covered = sheet.under_bar(x, y).reshape(sheet.columns, sheet.rows)
    in_metres = {"units": "m"}
    return xr.Dataset(
        {
            "under_bar": (("x", "y"), covered.astype(np.int8)),
            "site_x": ("site", np.asarray(sites), in_metres),
        },
        {
            "x": ("x", np.unique(np.asarray(x)), in_metres),
            "y": ("y", np.unique(np.asarray(y)), in_metres),
            "site": np.arange(len(sites)) + 1,
        },
    )


def draw_sheet(axes: Axes, data: xr.Dataset) -> None:
    """A square per cell, shaded under the bar, with the sites numbered."""
    x, y = data.x / float(mm), data.y / float(mm)
    axes.pcolormesh(
        x, y, data.under_bar.T, cmap="Greys", vmin=-0.4, vmax=2, edgecolor="white", linewidth=0.3
    )
    ring = {"boxstyle": "circle,pad=0.25", "facecolor": plots.BLUE, "edgecolor": "none"}
    for site, at in zip(data.site.values, data.site_x.values, strict=True):
        place = at / float(mm), float(y.mean())
        axes.text(*place, str(site), ha="center", va="center", color="white", bbox=ring)
    axes.set(aspect="equal", xlabel="x (mm)", ylabel="y (mm)")
    axes.spines[:].set_visible(False)


def draw_correlogram(
    axes: Axes,
    curves: xr.DataArray,
    title: str,
    shuffled: xr.DataArray | None = None,
    bold: int | None = None,
) -> None:
    """Each network's curve, under their mean or else under the network at the place `bold`."""
    if bold is not None:
        axes.plot(
            curves.lag * 1000, curves.transpose("lag", ...), color=plots.BLUE, lw=0.6, alpha=0.22
        )
        curves = curves.isel(network=bold)
    plot.correlogram(curves, ax=axes)
    if shuffled is not None:
        axes.plot(shuffled.lag * 1000, shuffled.mean("network"), "--", color=plots.INK, lw=0.8)
    axes.set(title=title, xlabel="", ylabel="")


def mark_peaks(axes: Axes, offsets: xr.DataArray) -> None:
    """A tick at the top for each network's lag, which the mean of the curves hides."""
    place = axes.get_xaxis_transform()
    axes.plot(offsets * 1000, np.full(offsets.size, 0.96), transform=place, **PEAK)


def note_coherence(axes: Axes, coherence: xr.DataArray) -> None:
    """The networks' mean, since a correlogram of incoherent sites can still look like a wave."""
    axes.set_title(f"coherence {float(coherence.mean(skipna=False)):.2f}", loc="right", size=7)


def add_key(figure: Figure, *more: Artist, bold: str = "mean of the networks") -> None:
    handles = [
        Line2D([], [], color=plots.BLUE, linewidth=0.6, alpha=0.3, label="one network"),
        Line2D([], [], color=plots.BLUE, linewidth=1.3, label=bold),
        Line2D([], [], label="peak of one network", **PEAK),
        *more,
    ]
    figure.legend(handles=handles, loc="outside lower center", ncols=len(handles))
