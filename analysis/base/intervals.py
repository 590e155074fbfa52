"""The summary of a comparison, which its printed table and its picture share."""

import numpy as np
import xarray as xr


def single_measures(table: xr.Dataset) -> list[xr.DataArray]:
    """The measures that are one number for each condition and seed."""
    found = (each for each in table.values() if set(each.dims) == {"condition", "seed"})
    return [each.transpose("condition", "seed") for each in found if each.dtype.kind in "biuf"]


def mean_and_margin(values: np.ndarray) -> tuple[float, float]:
    """The mean of the defined values, and half the width of its 95 % interval by Student's t."""
    from scipy.special import stdtrit

    defined = values[np.isfinite(values)].astype(float)
    if (count := len(defined)) < 2:
        return (defined[0] if count else np.nan), np.nan
    return defined.mean(), stdtrit(count - 1, 0.975) * defined.std(ddof=1) / np.sqrt(count)
