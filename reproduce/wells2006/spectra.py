"""The spectrum of a chain's summed spikes, and the features that the paper sees in it.

Each feature is a ratio to the beta band. It counts only if shuffled spike times, whose spectrum is
flat, would reach it less often than `CHANCE`.
"""

from functools import cache
from typing import NamedTuple

import numpy as np
import xarray as xr
from brian2 import ms
from scipy.optimize import brentq
from scipy.stats import f as f_distribution

from cortisync.analysis import fourier_magnitude
from cortisync.reproduce.wells2006.measures import Neurons

BANDS = {"below beta": (1, 13), "beta": (14, 27), "gamma": (28, 69), "above gamma": (70, 150)}
CHANCE = 0.05


class Feature(NamedTuple):
    ratio: xr.DataArray
    limit: float


def spectrum(runs: list[Neurons]) -> xr.DataArray:
    """The Fourier magnitude of each run's spikes per step, over (run, frequency)."""
    activity = [np.bincount(N.times, minlength=N.duration) for N in runs]
    signal = xr.DataArray(np.array(activity), dims=("run", "time"))
    signal["time"] = np.arange(runs[0].duration) * float(ms)
    return fourier_magnitude(signal).sel(frequency=slice(1, 150))


def band(magnitude: xr.DataArray, name: str) -> xr.DataArray:
    part = magnitude.sel(frequency=slice(*BANDS[name]))
    if not part.sizes["frequency"]:
        raise ValueError(f"The run is too short to resolve the band {name}.")
    return part


def features(magnitude: xr.DataArray) -> dict[str, Feature]:
    """Energy per hertz below beta and in gamma, and the highest peak above gamma, over beta's."""
    low, beta, gamma, high = (band(magnitude, name) for name in BANDS)
    bins = beta.sizes["frequency"]

    def energy(part: xr.DataArray) -> Feature:
        ratio = (part**2).mean("frequency") / (beta**2).mean("frequency")
        return Feature(ratio, f_distribution.isf(CHANCE, 2 * part.sizes["frequency"], 2 * bins))

    peak = high.max("frequency") / beta.max("frequency")
    return {
        "below beta": energy(low),
        "gamma": energy(gamma),
        "above gamma": Feature(peak, peak_limit(high.sizes["frequency"], bins)),
    }


@cache
def peak_limit(bins: int, beta_bins: int) -> float:
    """The limit for the ratio of two peaks. In a flat spectrum each bin's energy is exponential."""
    quantiles = (np.arange(1000) + 0.5) / 1000
    beta_peak = -np.log(1 - quantiles ** (1 / beta_bins))
    return brentq(
        lambda r: np.mean(1 - (1 - np.exp(-(r**2) * beta_peak)) ** bins) - CHANCE, 0.1, 99
    )
