"""Spike trains by the paper's neuron numbers, and what the claims measure on them.

Times are whole milliseconds. What a silent model leaves undefined is NaN, which meets no criterion.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from itertools import pairwise
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from cortisync.reproduce.harness import Check, check, exactly

Measures = dict[str, ArrayLike]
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


def median(values: ArrayLike) -> float:
    return float(np.median(np.asarray(values))) if np.size(values) else np.nan


def given(spikes: Any, value: Any) -> float:
    """`value`, or NaN if there are none of the `spikes` that give it a meaning."""
    return float(value) if len(spikes) else np.nan


def passes(N: Neurons, period: int) -> bool:
    """Whether every pulse of a synchronous train but the first leaves column 1, and no other."""
    return np.array_equal(N[26], np.arange(2 * period + 3, N.duration, period))


def packets(times: np.ndarray, gap: float) -> list[np.ndarray]:
    """A train, cut wherever an interval exceeds `gap`. The run's end may cut the last one short."""
    return np.split(times, np.flatnonzero(np.diff(times) > gap) + 1) if len(times) else []


def longest_packet(times: np.ndarray, gap: float) -> float:
    return max(map(len, packets(times, gap)), default=np.nan)


def as_dataset(measures: Mapping[str, ArrayLike]) -> xr.Dataset:
    """Numbers and lists of any length in one dataset."""
    return xr.Dataset(
        {
            name: ([f"{name}_item"] * np.ndim(v), np.asarray(v, float))
            for name, v in measures.items()
        }
    )


def exact(name: str, value: Any, paper: int, ours: int | None = None, unit: str = "ms") -> Check:
    """A check of a whole number. `ours` is the recorded value, where it is not the paper's."""
    return check(name, value, exactly(paper), band=paper if ours is None else ours, unit=unit)


def count(name: str, value: Any, paper: int, ours: int | None = None) -> Check:
    return exact(name, value, paper, ours, unit="")


def totals(N: Neurons, spikes: int, time_sum: int) -> list[Check]:
    """Two numbers that change if any spike of the run does."""
    return [
        check("Spikes in the whole chain", len(N.times), band=spikes),
        check("Sum of their times", N.times.sum(), band=time_sum, unit="ms"),
    ]
