"""The simplified averaging model of Chapman, Wright & Bourke (2002), section 3.1."""

from dataclasses import dataclass

import numpy as np
from brian2 import BrianObject, Network, NeuronGroup

from ..parts import DelayedCoupling
from .parameters import AveragingParameters

# Eq. 9 is a running sum: each step adds the newest input and drops the one that leaves the window.
EQUATIONS = """
V_in = phi + Qs + I_ext : 1                     # eq. 8, with the driving input
dV_out/dt = (V_in - V_old)/(2*window*dt) : 1    # eq. 9
V_old : 1                                       # V_in as it was `window` steps ago
phi : 1                                         # weighted, delayed V_out of the other nodes
Qs : 1                                          # input, zero except at the driving sites
I_ext : 1                                       # zero until a stimulus drives it
"""


@dataclass(frozen=True)
class AveragingLattice(AveragingParameters):
    """Linear nodes that give out half the mean of their recent input, as in Figure 1."""

    equations = EQUATIONS
    output = "V_out"

    def assemble(self, rng: np.random.Generator) -> Network:
        cells = self.make_cells()
        stimulus = self.make_stimulus(cells)  # It sets Qs of the driving sites to Q_s plus noise.
        return Network(cells, self.make_synapses(cells), stimulus)

    def make_cells(self) -> NeuronGroup:
        equations = self.equations + "\nx : metre (constant)\ny : metre (constant)"
        cells = NeuronGroup(
            self.size, equations, method=self.method, namespace=self.namespace(), name="cells"
        )
        cells.x, cells.y = self.positions().T
        return cells

    def make_synapses(self, cells: NeuronGroup) -> list[BrianObject]:
        """The fibres, and each node's memory of its own input."""
        fibres = DelayedCoupling(
            cells,
            cells,
            send=f"coupling*{self.output}",
            receive="phi",
            weights=self.weights(),  # A Gaussian of the distance, eq. 6, with a row per target.
            delays=self.delays(),  # The distance over the velocity, eq. 7.
            form=self.form,
            name="fibres",
        )
        memory = DelayedCoupling(
            cells,
            cells,
            send="V_in",
            receive="V_old",
            weights=np.eye(self.size),
            delays=self.window * self.dt,
            form=self.form,
            name="memory",
        )
        return [fibres, memory]
