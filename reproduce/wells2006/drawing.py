"""Rasters by kernel, and wiring diagrams read from a circuit's own synapses."""

from collections.abc import Mapping

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure, FigureBase
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from cortisync.models.wells2006 import Chain
from cortisync.reproduce.harness import plots, schematic
from cortisync.reproduce.harness.schematic import Point

#: Where each kernel of a group is drawn: the layers from top to bottom.
PLACES = {
    "L-III(1)": (0.0, 4.5),
    "L-III(2)": (2.6, 4.5),
    "L-IV": (-1.5, 3.0),
    "L-V(1)": (0.0, 1.5),
    "L-V(2)": (2.6, 1.5),
    "L-VI": (0.0, 0.0),
}


def raster_figure(data: xr.Dataset, neurons: range, title: str) -> Figure:
    figure = plots.new_figure(0.8 + 0.135 * len(neurons))
    rasters(figure, data, neurons)[0].set_title(title)
    add_key(figure, with_input=neurons.start == 1)
    return figure


def rasters(figure: FigureBase, data: xr.Dataset, neurons: range) -> list[Axes]:
    """A panel for each kernel among `neurons`, which are the paper's numbers."""
    panels = list(figure.subplots(len(neurons) // 5, sharex=True))
    for axes, first in zip(panels, neurons[::5], strict=True):
        for number in range(first, first + 5):
            times = data.spike_time[data.spike_cell == number - 1] * 1000
            color = plots.INHIBITORY if number % 5 == 0 else plots.EXCITATORY
            plots.raster(axes, times, np.full(len(times), number), color, width=0.9)
        if first == 1:
            axes.plot(
                data.pulse_time * 1000, data.pulse_tract + 1, ".", ms=2, color=plots.GREY, zorder=0
            )
        axes.set_yticks(range(first, first + 5), [f"N{n}" for n in range(first, first + 5)])
        axes.set(xlim=(0, 1000 * data.duration), ylim=(first + 4.6, first - 0.6))
        axes.set_ylabel(data.layer[first - 1].item())
        axes.tick_params(axis="y", length=0, labelsize=6)
    panels[-1].set_xlabel("Time (ms)")
    return panels


def add_key(figure: Figure, with_input: bool) -> None:
    marks = [
        ("|", plots.EXCITATORY, "excitatory neuron"),
        ("|", plots.INHIBITORY, "inhibitory neuron"),
    ]
    marks += [(".", plots.GREY, "input pulse")] * with_input
    handles = [
        Line2D([], [], marker=m, markersize=7 if m == "|" else 3, linestyle="", color=c, label=text)
        for m, c, text in marks
    ]
    figure.legend(handles=handles, loc="outside lower center", ncols=3)


def wiring(chain: Chain) -> xr.Dataset:
    """Every synapse of a chain, with the labels of its cells."""
    circuit = chain.circuit()
    rows = [(pathway, *row) for pathway, table in circuit.synapses.items() for row in table]
    columns = zip(("pathway", "source", "target", "w"), zip(*rows, strict=True), strict=True)
    return xr.Dataset(
        {name: ("synapse", list(values)) for name, values in columns},
        {name: ("cell", values) for name, values in circuit.cell_labels().items()},
    )


def draw_kernels(
    axes: Axes,
    data: xr.Dataset,
    origins: Mapping[tuple[int, int], Point],
    bends: Mapping[tuple[int, int], float] | None = None,
    weights_within: bool = False,
    junction: Point | None = None,
) -> list[Patch]:
    """A box per kernel and an arrow per projection, with each (column, group) at its origin.

    `bends` curves the arrows between pairs of kernels, counted from 0, around other boxes.
    Inhibition between kernels branches from `junction`, if one is given.
    """
    boxes = []
    for first in range(0, data.sizes["cell"], 5):
        layer = data.layer[first].item()
        x, y = np.add(origins[data.column[first].item(), data.group[first].item()], PLACES[layer])
        boxes.append(schematic.box(axes, (x, y), (1.5, 0.8), f"{layer}\nN{first + 1}–{first + 5}"))

    onto_excitatory = data.isel(synapse=data.target % 5 < 4)
    rows = zip(
        *(onto_excitatory[name].values for name in ("source", "target", "w", "pathway")),
        strict=True,
    )
    projections = {(i // 5, j // 5): (w, pathway) for i, j, w, pathway in rows if i // 5 != j // 5}
    for (source, target), (w, pathway) in projections.items():
        within = source // 6 == target // 6
        schematic.arrow(
            axes,
            junction if junction and pathway == "inhibition" else boxes[source],
            boxes[target],
            f"{w:g}" if weights_within or not within else "",
            inhibitory=pathway == "inhibition",
            bend=(bends or {}).get((source, target), 0.22 * ((target, source) in projections)),
            linewidth=0.8 if within else 1.6,
            shrinkA=0,
        )
    return boxes


def draw_port(axes: Axes, box: Patch, end: Point, label: str) -> None:
    """An arrow from `end` into the "input" kernel, or from the "output" kernel to `end`."""
    source, target = (end, box) if label == "input" else (box, end)
    schematic.arrow(axes, source, target, color=plots.INK)
    axes.annotate(label, end, ha="center", va="bottom" if label == "input" else "top")
