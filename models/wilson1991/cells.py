"""The three types of cell (section 2), and the cable constants that follow from their shape."""

from typing import NamedTuple

import numpy as np
from brian2 import Quantity

# A conductance opens with tau_open and closes with a time constant of its own. A spike raises
# its a and b equally, so that g = a - b starts from zero.
_CONDUCTANCE = """
g_{0} = a_{0} - b_{0} : siemens
da_{0}/dt = -a_{0}/{1} : siemens
db_{0}/dt = -b_{0}/tau_open : siemens
"""
#: The parameter that holds the closing time constant of each conductance.
CLOSING = {"in": "tau_e", "h": "tau_e", "e": "tau_e", "cl": "tau_cl", "k": "tau_k"}


def _conductances(*names: str) -> str:
    return "".join(_CONDUCTANCE.format(name, CLOSING[name]) for name in names)


_SPIKING = """
theta : volt (constant)   # threshold
t_ready : second          # end of the refractory period
"""
THRESHOLD = "v > theta and t > t_ready"
RESET = "t_ready = t + refractory - dt/2"  # The voltage is not reset.

PYRAMIDAL = (
    """
dvb/dt = (EL - vb)/tau_m + Gsd*(v - vb)/Cd : volt                          # basal dendrite
dv/dt  = (EL - v)/tau_m  + (Gsd*(vb - v) + Gsd*(v1 - v) + I_cl)/Cs : volt  # soma
dv1/dt = (EL - v1)/tau_m + (Gsd*(v - v1) + Gdd*(v2 - v1) + I_h)/Cd : volt  # apical dendrite
dv2/dt = (EL - v2)/tau_m + Gdd*(v1 + v3 - 2*v2)/Cd : volt
dv3/dt = (EL - v3)/tau_m + (Gdd*(v2 - v3) + I_in + I_k)/Cd : volt          # its distal end
I_in = g_in*(Ee - v3) : amp   # input fibres
I_h  = g_h*(Ee - v1) : amp    # horizontal fibres
I_cl = g_cl*(ECl - v) : amp   # feedback inhibition
I_k  = g_k*(EK - v3) : amp    # feedforward inhibition
I_field = abs(I_in) + abs(I_h) + abs(I_cl) + abs(I_k) : amp   # proxy of the field potential
"""
    + _conductances("in", "h", "cl", "k")
    + _SPIKING
)

INTERNEURON = (
    """
dv/dt = (EL - v)/tau_m + (g_e*(Ee - v) + g_cl*(ECl - v))/C : volt
"""
    + _conductances("e", "cl")
    + _SPIKING
)


class Cylinder(NamedTuple):
    """A compartment, whose ends carry no membrane."""

    length: Quantity
    diameter: Quantity

    def capacitance(self, c_m: Quantity) -> Quantity:
        return c_m * np.pi * self.length * self.diameter

    def resistance(self, r_a: Quantity) -> Quantity:
        return r_a * self.length / (np.pi * self.diameter**2 / 4)

    def coupling(self, other: "Cylinder", r_a: Quantity) -> Quantity:
        """The axial conductance from the middle of this compartment to the middle of `other`."""
        return 2 / (self.resistance(r_a) + other.resistance(r_a))


def kernel_peak(tau_open: Quantity, tau_close: Quantity) -> float:
    """The maximum of exp(-t/tau_close) - exp(-t/tau_open)."""
    ratio = float(tau_open / tau_close)
    return (1 - ratio) * ratio ** (ratio / (1 - ratio))
