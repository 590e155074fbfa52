"""Gamma from excitation and inhibition: an ordinary Brian2 script, which knows no cortisync."""

import matplotlib.pyplot as plt
from brian2 import *  # noqa: F403

# ruff: noqa: F405
N_E = 400  # Number of excitatory cells
N_I = N_E // 4  # Number of inhibitory cells
tau_m = 10 * ms  # Membrane time constant
tau_exc = 2 * ms  # Decay of excitation
tau_inh = 8 * ms  # Decay of inhibition
drive = 3.0  # Input to the excitatory cells, relative to the threshold
w_exc = 0.2  # Weight of an excitatory synapse
w_inh = 0.3  # Weight of an inhibitory synapse

seed(1)
equations = """
dv/dt = (gain*drive + exc - inh - v)/tau_m + 0.05*xi/sqrt(tau_m) : 1
dexc/dt = -exc/tau_exc : 1
dinh/dt = -inh/tau_inh : 1
gain : 1 (constant)
"""
cells = NeuronGroup(N_E + N_I, equations, threshold="v > 1", reset="v = 0", method="euler")
cells.v = "rand()"
excitatory, inhibitory = cells[:N_E], cells[N_E:]
excite = Synapses(excitatory, inhibitory, on_pre="exc += w_exc", delay=1 * ms)
excite.connect(p=0.25)
inhibit = Synapses(inhibitory, cells, on_pre="inh += w_inh", delay=1 * ms)
inhibit.connect(p=0.25)
spikes = SpikeMonitor(cells)

run(100 * ms)
excitatory.gain = 1  # The stimulus comes on.
run(900 * ms)

plt.plot(spikes.t / ms, spikes.i, ",k")
plt.show()
