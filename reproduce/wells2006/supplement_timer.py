"""Supplement: a timing group sets the length of a train of dipulses.

Wells, Lu & Montoya (2006), University of Idaho, section 4, which proposes this and does not run it.

A brief input starts a dipulse. The output of column 11 feeds column 3, so the dipulse goes round
and round. A further gamma group in column 3 slowly sums that column's activity, and shuts its
output on reaching a threshold. Each row shows the pulses that leave column 11. The paper gives the
weights, and we chose the column that feeds back and the timer's time constant and thresholds.
"""

from dataclasses import replace

import numpy as np
import xarray as xr
from brian2 import ms, second
from matplotlib.figure import Figure

from cortisync.models import simulate
from cortisync.models.wells2006 import Chain, Circuit
from cortisync.reproduce.harness import Script, over, plots
from cortisync.reproduce.wells2006 import PAPER
from cortisync.reproduce.wells2006.measures import Neurons
from cortisync.reproduce.wells2006.protocol import rewired

PERIODS = [52, 50, 47, 45] * ms  # The input of Figure 9,
INPUT_ENDS = 110 * ms  # which stops once it has made its first dipulse.
DURATION = 4 * second
LOOP_START, LOOP_END = 3, 11  # Columns
TIMER_TAU = 2 * second  # The feeding time constant of the timer's L-IV.
NEVER = 1e6
THRESHOLDS = [3, 5, 8, 11, 14, NEVER]  # Of the timer's L-IV.
W, W_BACK = 0.25, 10  # The weights between two groups, and of the inhibition that comes back (A.2).


def looped(chain: Chain, threshold: float, w_loop: float, w_timer: float) -> Circuit:
    circuit = chain.circuit()
    start, end = circuit.columns[LOOP_START - 1], circuit.columns[LOOP_END - 1]
    circuit.feed(end.output, start.input, w_loop)

    slow = replace(chain.gamma_group.input_excitatory, tau_fe=TIMER_TAU, theta_0=threshold)
    timer = circuit.add_group(replace(chain.gamma_group, input_excitatory=slow))
    # It is wired as group 2 of a bandpass column is in Figure 2.
    circuit.feed(start.groups[0]["L-III(2)"].excitatory, timer["L-IV"].excitatory, W)
    for layer in ("L-V(1)", "L-V(2)", "L-VI"):
        circuit.inhibit([timer["L-III(2)"].inhibitory], start.groups[0][layer].excitatory, w_timer)
    return circuit


def experiment(chain: Chain, seed: int, w_loop: float = W, w_timer: float = W_BACK) -> xr.Dataset:
    pulses = [np.arange(T - 1, INPUT_ENDS / ms, T) * ms for T in np.rint(PERIODS / ms)]
    chain = replace(chain, kind="bandpass", columns=LOOP_END, record=("spikes",))
    chain = replace(chain, pulse_times=pulses, duration=DURATION)

    def output(threshold: float) -> xr.DataArray:
        recording = simulate(rewired(chain, looped(chain, threshold, w_loop, w_timer)), seed)
        N = Neurons.of(recording)
        return xr.DataArray(np.bincount(N.output(LOOP_END), minlength=N.duration), dims="step")

    return xr.Dataset({"output": over("threshold", THRESHOLDS, output)})


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(1 + 0.25 * data.sizes["threshold"])
    axes, (rows, steps) = figure.subplots(), np.nonzero(data.output.values)
    plots.raster(axes, steps / 1000, rows, plots.EXCITATORY, width=0.5)
    labels = [f"{each:g}" if each < NEVER else "no timer" for each in data.threshold.values]
    axes.set_yticks(range(len(labels)), labels)
    axes.set(xlim=(0, DURATION / second), xlabel="Time (s)", ylabel="Threshold of the timer")
    axes.set_title(f"Pulses that leave column {LOOP_END}. Each pair of ticks is a dipulse")
    return figure


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
