"""The shape of a correlogram's peak."""

import numpy as np
import xarray as xr

from .grid import slack, spacing
from .inputs import as_curve
from .units import Interval, Time, in_si, interval, positive, unit_product, units_of, with_units


def correlogram_peak(correlogram: xr.DataArray, *, within: Time | None = None) -> xr.Dataset:
    """Measure the highest point of a correlogram, looking at |lag| <= `within` if given.

    - `position` is its lag in seconds. Of equal maxima, the one nearest to zero is taken.
    - `height` is its value, measured from zero.
    - `width` is the number of adjoining lags that reach half the height, times the lag step.
    - `area` is the sum over those lags, times the lag step.

    A flat correlogram has a height, and NaN for the rest. A peak that does not rise above zero
    has NaN for its width and area.

    >>> curve = xr.DataArray([0, 1, 3, 4, 1], {"lag": [-2, -1, 0, 1, 2]})
    >>> {name: float(value) for name, value in correlogram_peak(curve).items()}
    {'position': 1.0, 'height': 4.0, 'width': 2.0, 'area': 7.0}
    """
    curve = as_curve(correlogram, "lag", "correlogram")
    lags, step = curve.lag.values, spacing(curve, "lag")
    reach = np.inf if within is None else positive(within, "s", "within")
    nearest_first = np.argsort(np.abs(lags), kind="stable")
    searched = nearest_first[(np.abs(lags) - slack(lags))[nearest_first] <= reach]
    if searched.size < 2:
        raise ValueError(f"within ({reach:g} s) must cover at least two lags of the correlogram")

    def measure(values: np.ndarray) -> tuple[np.ndarray, ...]:
        candidates = values[..., searched]
        height = candidates.max(axis=-1, keepdims=True)
        # Rounding error must not decide between equal values.
        rounding = 1e-12 * np.abs(candidates).max(axis=-1, keepdims=True)
        highest = candidates >= height - rounding
        top, flat = searched[highest.argmax(axis=-1)], highest.all(axis=-1)
        flat |= np.isnan(height[..., 0])

        # Lags belong to one run above half height if equally many low values precede them.
        high = values >= height / 2 - rounding
        run = np.cumsum(~high, axis=-1)
        peak = high & (run == np.take_along_axis(run, np.expand_dims(top, -1), axis=-1))
        scale = np.where(flat | (height[..., 0] <= 0), np.nan, step)
        width, area = peak.sum(axis=-1) * scale, (values * peak).sum(axis=-1) * scale
        return np.where(flat, np.nan, lags[top]), height[..., 0], width.round(12), area

    position, height, width, area = xr.apply_ufunc(
        measure, curve, input_core_dims=[["lag"]], output_core_dims=[[]] * 4
    )
    return xr.Dataset(
        {
            "position": with_units(position, "s"),
            "height": with_units(height, units_of(curve)),
            "width": with_units(width, "s"),
            "area": with_units(area, unit_product(units_of(curve), "s")),
        }
    )


def classify_peak(peak: xr.Dataset, *, castle: Interval = (0.010, 0.025)) -> xr.DataArray:
    """Name a `correlogram_peak` a "tower", "castle" or "hill" by its width, or else "none".

    Mougeot describes towers as narrow, hills as broad and castles as lying between, but prints no
    limits. Those in `castle` (ends included) are this package's choice, so report the width too.

    >>> classify_peak(xr.Dataset({"width": ("pair", [0.007, 0.017, 0.030, np.nan])})).values
    array(['tower', 'castle', 'hill', 'none'], dtype='<U6')
    """
    narrowest, widest = interval(castle, "s", "castle")
    width = in_si(peak.width.fillna(0), "s", "width")
    limits = [width == 0, width + slack(width) < narrowest, width - slack(width) <= widest]
    names = np.select(limits, ["none", "tower", "castle"], "hill")
    return with_units(peak.width.copy(data=names), "1")
