"""The numbers of each model, with their standing in the paper. `Lattice` has the shared ones."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from brian2 import Hz, Quantity

from ..engine.definition import parameter
from .lattice import Lattice

#: In voltage units. The largest limit cycle of Figure 9 spans 27, and its start overshoots to 500.
DIVERGED = 1000.0


def _fraction(default: float, meaning: str, **standing: Any) -> Any:
    """An afferent fraction: the share of a cell type's synapses that are of one kind."""
    return parameter(default, meaning, source="Table 2", at_least=0, at_most=10, **standing)


@dataclass(frozen=True)
class PhysiologicalParameters(Lattice):
    """The base of `PhysiologicalLattice`."""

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

    def bounds(self) -> dict[str, tuple[float, float]]:
        return {"cells.Ve": (-DIVERGED, DIVERGED), "cells.Vi": (-DIVERGED, DIVERGED)}


@dataclass(frozen=True)
class AveragingParameters(Lattice):
    """The base of `AveragingLattice`."""

    window: int = parameter(
        100, "Steps N over which a node averages", source="Eq. 9", at_least=1, at_most=100_000
    )
    noise: float = parameter(
        10.0, "SD of the driving sites' input, drawn each step", source="Section 4.1", at_least=0
    )
    record: Sequence[str] = ("V_out",)

    def bounds(self) -> dict[str, tuple[float, float]]:
        """A stable lattice stays of the order of its input."""
        signal = 0 if self.signal is None else np.abs(self.signal).max()
        limit = 1e6 * max(1, abs(self.Q_s), self.noise, signal)
        return {"cells.V_out": (-limit, limit)}
