"""Figure 7: a bandpass column rejects input above its band.

Wells, Lu & Montoya (2006), University of Idaho, section 3.2.

Group 1 of the first column, with synchronous input at 27 Hz. Two pulses leave L-VI before N45 of
group 2 shuts the deep layers, and the next two columns swallow one each. The detail shows both.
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
NEURONS = [*range(1, 31), 45]  # By the paper's numbers: group 1, and N45, which inhibits it.
DETAIL = [68, 130] * ms


def experiment(chain: Chain, seed: int) -> xr.Dataset:
    model = replace(chain, kind="bandpass", columns=4, periods=PERIODS, pulse_times=None)
    recording = simulate(replace(model, record=("spikes",)), seed)
    return recording.assign(input_pulses(model))


def draw(data: xr.Dataset) -> Figure:
    return raster_figure(data, NEURONS, "Bandpass column 1, group 1", DETAIL)


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
