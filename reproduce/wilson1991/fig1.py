"""Figure 1: the local circuit.

Wilson MA, Bower JM (1991). Neural Computation 3, 498–509, Figure 1.

A pyramidal cell (P) of five compartments, a feedback interneuron (FB) and a feedforward
interneuron (FF) lie at each point of the lattice. Each pathway is labelled with its reach, which
the paper prints, and its peak conductance, which it does not: those are fitted.
"""

from typing import Any

import xarray as xr
from matplotlib.figure import Figure

from cortisync.models.wilson1991 import Sheet
from cortisync.reproduce.harness import Script, plots, schematic
from cortisync.reproduce.wilson1991 import PAPER


def experiment(sheet: Sheet, seed: int) -> xr.Dataset:
    pathways = sheet.pathways()
    return xr.Dataset(
        {
            "radius": ("pathway", [float(p.radius) for p in pathways.values()], {"units": "m"}),
            "weight": ("pathway", [float(p.weight) for p in pathways.values()], {"units": "S"}),
        },
        {"pathway": list(pathways)},
    )


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(3.9)
    axes = schematic.canvas(figure.subplots(), (-6.4, 6.4), (-1.9, 4.9))

    dendrite: dict[str, Any] = {"facecolor": "#cfe5f3", "edgecolor": plots.EXCITATORY}
    heights = {"vb": -1.1, "v1": 1.1, "v2": 2.2, "v3": 3.3}
    parts = {n: schematic.box(axes, (0, y), (0.5, 1.1), n, **dendrite) for n, y in heights.items()}
    P = schematic.cell(axes, (0, 0), 0.6, "P")
    FB = schematic.cell(axes, (4.4, 0), 0.48, "FB", plots.INHIBITORY)
    FF = schematic.cell(axes, (4.4, 3.3), 0.4, "FF", plots.INHIBITORY)
    fibres = schematic.box(axes, (-4.6, 4.4), (1.9, 0.6), "input fibres")
    others = schematic.cell(axes, (-4.6, 1.1), 0.6, "other\nP")

    def connect(name: str, source: Any, target: Any, text: str = "", **options: Any) -> None:
        pathway = data.sel(pathway=name)
        size = f"{float(pathway.radius) * 1e3:.2g} mm, {float(pathway.weight) * 1e9:.3g} nS*"
        schematic.arrow(axes, source, target, f"{text}{size}", **options)

    connect("input", fibres, parts["v3"])
    connect("input_FF", fibres, FF, bend=-0.15)
    connect("horizontal", others, parts["v1"], "horizontal fibres\n")
    connect("P_FB", P, FB, bend=0.4)
    connect("P_FF", P, FF)
    connect("FB_P", FB, P, "fast, Cl⁻\n", inhibitory=True)
    connect("FF_P", FF, parts["v3"], "slow, K⁺\n", inhibitory=True)
    axes.legend(handles=schematic.key(), loc="lower left")
    axes.text(6.3, -1.8, "* fitted, not in the paper", ha="right", color=plots.INK)
    return figure


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
