"""Figure 4: pull-in by secondary stimulation.

Wells, Lu & Montoya (2006), University of Idaho, section 3.1.1.

The first column of a highpass chain. N1 gets pulses every 35 ms, which is in the passband. N2 to
N4 get them every 37 ms, which is not, but N1's linking field starts them and feedback from L-VI
keeps them going. The detail shows the start.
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

NEURONS = range(1, 16)  # By the paper's numbers: L-IV, L-III(1) and L-III(2) of column 1.
DETAIL = [65, 155] * ms


def experiment(chain: Chain, seed: int) -> xr.Dataset:
    # The input and length are the model's own: periods=[35, 37, 37, 37] * ms and columns=6.
    model = replace(chain, kind="highpass")
    recording = simulate(replace(model, record=("spikes",)), seed)
    return recording.assign(input_pulses(model))


def draw(data: xr.Dataset) -> Figure:
    return raster_figure(data, NEURONS, "Highpass column 1", DETAIL)


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
