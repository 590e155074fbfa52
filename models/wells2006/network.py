"""A chain of identical columns of Eckhorn neurons, driven by four input tracts.

Wells, Lu & Montoya (2006), sections 2 and 3. Equations can name any parameter that is one number,
and `cortisync params wells2006` lists them all.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, ClassVar

import numpy as np
from brian2 import Network, NeuronGroup, SpikeGeneratorGroup, Synapses, ms

from .diagram import LAYERS, W_FEEDBACK, Column, Diagram, GroupDesign, Kernel, Neuron, Projection
from .parameters import ChainParameters

# Excitatory and inhibitory neurons are one group, in which is_inhibitory tells them apart.
EQUATIONS = """
dx_fe/dt = -x_fe/tau_fe : 1     # feeding field, eq. 2
dx_l/dt  = -x_l/tau_l   : 1     # linking field
dx_fi/dt = -x_fi/tau_fi : 1     # inhibitory dendrite
ds/dt    = -s/tau_s     : 1     # raised part of the threshold
u = x_fe*(1 + x_l) - x_fi + I_ext : 1   # input to the neuromime, eq. 10
theta = theta_0 + s : 1         # eq. 5
I_ext : 1                       # zero until a stimulus drives it
tau_fe : second (constant)
tau_l : second (constant)
tau_fi : second (constant)
tau_s : second (constant)
theta_0 : 1 (constant)
V_s : 1 (constant)
"""
THRESHOLD = "u >= theta"
RESET = "s = V_s"
# What a spike does on each pathway, and the target's gain, by which mu = gain*w (eq. 3).
PATHWAYS = {
    "feeding": ("x_fe_post += mu", "V_fe"),
    "linking": ("x_l_post += mu", "V_l"),
    "inhibition": ("x_fi_post += mu", "V_fi"),
}

# Synapses and resets act on the spikes of the step before, after the decay and before the
# comparison. That is the paper's 1 ms latency, and it leaves the threshold's jump undecayed one
# step after a spike. Equation 5 does not say so, but the published spike times need it.
SCHEDULE = ["start", "groups", "synapses", "resets", "thresholds", "end"]

#: Table 1: the weights onto a kernel's excitatory neurons, and onto its inhibitory one.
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


class Circuit(Diagram):
    """Kernels, cell groups, columns and chains, built part by part (sections 2.6 and 2.7)."""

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

    def network(
        self,
        equations: str = EQUATIONS,
        method: str = "exact",
        namespace: dict[str, Any] | None = None,
    ) -> Network:
        """The circuit as Brian2 objects: `cells`, `tracts`, `input` and one Synapses a pathway."""
        cells = NeuronGroup(
            len(self.neurons),
            equations + "\nis_inhibitory : boolean (constant)",
            threshold=THRESHOLD,
            reset=RESET,
            method=method,
            namespace=namespace,
            name="cells",
        )
        constants = ("tau_fe", "tau_l", "tau_fi", "tau_s", "theta_0", "V_s")
        cells.set_states({name: self.per_cell(name) for name in constants}, units=False)
        cells.is_inhibitory = np.equal(self.cell_labels()["population"], "inhibitory")
        network = Network(cells)
        for pathway, table in self.synapses.items():
            if table:
                network.add(self.make_synapses(cells, cells, table, pathway, name=pathway))
        if self.inputs:
            targets, trains, weights = zip(*self.inputs, strict=True)
            tract_of_pulse = np.repeat(range(len(trains)), list(map(len, trains)))
            times = np.concatenate(trains) * ms
            tracts = SpikeGeneratorGroup(len(trains), tract_of_pulse, times, name="tracts")
            table = list(zip(range(len(trains)), targets, weights, strict=True))
            network.add(tracts, self.make_synapses(tracts, cells, table, "feeding", name="input"))
        network.schedule = SCHEDULE
        return network

    def make_synapses(
        self, source: Any, cells: Any, table: list, pathway: str, name: str
    ) -> Synapses:
        (on_pre, gain), (i, j, w) = PATHWAYS[pathway], map(np.array, zip(*table, strict=True))
        synapses = Synapses(source, cells, "mu : 1 (constant)", on_pre=on_pre, name=name)
        synapses.connect(i=i, j=j)
        synapses.mu = self.per_cell(gain)[j] * w
        return synapses


@dataclass(frozen=True)
class Chain(ChainParameters):
    """Highpass or bandpass columns in series. The defaults are the run of Figure 4.

    The 1 ms step is part of the model, and nothing in it is random. To wire the columns in
    another way, override `circuit`.
    """

    equations: ClassVar[str] = EQUATIONS
    method: ClassVar[str] = "exact"
    projections = PROJECTIONS

    def add_chain(self, circuit: Circuit) -> list[Column]:
        """Add the columns to `circuit`, joined in series and driven at the first."""
        if self.kind == "highpass":
            design = self.highpass_group
            columns = [circuit.add_highpass(design) for _ in range(self.columns)]
        else:
            low, high = self.beta_group, self.gamma_group
            columns = [circuit.add_bandpass(low, high, self.w_N45) for _ in range(self.columns)]
        circuit.join(columns)
        circuit.drive(columns[0].input, self.trains())
        return columns

    def circuit(self) -> Circuit:
        circuit = Circuit()
        self.add_chain(circuit)
        return circuit

    def assemble(self, rng: np.random.Generator) -> Network:
        return self.circuit().network(self.equations, self.method)

    def cell_labels(self) -> dict[str, list[Any]]:
        return self.circuit().cell_labels()
