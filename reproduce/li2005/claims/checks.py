"""How the paper's words are read as criteria."""

from typing import Any

import xarray as xr

from cortisync.reproduce.harness import Check, Criterion, above, check, near
from cortisync.reproduce.li2005.measures import SEGMENT

#: The paper's "zero" for a correlation, whose scale is 1.
NO_SYNCHRONY = near(0, scale=1)
#: Where the paper calls cells synchronised, k must be more than that zero.
SYNCHRONISED = above(0.1)
#: A frequency has changed if it moved by more than two bins of the spectrum.
RESOLVED = 2 / SEGMENT


def in_synchrony(criterion: Criterion, k: xr.DataArray) -> Criterion:
    """`criterion`, for the rhythm of a column. Cells that burst apart have a spectral peak too."""
    return criterion.provided("k > 0.1", SYNCHRONISED.holds(float(k.median())))


def in_hertz(name: str, f: Any, wanted: Criterion, k: xr.DataArray, **options: Any) -> Check:
    """A check of a frequency, or of a change in one, of columns with the synchrony `k`."""
    return check(name, f, in_synchrony(wanted, k), unit="Hz", **options)
