"""The Eckhorn neuron (sections 2.1 to 2.5)."""

from dataclasses import dataclass, field

from brian2 import Quantity, ms

STEP = 1 * ms

EQUATIONS = """
dx_fe/dt = -x_fe/tau_fe : 1     # feeding field, eq. 2
dx_l/dt  = -x_l/tau_l   : 1     # linking field
dx_fi/dt = -x_fi/tau_fi : 1     # inhibitory dendrite
ds/dt    = -s/tau_s     : 1     # raised part of the threshold
u = x_fe*(1 + x_l) - x_fi : 1   # input to the neuromime, eq. 10
theta = theta_0 + s : 1         # eq. 5
tau_fe : second (constant)
tau_l : second (constant)
tau_fi : second (constant)
tau_s : second (constant)
theta_0 : 1 (constant)
V_s : 1 (constant)
"""
THRESHOLD = "u >= theta"
RESET = "s = V_s"

# Synapses and resets act on the spikes of the step before, after the decay and before the
# comparison. That is the paper's 1 ms latency, and it leaves the threshold's jump undecayed one
# step after a spike. Equation 5 does not say so, but the published spike times need it.
SCHEDULE = ["start", "groups", "synapses", "resets", "thresholds", "end"]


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
