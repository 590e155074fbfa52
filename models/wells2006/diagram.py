"""The bookkeeping of a circuit: its types of neuron, their numbers and who contacts whom."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from brian2 import Quantity, have_same_dimensions, ms

from ..engine.definition import whole_steps
from ..engine.errors import ParameterError

STEP = 1 * ms
W_FEEDBACK = 10.0  # A.2: from group 2 back to group 1
LAYERS = ("L-IV", "L-III(1)", "L-III(2)", "L-V(1)", "L-V(2)", "L-VI")


@dataclass(frozen=True, kw_only=True)
class Neuron:
    """The constants of one type of neuron, in the paper's symbols.

    A pulse through a synapse of weight w adds the gain V times w to its integrator, which then
    decays with tau. An inhibitory neuron has a feeding field only, so its other gains are zero.
    """

    V_fe: float
    tau_fe: Quantity
    theta_0: float
    V_s: float
    tau_s: Quantity
    V_l: float = 0.0
    tau_l: Quantity = field(default_factory=lambda: STEP)
    V_fi: float = 0.0
    tau_fi: Quantity = field(default_factory=lambda: STEP)


class Projection(NamedTuple):
    """Synapses from each excitatory neuron of one kernel to every neuron of another."""

    source: str
    target: str
    w_excitatory: float
    w_inhibitory: float


@dataclass(frozen=True, kw_only=True)
class GroupDesign:
    """The neuron types and wiring of a cell group. The input kernel, L-IV, sets its cut-off."""

    input_excitatory: Neuron
    input_inhibitory: Neuron
    excitatory: Neuron
    inhibitory: Neuron
    projections: tuple[Projection, ...]


class Kernel(NamedTuple):
    """The cell numbers of four excitatory neurons and their inhibitory neuron."""

    excitatory: range
    inhibitory: int

    def moved(self, by: int) -> "Kernel":
        first, last = self.excitatory.start, self.excitatory.stop
        return Kernel(range(first + by, last + by), self.inhibitory + by)


class Column(NamedTuple):
    """One or two cell groups, each with its kernels by layer. Group 1 holds both ports."""

    groups: tuple[dict[str, Kernel], ...]

    @property
    def input(self) -> range:
        return self.groups[0]["L-IV"].excitatory

    @property
    def output(self) -> range:
        return self.groups[0]["L-VI"].excitatory


class Diagram:
    """A wiring diagram of Eckhorn neurons, and the base of `Circuit`.

    Cells are numbered from 0 in the order in which they are added, so the paper's N1 is cell 0.
    `synapses` holds (source, target, w) for each pathway, and `inputs` (target, steps, w).
    """

    def __init__(self) -> None:
        self.neurons: list[Neuron] = []
        self.columns: list[Column] = []
        self.synapses: dict[str, list[tuple[int, int, float]]] = defaultdict(list)
        self.inputs: list[tuple[int, np.ndarray, float]] = []
        self.kernels: list[Kernel] = []

    def add_neuron(self, neuron: Neuron) -> int:
        self.neurons.append(neuron)
        return len(self.neurons) - 1

    def include(self, other: "Diagram") -> list[Column]:
        """Add a copy of another circuit, unconnected to this one, and return its columns."""
        by = len(self.neurons)
        columns = [
            Column(tuple({layer: k.moved(by) for layer, k in g.items()} for g in column.groups))
            for column in other.columns
        ]
        self.neurons += other.neurons
        self.columns += columns
        self.kernels += [kernel.moved(by) for kernel in other.kernels]
        self.inputs += [(target + by, steps, w) for target, steps, w in other.inputs]
        for pathway, table in other.synapses.items():
            self.synapses[pathway] += [(i + by, j + by, w) for i, j, w in table]
        return columns

    def feed(self, sources: Iterable[int], targets: Sequence[int], w: float) -> None:
        """Connect every source to the feeding field of every target."""
        self._connect("feeding", sources, targets, w)

    def link(self, sources: Iterable[int], targets: Sequence[int], w: float) -> None:
        """Connect every source to the linking field of every target."""
        self._connect("linking", sources, targets, w)

    def inhibit(self, sources: Iterable[int], targets: Sequence[int], w: float) -> None:
        """Connect every source to the inhibitory dendrite of every target."""
        self._connect("inhibition", sources, targets, w)

    def drive(self, targets: Iterable[int], trains: Iterable[Quantity], w: float = 1.0) -> None:
        """Give each target an input tract of its own, with pulses at whole milliseconds."""
        for target, train in zip(targets, trains, strict=True):
            self.inputs.append((target, pulse_steps(train), w))

    def _connect(
        self, pathway: str, sources: Iterable[int], targets: Sequence[int], w: float
    ) -> None:
        self.synapses[pathway] += [(source, target, w) for source in sources for target in targets]

    def cell_labels(self) -> dict[str, list[Any]]:
        """Each cell's type and place. Columns and groups count from 1; 0 means outside any."""
        size = len(self.neurons)
        labels: dict[str, list[Any]] = {
            "population": ["excitatory"] * size,
            "layer": [""] * size,
            "group": [0] * size,
            "column": [0] * size,
        }
        for kernel in self.kernels:
            labels["population"][kernel.inhibitory] = "inhibitory"
        for c, column in enumerate(self.columns, start=1):
            for g, group in enumerate(column.groups, start=1):
                for layer, kernel in group.items():
                    for cell in (*kernel.excitatory, kernel.inhibitory):
                        labels["layer"][cell] = layer
                        labels["group"][cell] = g
                        labels["column"][cell] = c
        return labels

    def per_cell(self, name: str) -> np.ndarray:
        """A constant of each neuron, in SI units."""
        return np.array([float(getattr(neuron, name)) for neuron in self.neurons])


def pulse_steps(train: Quantity) -> np.ndarray:
    """The steps of a train's pulses, in order."""
    if len(train) and not have_same_dimensions(train, STEP):
        raise ParameterError("pulse_times needs a unit such as ms.")
    steps = np.sort(whole_steps("pulse_times", train, STEP, at_least=0))
    for step in steps[1:][np.diff(steps) == 0]:
        raise ParameterError(f"pulse_times has two pulses at {step} ms in one tract.")
    return steps
