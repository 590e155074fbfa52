"""Figure 8: the gamma group makes a subharmonic.

Wells, Lu & Montoya (2006), University of Idaho, section 3.2.

Group 2 of the first bandpass column, with synchronous input at 27 Hz. L-III(1) overcomes its
inhibition on every volley, and the more weakly driven L-III(2) on every second one. N45 is the
neuron that inhibits group 1.
"""

from dataclasses import replace

import xarray as xr
from brian2 import ms
from matplotlib.figure import Figure

from cortisync.models import simulate
from cortisync.models.wells2006 import Chain
from cortisync.reproduce.harness import Script
from cortisync.reproduce.wells2006 import PAPER
from cortisync.reproduce.wells2006.drawing import raster_figure
from cortisync.reproduce.wells2006.measures import input_pulses

PERIODS = [37, 37, 37, 37] * ms  # Of the pulse trains that drive N1 to N4: 27 Hz.
NEURONS = range(31, 46)  # By the paper's numbers: L-IV, L-III(1) and L-III(2) of group 2.


def experiment(chain: Chain, seed: int) -> xr.Dataset:
    model = replace(chain, kind="bandpass", columns=4, periods=PERIODS, pulse_times=None)
    recording = simulate(replace(model, record=("spikes",)), seed)
    return recording.assign(input_pulses(model))


def draw(data: xr.Dataset) -> Figure:
    return raster_figure(data, NEURONS, "Bandpass column 1, group 2")


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
