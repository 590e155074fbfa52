"""The simplified averaging model (section 3.1)."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from brian2 import BrianObject, NeuronGroup

from ..engine.definition import parameter
from ..parts import DelayedCoupling
from .lattice import Lattice

# Eq. 9 is a running sum: each step adds the newest input and drops the one that leaves the window.
EQUATIONS = """
V_in = phi + Qs : 1                             # eq. 8, with the driving input
dV_out/dt = (V_in - V_old)/(2*window*dt) : 1    # eq. 9
V_old : 1                                       # V_in as it was `window` steps ago
phi : 1                                         # weighted, delayed V_out of the other nodes
Qs : 1                                          # input, zero except at the driving sites
"""


@dataclass(frozen=True)
class AveragingLattice(Lattice):
    """Linear nodes that give out half the mean of their recent input, as in Figure 1."""

    window: int = parameter(
        100, "Steps N over which a node averages", source="Eq. 9", at_least=1, at_most=100_000
    )
    noise: float = parameter(
        10.0, "SD of the driving sites' input, drawn each step", source="Section 4.1", at_least=0
    )
    record: Sequence[str] = ("V_out",)

    equations = EQUATIONS
    output = "V_out"

    def make_synapses(self, cells: NeuronGroup) -> list[BrianObject]:
        """The fibres, and each node's memory of its own input."""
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
        return [*super().make_synapses(cells), memory]

    def bounds(self) -> dict[str, tuple[float, float]]:
        """A stable lattice stays of the order of its input."""
        signal = 0 if self.signal is None else np.abs(self.signal).max()
        limit = 1e6 * max(1, abs(self.Q_s), self.noise, signal)
        return {"cells.V_out": (-limit, limit)}
