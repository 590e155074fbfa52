"""Figure 1: the cell group.

Wells, Lu & Montoya (2006), University of Idaho, section 2.6.

Six kernels of five Eckhorn neurons, drawn from the model's own synapses. An arrow bears the weight
onto the excitatory neurons, and each box the weight of the same arrows onto its inhibitory neuron.
In a kernel, four excitatory neurons link in a ring and share one inhibitory neuron.
"""

from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from cortisync.models.wells2006 import Chain
from cortisync.reproduce.harness import Script, plots, schematic
from cortisync.reproduce.wells2006 import PAPER
from cortisync.reproduce.wells2006.drawing import draw_kernels, draw_port, wiring


def experiment(chain: Chain, seed: int) -> xr.Dataset:
    return wiring(replace(chain, kind="highpass", columns=1))


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(3.9)
    group, kernel = figure.subplots(1, 2, width_ratios=[1.15, 1])
    schematic.canvas(group, (-2.6, 3.7), (-1.2, 5.2)).set_title("Cell group")
    boxes = draw_kernels(group, data, {(1, 1): (0, 0)}, {(5, 0): -0.35}, weights_within=True)
    draw_port(group, boxes[0], (-1.9, 4.2), "input")
    draw_port(group, boxes[5], (0, -0.95), "output")
    draw_one_kernel(kernel, data)
    plots.letter([group, kernel])
    linking = Line2D([], [], color=plots.GREEN, linestyle="--", label="linking, both ways")
    handles = [*schematic.key("feeding"), linking]
    figure.legend(handles=handles, loc="outside lower center", ncols=3)
    return figure


def draw_one_kernel(axes: Axes, data: xr.Dataset) -> None:
    schematic.canvas(axes, (-3.9, 3.9), (-4.8, 4.2)).set_title("Kernel (L-IV)")
    places = [(-2, 2), (2, 2), (2, -2), (-2, -2), (0, 0)]
    colors = [plots.EXCITATORY] * 4 + [plots.INHIBITORY]
    cells = [schematic.cell(axes, places[n], 0.45, f"N{n + 1}", colors[n]) for n in range(5)]
    inside = data.isel(synapse=(data.source < 5) & (data.target < 5))
    for pathway, i, j, w in zip(*(inside[name].values for name in inside.data_vars), strict=True):
        if pathway != "linking":
            label = f"{w:g}" if (i, j) in ((0, 4), (4, 1)) else ""
            inhibitory = pathway == "inhibition"
            schematic.arrow(axes, cells[i], cells[j], label, inhibitory=inhibitory, bend=0.18)
        elif i < j:
            # The links to the opposite neuron go round the outside.
            bend = {(0, 2): 1.5, (1, 3): -1.5}.get((i, j), 0)
            look: dict[str, Any] = {"color": plots.GREEN, "linestyle": "--", "arrowstyle": "-"}
            label = f"{w:g}" if bend else ""
            schematic.arrow(axes, cells[i], cells[j], label, bend=bend, **look)
            if not bend:
                x, y = 0.58 * np.add(places[i], places[j])
                axes.text(x, y, f"{w:g}", ha="center", va="center", size=7, color=plots.GREEN)


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
