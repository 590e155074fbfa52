"""Figure 3: a chain of columns.

Wells, Lu & Montoya (2006), University of Idaho, section 2.7.

Layer VI of each column feeds layer IV of the next. Highpass columns are shown; bandpass columns
are joined in the same way through their first groups.
"""

from dataclasses import replace

import matplotlib
import xarray as xr
from matplotlib.figure import Figure

from cortisync.models.wells2006 import Chain
from cortisync.reproduce.harness import Script, plots, schematic
from cortisync.reproduce.wells2006 import PAPER
from cortisync.reproduce.wells2006.drawing import draw_kernels, draw_port, wiring

COLUMNS = 3


def experiment(chain: Chain, seed: int) -> xr.Dataset:
    return wiring(replace(chain, kind="highpass", columns=COLUMNS))


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(2.9)
    axes = schematic.canvas(figure.subplots(), (-2.5, 6.1 * COLUMNS - 2.5), (-1.4, 5.8))
    origins = {(column + 1, 1): (6.1 * column, 0.0) for column in range(COLUMNS)}
    around = {(6 * column + 5, 6 * column): -0.2 for column in range(COLUMNS)}
    around |= {(6 * column + 5, 6 * column + 6): 0.44 for column in range(COLUMNS - 1)}
    with matplotlib.rc_context({"font.size": 6.5}):
        boxes = draw_kernels(axes, data, origins, around)
    draw_port(axes, boxes[0], (-1.9, 4.2), "input")
    draw_port(axes, boxes[-1], (origins[COLUMNS, 1][0], -0.95), "output")
    for (column, _), (x, _) in origins.items():
        axes.text(x + 1.3, 5.3, f"Column {column}", ha="center", weight="bold")
    return figure


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
