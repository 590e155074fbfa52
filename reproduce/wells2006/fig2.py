"""Figure 2: the bandpass column.

Wells, Lu & Montoya (2006), University of Idaho, section 2.7.

Group 1 passes rates above the lower edge of the band and drives group 2. Above the upper edge,
group 2 fires, and its neuron N45 shuts the deep layers of group 1. Thick lines join the groups.
"""

from dataclasses import replace

import xarray as xr
from matplotlib.figure import Figure

from cortisync.models.wells2006 import Chain
from cortisync.reproduce.harness import Script, plots, schematic
from cortisync.reproduce.wells2006 import PAPER
from cortisync.reproduce.wells2006.drawing import draw_kernels, draw_port, wiring


def experiment(chain: Chain, seed: int) -> xr.Dataset:
    return wiring(replace(chain, kind="bandpass", columns=1))


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(3.9)
    axes = schematic.canvas(figure.subplots(), (-2.6, 11.8), (-1.4, 5.8))
    origins = {(1, 1): (0.0, 0.0), (1, 2): (7.6, 0.0)}
    junction = (3.6, -0.5)
    boxes = draw_kernels(axes, data, origins, {(5, 0): -0.35, (11, 6): -0.35}, junction=junction)
    # N45's axon runs round group 2 to the junction.
    if ((data.source == 44) & (data.target < 30)).any():
        x, y = [10.95, 11.5, 11.5, 4.4, junction[0]], [4.5, 4.5, -1, -1, junction[1]]
        axes.plot(x, y, color=plots.INHIBITORY, linewidth=1.6)
    draw_port(axes, boxes[0], (-1.9, 4.2), "input")
    draw_port(axes, boxes[5], (0, -0.95), "output")
    axes.text(1.3, 5.4, "Group 1: beta highpass", ha="center", weight="bold")
    axes.text(8.9, 5.4, "Group 2: gamma highpass", ha="center", weight="bold")
    figure.legend(
        handles=schematic.key("feeding", "inhibition by N45"), loc="outside lower center", ncols=2
    )
    return figure


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
