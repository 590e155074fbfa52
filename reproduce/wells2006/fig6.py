"""Figure 6: packeting.

Wells, Lu & Montoya (2006), University of Idaho, section 3.1.2.

One highpass column, with periods of 22 ms at N1 and N2 and 21 ms at N3 and N4. As the two pairs
drift past each other they make a dipulse, which fires the inhibitory neurons and ends the packet.
The detail shows the end of the first.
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

PERIODS = [22, 22, 21, 21] * ms  # Of the pulse trains that drive N1 to N4.
NEURONS = range(1, 16)  # By the paper's numbers: L-IV, L-III(1) and L-III(2).
DETAIL = [225, 275] * ms


def experiment(chain: Chain, seed: int) -> xr.Dataset:
    model = replace(chain, kind="highpass", columns=1, periods=PERIODS, pulse_times=None)
    recording = simulate(replace(model, record=("spikes",)), seed)
    return recording.assign(input_pulses(model))


def draw(data: xr.Dataset) -> Figure:
    return raster_figure(data, NEURONS, "Highpass column", DETAIL)


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
