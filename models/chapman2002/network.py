"""The physiological model of Chapman, Wright & Bourke (2002), sections 3.2 and 3.3.

Equations can name any parameter that is one number, and `cortisync params chapman2002` lists them.

The paper defines each potential and each efficacy as a sum over past steps. With Euler's method
the equations below give those sums exactly, and the limit cycles depend on that.

Dendrite (eqs. 13 and 15): V(n) = Σ_j b² jΔt λ^j Δt Qa(n - j), where λ = exp(-bΔt). Its kernel is
that of two equal leaky stages in series:

    Y(n + 1) = λ (Y(n) + bΔt Qa(n))
    V(n + 1) = λ V(n) + bΔt Y(n + 1)

Efficacy (eq. 14): E(n) = Σ_j c ρ^j Δt (1 - V(n - j - 1)/V_R), where ρ = exp(-cΔt). This is linear
in V, so the four efficacies need only two smoothed potentials S, and E = U (1 - S/V_R):

    P(n + 1) = V(n)
    S(n + 1) = ρ S(n) + (1 - ρ) P(n)

U = cΔt ρ/(1 - ρ) is the sum of the kernel. As Δt shrinks, λ and U tend to 1, the rates
k_b = (1 - λ)/Δt and k_c = (1 - ρ)/Δt tend to b and c, and the familiar equations remain.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np
from brian2 import BrianObject, Network, NeuronGroup

from ..engine.errors import ParameterError
from ..parts import DelayedCoupling
from .parameters import PhysiologicalParameters

EQUATIONS = """
# Pulse densities, eqs. 11 and 15
Qe = 1/(1 + exp(a*(Ve - 3))) : 1 (constant over dt)
Qi = 1/(1 + exp(a*(Vi - 3))) : 1 (constant over dt)

# Afferent densities, eq. 16
Qae = g_e*E_ee*(beta_ee*Qe + M_ee*Q_in + mu_ee*Qns + alpha_ee*phi) - g_i*E_ie*beta_ie*Qi : 1
Qai = g_e*E_ei*(beta_ei*Qe + M_ei*Q_in + mu_ei*Qns + alpha_ei*phi) - g_i*E_ii*beta_ii*Qi : 1
phi : 1     # weighted, delayed Qe of the other nodes
Qs : 1      # specific input, zero except at the driving sites
I_ext : 1   # further specific input, zero until a stimulus drives it
Q_in = Qs + I_ext : 1
Qns = Q_ns + Q_ns_rise*t + site_surplus : 1
site_surplus : 1 (constant)

# Dendrites, eqs. 13 and 15
dYe/dt = lam*b*Qae - k_b*Ye : 1
dYi/dt = lam*b*Qai - k_b*Yi : 1
dVe/dt = lam*b*(Ye + b*dt*Qae) - k_b*Ve : 1
dVi/dt = lam*b*(Yi + b*dt*Qai) - k_b*Vi : 1

# Efficacies, eq. 14: P is the potential one step ago, and S is P smoothed
E_ee = U*(1 - Se/V_eR) : 1
E_ei = U*(1 - Si/V_eR) : 1
E_ie = U*(1 - Se/V_iR) : 1
E_ii = U*(1 - Si/V_iR) : 1
dPe/dt = (Ve - Pe)/dt : 1
dPi/dt = (Vi - Pi)/dt : 1
dSe/dt = k_c*(Pe - Se) : 1
dSi/dt = k_c*(Pi - Si) : 1
"""


@dataclass(frozen=True)
class PhysiologicalLattice(PhysiologicalParameters):
    """An excitatory and an inhibitory population at each node. The defaults are Figure 2.

    Potentials are in the paper's voltage units (vu), in which half the cells fire at V = 3.
    """

    equations = EQUATIONS
    output = "Qe"

    def namespace(self) -> dict[str, Any]:
        """The parameters, and the constants that make the time steps exact."""
        lam, rho = np.exp(-float(self.b * self.dt)), np.exp(-float(self.c * self.dt))
        return super().namespace() | {
            "lam": lam,
            "k_b": (1 - lam) / self.dt,
            "k_c": (1 - rho) / self.dt,
            "U": float(self.c * self.dt) * rho / (1 - rho),
        }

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
        if "site_surplus" in cells.variables:
            surplus = 0 if self.Q_ns_sites is None else self.Q_ns_sites - self.Q_ns
            cells.site_surplus = surplus * np.isin(np.arange(self.size), self.sites)
        elif self.Q_ns_sites is not None or self.Q_ns_rise:
            raise ParameterError(
                "Q_ns_sites and Q_ns_rise act through Qns, which these equations lack. "
                "Copy its two lines from PhysiologicalLattice.equations, and use it for Q_ns."
            )
        return cells

    def make_synapses(self, cells: NeuronGroup) -> list[BrianObject]:
        """The cortico-cortical fibres, which carry each node's output to `phi` of all others."""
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
        return [fibres]
