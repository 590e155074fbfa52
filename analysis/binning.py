"""Turn spikes into signals by counting them in bins."""

from typing import Any, Literal

import numpy as np
import xarray as xr

from .gaps import ratio
from .grid import axis, bin_index
from .inputs import Spikes, SpikesLike, select_spikes
from .limits import MAX_SAMPLES, require_at_most
from .units import Interval, Time, positive


def bin_spikes(
    spikes: SpikesLike, bin_width: Time, *, cells: Any = None, window: Interval | None = None
) -> xr.DataArray:
    """Count each cell's spikes in bins, over ([trial,] time, cell).

    A bin holds its left edge, which is its `time`, but not its right edge. An incomplete last bin
    is dropped. `cells` is a number, several numbers or a mask; the default is all cells.
    `window` is (start, stop), and defaults to the whole of a recording or of Neo trains.
    A bin that was not observed throughout is NaN.

    >>> bin_spikes([0.0, 0.3, 0.35], 0.1, window=(0, 0.4)).values
    array([1, 0, 0, 2])
    """
    return count(select_spikes(spikes, cells, window), bin_width)


def multiunit_activity(
    spikes: SpikesLike, bin_width: Time, *, cells: Any = None, window: Interval | None = None
) -> xr.DataArray:
    """Count the spikes of several cells together, over ([trial,] time), as `bin_spikes` does.

    A bin is NaN unless all of the cells were observed in it.

    >>> multiunit_activity([[0.0, 0.1], [0.1], [0.0]], 0.1, cells=[0, 1], window=(0, 0.2)).values
    array([1, 2])
    """
    return count(select_spikes(spikes, cells, window), bin_width, "sum")


def count(
    spikes: Spikes, bin_width: Time, over_cells: Literal["sum", "mean"] | None = None
) -> xr.DataArray:
    """Count each train's spikes, or those of all cells. Their mean is over the cells observed."""
    layout, cells = spikes.layout, 1
    if over_cells and "cell" in layout.dims:  # Memory then does not grow with the cells.
        layout, cells = layout.sum("cell"), layout.sizes["cell"]
    width, (start, stop) = positive(bin_width, "s", "bin_width"), spikes.span()
    bins = int(bin_index(stop, start, width))
    if bins < 1:
        raise ValueError(f"bin_width ({width:g} s) exceeds the window ({stop - start:g} s)")
    advice = "Choose a larger bin_width, a shorter window or fewer cells"
    require_at_most(bins * layout.size, MAX_SAMPLES, "bins over all trains", advice)
    index = bin_index(spikes.time, start, width)
    kept, seen = (index >= 0) & (index < bins), cells
    if spikes.gaps.train.size:
        gaps = spikes.gaps.in_bins(start, width, bins)
        kept &= ~gaps.hold(spikes.train, index)
        changes = np.zeros((layout.size, bins + 1))
        for edge, change in ((gaps.start, -1), (gaps.stop, 1)):
            np.add.at(changes, (gaps.train // cells, edge.astype(int)), change)
        seen = cells + changes.cumsum(axis=1)[:, :-1].ravel()
    counts = np.bincount((spikes.train // cells * bins + index)[kept], minlength=layout.size * bins)
    if over_cells == "mean":
        counts = ratio(counts, seen)
    elif np.any(seen < cells):
        counts = np.where(seen < cells, np.nan, counts)
    counts = counts.reshape(*layout.shape, bins)
    binned = xr.DataArray(counts, layout.coords, (*layout.dims, "time"), attrs={"units": "1"})
    binned["time"] = axis("time", start + width * np.arange(bins))
    return binned.transpose(..., "time", "cell", missing_dims="ignore")
