"""Figure 1: the three layers.

The retina reaches area 17 of each hemisphere through an intermediate layer, and the two sides
inhibit each other through the corpus callosum. Weights w and delays δ are those of the pair in
Figure 2, and the dots are the 30 cells of Figure 5. By default layer 2 is itself the stimulus, and
the retina is only its latency.
"""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from cortisync.reproduce.harness import Script, plots, schematic
from cortisync.reproduce.mougeot import PAPER
from cortisync.reproduce.mougeot.drawing import signed
from cortisync.reproduce.mougeot.protocol import PAIR, POPULATION, in_ms


def experiment(seed: int) -> xr.Dataset:
    pathways = {
        "optic": (PAIR.retina_weight, [PAIR.latency] * 2),
        "feedforward": (PAIR.feedforward_weight, PAIR.feedforward_delays),
        "callosal": (PAIR.callosal_weight, PAIR.callosal_delays),
    }
    weights, delays = zip(*pathways.values(), strict=True)
    return xr.Dataset(
        {
            "weight": ("pathway", list(weights)),
            "delay": (("pathway", "onto"), np.array(delays, dtype=float), {"units": "s"}),
            "cells": ("layer", [POPULATION.layer2_cells, POPULATION.layer3_cells]),
        },
        {"pathway": list(pathways), "onto": ["L", "R"], "layer": [2, 3]},
    )


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(3.7)
    axes = schematic.canvas(figure.subplots(), (-6.2, 6.2), (-0.6, 5.9))
    retina = schematic.box(axes, (0, 0), (4.6, 0.9), "Layer 1: retina")
    cortex = {}
    for side, x in {"L": -3.3, "R": 3.3}.items():
        relay = draw_layer(axes, (x, 2.3), f"Layer 2{side}", int(data.cells.sel(layer=2)))
        cortex[side] = draw_layer(
            axes, (x, 4.9), f"Layer 3{side}: area 17", int(data.cells.sel(layer=3))
        )
        schematic.arrow(axes, retina, relay, label(data, "optic", side))
        schematic.arrow(axes, relay, cortex[side], label(data, "feedforward", side))
    for source, target in ("LR", "RL"):
        text = label(data, "callosal", target)
        schematic.arrow(axes, cortex[source], cortex[target], text, inhibitory=True, bend=0.16)
    axes.text(0, 4.9, "corpus callosum", ha="center", va="center", style="italic")
    figure.legend(handles=schematic.key(), loc="outside lower center", ncols=2)
    return figure


def draw_layer(axes: Axes, centre: schematic.Point, name: str, cells: int) -> Patch:
    x, y = centre
    axes.text(x, y + 0.25, name, ha="center", va="center")
    for place in np.arange(cells) - (cells - 1) / 2:
        schematic.cell(axes, (x + 0.27 * place, y - 0.25), 0.09, color=plots.GREY)
    return schematic.box(axes, centre, (3.1, 1.3))


def label(data: xr.Dataset, pathway: str, onto: str) -> str:
    synapse = data.sel(pathway=pathway, onto=onto)
    return f"w = {signed(float(synapse.weight), 0)}, δ = {float(in_ms(synapse.delay)):g} ms"


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
