"""Spike trains by the paper's neuron numbers, and what the claims measure on them.

Times are whole milliseconds. What a silent model leaves undefined is NaN, which meets no criterion.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, reduce
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import scipy
import xarray as xr
from brian2 import ms

from cortisync.analysis import fourier_magnitude
from cortisync.models.wells2006 import Chain

GAMMA_INTERVAL = 36  # The longest interval at 28 Hz or more.


@dataclass(frozen=True)
class Neurons:
    """The spikes of one run: `N[1]` are the times of the paper's N1."""

    times: np.ndarray
    cells: np.ndarray
    #: For each cell, whether it is in a column's output kernel.
    is_output: np.ndarray
    duration: int

    @classmethod
    def of(cls, recording: xr.Dataset) -> "Neurons":
        return cls(
            np.rint(recording.spike_time.values * 1000).astype(int),
            recording.spike_cell.values,
            (recording.layer.values == "L-VI") & (recording.group.values == 1),
            round(recording.duration * 1000),
        )

    def __getitem__(self, number: int) -> np.ndarray:
        if number > len(self.is_output):
            raise ValueError(f"This needs N{number}, but there are {len(self.is_output)} neurons.")
        return self.times[self.cells == number - 1]

    def together(self, *numbers: int) -> np.ndarray:
        """The times at which all these neurons fire."""
        return reduce(np.intersect1d, (self[number] for number in numbers))

    def output(self, column: int) -> np.ndarray:
        """The pulses that leave a column, counted from 1."""
        first_cells = np.flatnonzero(self.is_output)[::5]
        if column > len(first_cells):
            raise ValueError(f"This needs column {column}, but the chain has {len(first_cells)}.")
        return self[first_cells[column - 1] + 1]

    def outputs(self, columns: int) -> list[int]:
        """The number of pulses that leave each of the first columns."""
        return [len(self.output(column + 1)) for column in range(columns)]

    def only(self, cells: np.ndarray) -> "Neurons":
        """The spikes of the cells that a mask picks."""
        own = cells[self.cells]
        return replace(self, times=self.times[own], cells=self.cells[own])

    def split(self, starts: Sequence[int]) -> list["Neurons"]:
        """The runs of chains that lay side by side, each from one of `starts` to the next."""
        part = np.searchsorted(starts, self.cells, side="right")
        order = np.argsort(part, kind="stable")
        spikes = np.split(order, np.searchsorted(part[order], range(2, len(starts))))
        return [
            Neurons(self.times[own], self.cells[own] - a, self.is_output[a:b], self.duration)
            for own, (a, b) in zip(spikes, pairwise(starts), strict=True)
        ]


def nth(values: Any, place: int) -> float:
    """`values[place]`, or NaN if there are too few."""
    return float(values[place]) if -len(values) <= place < len(values) else np.nan


def passes(N: Neurons, period: int) -> bool:
    """Whether every pulse of a synchronous train but the first leaves column 1, and no other."""
    return np.array_equal(N[26], np.arange(2 * period + 3, N.duration, period))


def packets(times: np.ndarray, gap: float) -> list[np.ndarray]:
    """A train, cut wherever an interval exceeds `gap`. The run's end may cut the last one short."""
    return np.split(times, np.flatnonzero(np.diff(times) > gap) + 1) if len(times) else []


def longest_packet(times: np.ndarray, gap: float) -> float:
    return max(map(len, packets(times, gap)), default=np.nan)


BANDS = {"below beta": (1, 13), "beta": (14, 27), "gamma": (28, 69), "above gamma": (70, 150)}
CHANCE = 0.05


class Feature(NamedTuple):
    """A ratio to the beta band. Shuffled spike times exceed its `limit` with `CHANCE`."""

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
        return Feature(ratio, scipy.stats.f.isf(CHANCE, 2 * part.sizes["frequency"], 2 * bins))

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
    return scipy.optimize.brentq(
        lambda r: np.mean(1 - (1 - np.exp(-(r**2) * beta_peak)) ** bins) - CHANCE, 0.1, 99
    )


def trains_of(chain: Chain) -> list[np.ndarray]:
    return [np.rint(np.asarray(train) * 1000).astype(int) for train in chain.trains()]


def input_pulses(chain: Chain) -> xr.Dataset:
    """The pulses of the four input tracts, to be drawn beside the spikes."""
    trains = trains_of(chain)
    return xr.Dataset(
        {
            "pulse_time": ("pulse", np.concatenate(trains) / 1000, {"units": "s"}),
            "pulse_tract": ("pulse", np.repeat(range(4), list(map(len, trains)))),
        }
    )
