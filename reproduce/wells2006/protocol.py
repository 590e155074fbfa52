"""The four runs behind the figures, and spike trains by the paper's neuron numbers."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce

import numpy as np
import xarray as xr
from brian2 import ms
from numpy.typing import ArrayLike

from cortisync.models import simulate
from cortisync.models.wells2006 import Chain, Circuit
from cortisync.reproduce.harness import Check, check, exactly

PULL_IN = Chain(kind="highpass", columns=6, periods=[35, 37, 37, 37] * ms)
PACKETING = Chain(kind="highpass", columns=1, periods=[22, 22, 21, 21] * ms)
ABOVE_BAND = Chain(kind="bandpass", columns=4, periods=[37, 37, 37, 37] * ms)
ASYNCHRONOUS = Chain(kind="bandpass", columns=3, periods=[52, 50, 47, 45] * ms)

CHOSE_THE_RULE = "The update rule was chosen on these spike times; no parameter was fitted."
BROKE_TIES = "This broke ties between readings of the update rule."


def run(chain: Chain, seed: int) -> xr.Dataset:
    """A chain's recording, with the pulses of its input tracts added."""
    trains = chain.trains()
    return simulate(chain, seed).assign(
        pulse_time=("pulse", np.concatenate([np.asarray(t) for t in trains]), {"units": "s"}),
        pulse_tract=("pulse", np.repeat(range(4), list(map(len, trains)))),
    )


class Neurons:
    """Spike times in whole milliseconds: `N[1]` are those of the paper's N1."""

    def __init__(self, times: np.ndarray, cells: np.ndarray) -> None:
        self.times, self.cells = times, cells

    @classmethod
    def of(cls, recording: xr.Dataset) -> "Neurons":
        times = np.rint(recording.spike_time.values * 1000).astype(int)
        return cls(times, recording.spike_cell.values)

    def __getitem__(self, number: int) -> np.ndarray:
        return self.times[self.cells == number - 1]

    def together(self, *numbers: int) -> np.ndarray:
        """The times at which all these neurons fire."""
        return reduce(np.intersect1d, (self[number] for number in numbers))

    def output(self, column: int, kind: str) -> np.ndarray:
        """The pulses that leave a column, counted from 1."""
        return self[26 + (column - 1) * (30 if kind == "highpass" else 60)]


def nth(values: np.ndarray, place: int) -> float:
    """`values[place]`, or NaN if a changed model has too few spikes to have one."""
    return float(values[place]) if -len(values) <= place < len(values) else np.nan


def passes(N: Neurons, period: int) -> bool:
    """Whether every pulse of a 1 s synchronous train but the first leaves the first column."""
    return np.array_equal(N[26], np.arange(2 * period + 3, 1000, period))


def as_dataset(measures: Mapping[str, ArrayLike]) -> xr.Dataset:
    """Numbers and lists of any length in one dataset. Times are in milliseconds."""
    return xr.Dataset(
        {
            name: ([f"{name}_item"] * np.ndim(v), np.asarray(v, float))
            for name, v in measures.items()
        }
    )


def exact(name: str, value: float, paper: int, ours: int | None = None, unit: str = "ms") -> Check:
    """A check of a whole number. `ours` is the recorded value, where it is not the paper's."""
    return check(name, value, exactly(paper), band=paper if ours is None else ours, unit=unit)


def totals(N: Neurons, count: int, time_sum: int) -> list[Check]:
    """Two numbers that change if any spike of the run does."""
    return [
        check("Spikes in the whole chain", len(N.times), band=count),
        check("Sum of their times", N.times.sum(), band=time_sum, unit="ms"),
    ]


@dataclass(frozen=True)
class _SideBySide(Chain):
    chains: Sequence[Chain] = field(default=(), kw_only=True)

    def circuit(self) -> Circuit:
        circuit = Circuit()
        for chain in self.chains:
            chain.add_chain(circuit)
        return circuit


def run_many(chains: Iterable[Chain], seed: int) -> list[Neurons]:
    """Run chains of one duration as one network, which is far quicker than one by one."""
    chains = tuple(chains)
    recording = simulate(_SideBySide(chains=chains, duration=chains[0].duration), seed)
    everyone = Neurons.of(recording)
    sizes = [chain.columns * (30 if chain.kind == "highpass" else 60) for chain in chains]
    runs = []
    for first, size in zip(np.cumsum([0, *sizes]), sizes, strict=False):
        own = (everyone.cells >= first) & (everyone.cells < first + size)
        runs.append(Neurons(everyone.times[own], everyone.cells[own] - first))
    return runs


def outputs(N: Neurons, columns: int) -> list[int]:
    """The number of pulses that leave each column of a highpass chain."""
    return [len(N.output(column + 1, "highpass")) for column in range(columns)]
