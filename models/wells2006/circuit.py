"""Kernels, cell groups, columns and chains (sections 2.6 and 2.7, Table 1 and the appendix)."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from brian2 import (
    Network,
    NeuronGroup,
    Quantity,
    SpikeGeneratorGroup,
    Synapses,
    have_same_dimensions,
)

from ..engine.definition import whole_steps, without
from ..engine.errors import ParameterError
from .neuron import EQUATIONS, RESET, SCHEDULE, STEP, THRESHOLD, Neuron

LAYERS = ("L-IV", "L-III(1)", "L-III(2)", "L-V(1)", "L-V(2)", "L-VI")


class Projection(NamedTuple):
    """Synapses from each excitatory neuron of one kernel to every neuron of another."""

    source: str
    target: str
    w_excitatory: float
    w_inhibitory: float


#: Table 1.
PROJECTIONS = (
    Projection("L-VI", "L-IV", 0.25, 0.05),
    Projection("L-IV", "L-III(1)", 0.75, 0.025),
    Projection("L-III(2)", "L-III(1)", 0.25, 0.025),
    Projection("L-III(1)", "L-III(2)", 0.25, 0.025),
    Projection("L-V(2)", "L-III(2)", 0.25, 0.025),
    Projection("L-III(1)", "L-V(1)", 0.25, 0.025),
    Projection("L-V(2)", "L-V(1)", 0.25, 0.025),
    Projection("L-III(1)", "L-V(2)", 0.25, 0.025),
    Projection("L-V(1)", "L-V(2)", 0.25, 0.025),
    Projection("L-V(1)", "L-VI", 0.75, 0.025),
)
W_OWN_INHIBITORY = 0.95  # Table 1: from a kernel's excitatory neurons to its inhibitory one
W_LINK_BY_DISTANCE = {1: 1.0, 2: 0.5, 3: 1.0}  # A.1: around the ring of four
W_BETWEEN_GROUPS = 0.25  # A.2
W_FEEDBACK = 10.0  # A.2: from group 2 back to group 1

_PER_CELL = ("tau_fe", "tau_l", "tau_fi", "tau_s", "theta_0", "V_s")
# The integrator that each pathway ends on, and the gain of the target that scales its weights.
_PATHWAYS = {"feeding": ("x_fe", "V_fe"), "linking": ("x_l", "V_l"), "inhibition": ("x_fi", "V_fi")}


@dataclass(frozen=True, kw_only=True)
class GroupDesign:
    """The neuron types and wiring of a cell group. The input kernel, L-IV, sets its cut-off."""

    input_excitatory: Neuron
    input_inhibitory: Neuron
    excitatory: Neuron
    inhibitory: Neuron
    projections: tuple[Projection, ...] = PROJECTIONS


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


class Circuit:
    """A wiring diagram of Eckhorn neurons, built part by part.

    Cells are numbered from 0 in the order in which they are added, so the paper's N1 is cell 0.
    `synapses` holds (source, target, w) for each pathway, and `inputs` (target, steps, w).
    """

    def __init__(self) -> None:
        self.neurons: list[Neuron] = []
        self.columns: list[Column] = []
        self.synapses: dict[str, list[tuple[int, int, float]]] = {name: [] for name in _PATHWAYS}
        self.inputs: list[tuple[int, np.ndarray, float]] = []
        self.kernels: list[Kernel] = []

    def add_neuron(self, neuron: Neuron) -> int:
        self.neurons.append(neuron)
        return len(self.neurons) - 1

    def add_kernel(self, excitatory: Neuron, inhibitory: Neuron) -> Kernel:
        """A ring of four linked neurons that excite one inhibitory neuron and are blanked by it."""
        cells = [self.add_neuron(neuron) for neuron in [excitatory] * 4 + [inhibitory]]
        kernel = Kernel(range(cells[0], cells[4]), cells[4])
        for place, cell in enumerate(kernel.excitatory):
            for distance, w in W_LINK_BY_DISTANCE.items():
                self.link([cell], [kernel.excitatory[(place + distance) % 4]], w)
        self.feed(kernel.excitatory, [kernel.inhibitory], W_OWN_INHIBITORY)
        self.inhibit([kernel.inhibitory], kernel.excitatory, 1.0)
        self.kernels.append(kernel)
        return kernel

    def add_group(
        self, design: GroupDesign, projections: Iterable[Projection] | None = None
    ) -> dict[str, Kernel]:
        """Six kernels, joined by the design's projections (Figure 1) or by those given."""
        projections = design.projections if projections is None else projections
        group = {"L-IV": self.add_kernel(design.input_excitatory, design.input_inhibitory)}
        for layer in LAYERS[1:]:
            group[layer] = self.add_kernel(design.excitatory, design.inhibitory)
        for source, target, w_excitatory, w_inhibitory in projections:
            self.feed(group[source].excitatory, group[target].excitatory, w_excitatory)
            self.feed(group[source].excitatory, [group[target].inhibitory], w_inhibitory)
        return group

    def add_highpass(self, design: GroupDesign) -> Column:
        """A column of one group, which passes pulse rates above its cut-off."""
        self.columns.append(Column((self.add_group(design),)))
        return self.columns[-1]

    def add_bandpass(self, low: GroupDesign, high: GroupDesign, w: float = W_FEEDBACK) -> Column:
        """A column of two groups. Above the cut-off of `high`, it shuts the output of `low`."""
        first, second = self.add_group(low), self.add_group(high)
        self.feed(first["L-III(2)"].excitatory, second["L-IV"].excitatory, W_BETWEEN_GROUPS)
        for layer in ("L-V(1)", "L-V(2)", "L-VI"):
            self.inhibit([second["L-III(2)"].inhibitory], first[layer].excitatory, w)
        self.columns.append(Column((first, second)))
        return self.columns[-1]

    def join(self, columns: Iterable[Column]) -> None:
        """Make a chain, in which each column's L-VI feeds the next one's L-IV (Figure 3)."""
        for before, after in pairwise(columns):
            self.feed(before.output, after.input, W_BETWEEN_GROUPS)

    def include(self, other: "Circuit") -> list[Column]:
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

    def network(
        self,
        equations: str = EQUATIONS,
        method: str = "exact",
        namespace: dict[str, Any] | None = None,
    ) -> Network:
        """The circuit as Brian2 objects: `cells`, `tracts`, `input` and one Synapses a pathway."""
        cells = NeuronGroup(
            len(self.neurons),
            equations,
            threshold=THRESHOLD,
            reset=RESET,
            method=method,
            namespace=without(namespace or {}, _PER_CELL),
            name="cells",
        )
        for name in _PER_CELL:
            setattr(cells, f"{name}_", self._constant(name))
        network = Network(cells)
        for pathway, table in self.synapses.items():
            if table:
                network.add(self._synapses(cells, cells, table, pathway, name=pathway))
        if self.inputs:
            targets, trains, weights = zip(*self.inputs, strict=True)
            tract_of_pulse = np.repeat(range(len(trains)), list(map(len, trains)))
            times = np.concatenate(trains) * STEP
            tracts = SpikeGeneratorGroup(len(trains), tract_of_pulse, times, name="tracts")
            table = list(zip(range(len(trains)), targets, weights, strict=True))
            network.add(tracts, self._synapses(tracts, cells, table, "feeding", name="input"))
        network.schedule = SCHEDULE
        return network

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

    def _constant(self, name: str) -> np.ndarray:
        return np.array([float(getattr(neuron, name)) for neuron in self.neurons])

    def _synapses(
        self, source: Any, cells: NeuronGroup, table: list[Any], pathway: str, name: str
    ) -> Synapses:
        integrator, gain = _PATHWAYS[pathway]
        rows = np.array(table, dtype=[("source", int), ("target", int), ("w", float)])
        synapses = Synapses(
            source,
            cells,
            "mu : 1 (constant)  # eq. 3",
            on_pre=f"{integrator}_post += mu",
            name=name,
        )
        synapses.connect(i=rows["source"], j=rows["target"])
        synapses.mu = self._constant(gain)[rows["target"]] * rows["w"]
        return synapses


def pulse_steps(train: Quantity) -> np.ndarray:
    """The steps of a train's pulses, in order."""
    if len(train) and not have_same_dimensions(train, STEP):
        raise ParameterError("pulse_times needs a unit such as ms.")
    steps = np.sort(whole_steps("pulse_times", train, STEP, at_least=0))
    for step in steps[1:][np.diff(steps) == 0]:
        raise ParameterError(f"pulse_times has two pulses at {step} ms in one tract.")
    return steps
