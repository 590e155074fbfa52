"""Figure 9: asynchronous beta input makes dipulses.

Wells, Lu & Montoya (2006), University of Idaho, section 3.2.1.

Group 1 of the first bandpass column, with periods of 52, 50, 47 and 45 ms. Feedback from L-VI
re-triggers L-IV, so L-VI sends out a close pair of pulses near 100 and 800 ms. The detail shows
how the first comes about.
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

PERIODS = [52, 50, 47, 45] * ms  # Of the pulse trains that drive N1 to N4: 19 to 22 Hz.
NEURONS = range(1, 31)  # By the paper's numbers: group 1 of column 1.
DETAIL = [85, 130] * ms


def experiment(chain: Chain, seed: int) -> xr.Dataset:
    model = replace(chain, kind="bandpass", columns=3, periods=PERIODS, pulse_times=None)
    recording = simulate(replace(model, record=("spikes",)), seed)
    return recording.assign(input_pulses(model))


def draw(data: xr.Dataset) -> Figure:
    return raster_figure(data, NEURONS, "Bandpass column 1, group 1", DETAIL)


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
