"""Figure 1: the three layers.

Mougeot, Synchronization & oscillations in the visual cortex, section 2.

The retina reaches area 17 of each hemisphere through an intermediate layer, and the two sides
inhibit each other through the corpus callosum. Weights w and delays δ are those of the pair in
Figure 2, with those of the population of Figure 5 in brackets where they differ.
"""

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from cortisync.models.mougeot import Hemispheres, Population
from cortisync.reproduce.harness import Script, over, plots, schematic
from cortisync.reproduce.mougeot import PAPER
from cortisync.reproduce.mougeot.measures import in_ms


def experiment(pair: Hemispheres, population: Population, seed: int) -> xr.Dataset:
    def wiring(model: Hemispheres) -> xr.Dataset:
        weights = [model.retina_weight, model.feedforward_weight, model.callosal_weight]
        delays = [
            np.broadcast_to(model.latency, 2),
            model.feedforward_delays,
            model.callosal_delays,
        ]
        return xr.Dataset(
            {
                "weight": ("pathway", weights),
                "delay": (("pathway", "onto"), np.array(delays, dtype=float), {"units": "s"}),
                "cells": ("layer", [model.layer2_cells, model.layer3_cells]),
                "has_retina": int(model.layer2 == "neurons"),
            },
            {"pathway": ["optic", "feedforward", "callosal"], "onto": ["L", "R"], "layer": [2, 3]},
        )

    models = {"pair": pair, "population": population}
    return over("model", models, lambda name: wiring(models[name]))


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(3.7)
    axes = schematic.canvas(figure.subplots(), (-6.2, 6.2), (-0.6, 5.9))
    cells = data.cells.sel(model="population")
    standing = "" if data.has_retina.all() else "\n(only a latency, except in Figure 6)"
    retina = schematic.box(axes, (0, 0), (4.6, 0.9), f"Layer 1: retina{standing}")
    axes.set_title("The pair's values. In brackets, and as dots, the population of Figure 5")
    cortex = {}
    for side, x in {"L": -3.3, "R": 3.3}.items():
        relay = draw_layer(axes, (x, 2.3), f"Layer 2{side}", int(cells.sel(layer=2)))
        cortex[side] = draw_layer(
            axes, (x, 4.9), f"Layer 3{side}: area 17", int(cells.sel(layer=3))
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
        schematic.cell(axes, (x + min(0.27, 2.7 / cells) * place, y - 0.25), 0.09, color=plots.GREY)
    return schematic.box(axes, centre, (3.1, 1.3))


def label(data: xr.Dataset, pathway: str, onto: str) -> str:
    def both(values: xr.DataArray) -> str:
        pair, population = (f"{value:g}".replace("-", "−") for value in values.values)
        return pair if pair == population else f"{pair} ({population})"

    synapse = data.sel(pathway=pathway, onto=onto)
    return f"w = {both(synapse.weight)}, δ = {both(in_ms(synapse.delay))} ms"


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw, models=(Hemispheres, Population))

if __name__ == "__main__":
    SCRIPT.run()
