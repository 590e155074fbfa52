"""The physiological model (sections 3.2 and 3.3).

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

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from brian2 import Hz, NeuronGroup, Quantity

from ..engine.definition import parameter
from ..engine.errors import ParameterError
from .lattice import Lattice

EQUATIONS = """
# Pulse densities, eqs. 11 and 15
Qe = 1/(1 + exp(a*(Ve - 3))) : 1 (constant over dt)
Qi = 1/(1 + exp(a*(Vi - 3))) : 1 (constant over dt)

# Afferent densities, eq. 16
Qae = g_e*E_ee*(beta_ee*Qe + M_ee*Qs + mu_ee*Qns + alpha_ee*phi) - g_i*E_ie*beta_ie*Qi : 1
Qai = g_e*E_ei*(beta_ei*Qe + M_ei*Qs + mu_ei*Qns + alpha_ei*phi) - g_i*E_ii*beta_ii*Qi : 1
phi : 1     # weighted, delayed Qe of the other nodes
Qs : 1      # specific input, zero except at the driving sites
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

#: In voltage units. The largest limit cycle of Figure 9 spans 27, and its start overshoots to 500.
DIVERGED = 1000.0


def _fraction(default: float, meaning: str, **standing: Any) -> Any:
    """An afferent fraction: the share of a cell type's synapses that are of one kind."""
    return parameter(default, meaning, source="Table 2", at_least=0, at_most=10, **standing)


@dataclass(frozen=True)
class PhysiologicalLattice(Lattice):
    """An excitatory and an inhibitory population at each node. The defaults are Figure 2.

    Potentials are in the paper's voltage units (vu), in which half the cells fire at V = 3.
    """

    Q_ns: float = parameter(
        20.0, "Nonspecific input to every node", source="Section 4.2", at_least=0, at_most=10_000
    )
    Q_ns_sites: float | None = parameter(
        None,
        "Nonspecific input to the driving sites, if it differs from Q_ns",
        source="Section 4.2.5",
        at_least=0,
        at_most=10_000,
    )
    Q_ns_rise: Quantity = parameter(
        0 * Hz, "Steady rise of every node's nonspecific input, per second", unit=Hz
    )
    noise: float = parameter(
        0.005, "SD of the driving sites' input, drawn each step", source="Section 4.2", at_least=0
    )
    record: Sequence[str] = ("Ve",)

    a: float = parameter(-np.pi / np.sqrt(3), "Slope of the sigmoid", source="Table 1", at_most=0)
    b: Quantity = parameter(50 * Hz, "Dendritic rate", source="Table 1", unit=Hz, above=0)
    c: Quantity = parameter(1000 * Hz, "Rate of the efficacies", source="Table 1", unit=Hz, above=0)
    g_e: float = parameter(65.0, "Excitatory gain", source="Table 1", at_least=0)
    g_i: float = parameter(260.0, "Inhibitory gain", source="Table 1", at_least=0)
    V_eR: float = parameter(12.0, "Reversal potential of EPSPs", source="Table 1", above=0)
    V_iR: float = parameter(-0.02, "Reversal potential of IPSPs", source="Table 1", at_most=-1e-6)

    alpha_ee: float = _fraction(0.8693, "Cortico-cortical synapses on excitatory cells")
    alpha_ei: float = _fraction(0.8333, "Cortico-cortical synapses on inhibitory cells")
    beta_ee: float = _fraction(0.0960, "Local excitatory synapses on excitatory cells")
    beta_ei: float = _fraction(0.1242, "Local excitatory synapses on inhibitory cells")
    beta_ie: float = _fraction(0.0259, "Local inhibitory synapses on excitatory cells")
    beta_ii: float = _fraction(0.0333, "Local inhibitory synapses on inhibitory cells")
    mu_ee: float = _fraction(0.0088, "Nonspecific afferents on excitatory cells")
    mu_ei: float = _fraction(
        0.0092, "Nonspecific afferents on inhibitory cells", status="corrected", printed=0.0022
    )
    M_ee: float = _fraction(0.6, "Specific afferents on excitatory cells", status="calibrated")
    M_ei: float = _fraction(0.6, "Specific afferents on inhibitory cells", status="calibrated")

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

    def make_cells(self) -> NeuronGroup:
        cells = super().make_cells()
        if "site_surplus" in cells.variables:
            surplus = 0 if self.Q_ns_sites is None else self.Q_ns_sites - self.Q_ns
            cells.site_surplus = surplus * np.isin(np.arange(self.size), self.sites)
        elif self.Q_ns_sites is not None or self.Q_ns_rise:
            raise ParameterError(
                "Q_ns_sites and Q_ns_rise act through Qns, which these equations lack. "
                "Copy its two lines from PhysiologicalLattice.equations, and use it for Q_ns."
            )
        return cells

    def bounds(self) -> dict[str, tuple[float, float]]:
        return {"cells.Ve": (-DIVERGED, DIVERGED), "cells.Vi": (-DIVERGED, DIVERGED)}
