"""How to run a chain under many inputs, and the figures' conditions for use in other runs."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr
from brian2 import Equations, ms
from numpy.typing import ArrayLike

from cortisync.models import simulate
from cortisync.models.wells2006 import Chain, Circuit
from cortisync.reproduce.harness import recast
from cortisync.reproduce.wells2006 import fig6, fig7, fig9
from cortisync.reproduce.wells2006.measures import Neurons

#: The input to N1 to N4, in milliseconds: four periods, or four lists of pulse times.
Input = Sequence[Any] | np.ndarray
Measures = dict[str, ArrayLike]
#: A part of an experiment, which some of a script's claims read.
Part = Callable[[Chain, int], Measures]


def highpass(chain: Chain, columns: int) -> Chain:
    return replace(chain, kind="highpass", columns=columns)


def bandpass(chain: Chain, columns: int) -> Chain:
    return replace(chain, kind="bandpass", columns=columns)


def driven(chain: Chain, tracts: Input) -> Chain:
    if np.ndim(tracts[0]):
        return replace(chain, pulse_times=[np.asarray(train) * ms for train in tracts])
    return replace(chain, periods=np.asarray(tracts) * ms, pulse_times=None)


def pull_in(chain: Chain) -> Chain:
    """Figures 4 and 5. Their input and length are the model's own."""
    return replace(chain, kind="highpass")


def packeting(chain: Chain, columns: int = 1) -> Chain:
    """Figure 6."""
    return replace(highpass(chain, columns), periods=fig6.PERIODS, pulse_times=None)


def above_band(chain: Chain) -> Chain:
    """Figures 7 and 8."""
    return replace(bandpass(chain, 4), periods=fig7.PERIODS, pulse_times=None)


def asynchronous(chain: Chain, columns: int = 3) -> Chain:
    """Figures 9 to 11."""
    return replace(bandpass(chain, columns), periods=fig9.PERIODS, pulse_times=None)


def burst(pulses: int, period: int, delay: int = 0) -> Input:
    """A few volleys, in which N3 and N4 get their pulses `delay` later."""
    train = np.arange(1, pulses + 1) * period
    return train, train, train + delay, train + delay


def random_periods(seed: int, shortest: int, longest: int) -> list[Input]:
    """A hundred asynchronous inputs, each with four different periods."""
    rng = np.random.default_rng(seed)
    return [rng.choice(np.arange(shortest, longest + 1), 4, replace=False) for _ in range(100)]


def as_dataset(measures: Mapping[str, ArrayLike]) -> xr.Dataset:
    """Numbers and lists of any length in one dataset."""
    return xr.Dataset(
        {
            name: ([f"{name}_item"] * np.ndim(v), np.asarray(v, float))
            for name, v in measures.items()
        }
    )


def parts(*chosen: Part) -> Callable[[Chain, int], xr.Dataset]:
    """The experiment that is made of these parts. A control can run some of them alone."""
    return lambda chain, seed: xr.merge([as_dataset(part(chain, seed)) for part in chosen])


def run_one(chain: Chain, seed: int) -> Neurons:
    return Neurons.of(simulate(replace(chain, record=("spikes",)), seed))


def run_many(
    chain: Chain,
    inputs: Iterable[Input],
    seed: int,
    rewire: Callable[[Circuit], None] | None = None,
) -> list[Neurons]:
    """Run a chain under each input: side by side in one network if possible, which is quicker.

    `rewire` may change each circuit first.
    """
    chains = [driven(chain, each) for each in inputs]
    circuits = [each.circuit() for each in chains]
    if rewire:
        for circuit in circuits:
            rewire(circuit)
    if type(circuits[0]) is not Circuit or not is_only_its_circuit(chain):
        return [run_one(rewired(*each), seed) for each in zip(chains, circuits, strict=True)]
    together, starts = Circuit(), [0]
    for circuit in circuits:
        together.include(circuit)
        starts.append(len(together.neurons))
    return run_one(rewired(chains[0], together), seed).split(starts)


def is_only_its_circuit(chain: Chain) -> bool:
    """Whether a copy of the chain acts the same at any place in a larger group of cells."""
    inherited = ("assemble", "build", "cell_labels")
    return (
        all(getattr(type(chain), name) is getattr(Chain, name) for name in inherited)
        and not {"i", "N"} & Equations(chain.equations).identifiers
    )


def rewired(chain: Chain, circuit: Circuit) -> Chain:
    """The chain, with its own values and equations, on another circuit."""
    cls = type(chain)
    return recast(chain, type(cls.__name__, (cls,), {"circuit": lambda self: circuit}))
