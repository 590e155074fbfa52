"""Figure 5: the pulled-in train further down the chain.

Wells, Lu & Montoya (2006), University of Idaho, section 3.1.1.

Columns 2 and 3 of the highpass chain of Figure 4, whose first column gets input periods of 35 and
37 ms. Column 2 rejects the 37 ms train of the first packet. The second packet starts with a shorter
interval, which pulls column 2 in, so it passes that train. Column 3 rejects it, and what it does
pass is lost pulse by pulse.
"""

from dataclasses import replace

import xarray as xr
from matplotlib.figure import Figure

from cortisync.models import simulate
from cortisync.models.wells2006 import Chain
from cortisync.reproduce.harness import Script, plots
from cortisync.reproduce.wells2006 import PAPER
from cortisync.reproduce.wells2006.drawing import add_key, raster
from cortisync.reproduce.wells2006.measures import input_pulses

COLUMNS = [2, 3]  # Each has a panel.


def experiment(chain: Chain, seed: int) -> xr.Dataset:
    # The input and length are the model's own: periods=[35, 37, 37, 37] * ms and columns=6.
    model = replace(chain, kind="highpass")
    recording = simulate(replace(model, record=("spikes",)), seed)
    return recording.assign(input_pulses(model))


def draw(data: xr.Dataset) -> Figure:
    figure, panels = plots.grid(len(COLUMNS), columns=1, row_height=2.15)
    for axes, column in zip(panels, COLUMNS, strict=True):
        first = 30 * (column - 1) + 1
        raster(axes, data, range(first, first + 15))  # L-IV, L-III(1) and L-III(2)
        axes.set_title(f"Highpass column {column}")
    plots.letter(panels)
    add_key(figure, panels[0])
    return figure


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
