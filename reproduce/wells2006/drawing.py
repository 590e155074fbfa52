"""Rasters by kernel, and wiring diagrams read from a circuit's own synapses."""

from collections.abc import Mapping, Sequence

import numpy as np
import xarray as xr
from brian2 import Quantity, ms
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from cortisync.models.wells2006 import Chain
from cortisync.reproduce.harness import plots, schematic
from cortisync.reproduce.wells2006.measures import Neurons

Window = tuple[float, float]  # ms
NEURON_COLORS = {"excitatory": plots.EXCITATORY, "inhibitory": plots.INHIBITORY}

#: Where each kernel of a group is drawn: the layers from top to bottom.
PLACES = {
    "L-III(1)": (0.0, 4.5),
    "L-III(2)": (2.6, 4.5),
    "L-IV": (-1.5, 3.0),
    "L-V(1)": (0.0, 1.5),
    "L-V(2)": (2.6, 1.5),
    "L-VI": (0.0, 0.0),
}


def raster_figure(
    data: xr.Dataset, neurons: Sequence[int], title: str, detail: Quantity | None = None
) -> Figure:
    """The spikes of `neurons`, and beside them a `detail` wide enough to show single steps."""
    figure = plots.new_figure(1.3 + 0.12 * len(neurons))
    if detail is not None:
        start, stop = detail / ms
        whole, part = figure.subplots(1, 2, width_ratios=[2.4, 1])
        raster(part, data, neurons, (start, stop), labels=False)
        part.set_title("Detail")
        whole.axvspan(start, stop, fill=False, color=plots.GREY, linewidth=0.6, linestyle=":")
    else:
        whole = figure.subplots()
    raster(whole, data, neurons)
    whole.set_title(f"{title}, {describe_input(data)}")
    add_key(figure, whole)
    return figure


def raster(
    axes: Axes,
    data: xr.Dataset,
    neurons: Sequence[int],
    window: Window | None = None,
    labels: bool = True,
) -> None:
    """A row for each of `neurons`, which are the paper's numbers, and a stripe for each kernel."""
    N, rows = Neurons.of(data), dict(enumerate(neurons))
    for name, color in NEURON_COLORS.items():
        own = {row: N[n] for row, n in rows.items() if (n % 5 == 0) == (name == "inhibitory")}
        places = np.repeat(list(own), list(map(len, own.values())))
        if len(places):
            plots.raster(axes, np.concatenate(list(own.values())), places, color, width=0.9)
            axes.lines[-1].set_label(f"{name} neuron")

    ticks = {row: f"N{n}" for row, n in rows.items()}
    layers, groups = data.layer.values, data.group.values
    stripes = {}
    for first in range(0, len(neurons), 5):
        cell = neurons[first] - 1
        name = layers[cell] if groups[cell] == groups[neurons[0] - 1] else f"group {groups[cell]}"
        stripes[first, min(first + 5, len(neurons))] = name
    if neurons[0] == 1:
        plots.raster(axes, data.pulse_time * 1000, data.pulse_tract - 4, plots.GREY, width=0.9)
        axes.lines[-1].set_label("input pulse")
        ticks |= {tract - 4: f"to N{tract + 1}" for tract in range(4)}
        stripes[-4, 0] = "input"

    for place, ((start, stop), name) in enumerate(sorted(stripes.items())):
        if place % 2:
            axes.axhspan(start - 0.5, stop - 0.5, color=plots.PALE, linewidth=0, zorder=0)
        if labels:
            middle, frame = (0, (start + stop - 1) / 2), axes.get_yaxis_transform()
            axes.annotate(name, middle, (-25, 0), frame, "offset points", ha="right", va="center")
    shown = ticks if labels else {}
    axes.set_yticks(list(shown), list(shown.values()))
    axes.tick_params(axis="y", length=0, labelsize=6)
    axes.set(xlim=window or (0, N.duration), ylim=(max(ticks) + 0.5, min(ticks) - 0.5))
    axes.set_xlabel("Time (ms)")


def describe_input(data: xr.Dataset) -> str:
    times, tracts = np.rint(data.pulse_time.values * 1000), data.pulse_tract.values
    intervals = [np.unique(np.diff(times[tracts == tract])) for tract in range(4)]
    if any(len(each) != 1 for each in intervals):
        return "aperiodic input"
    return f"input periods {', '.join(f'{each[0]:g}' for each in intervals)} ms"


def add_key(figure: Figure, axes: Axes) -> None:
    """A key to the marks that `axes` holds."""
    handles = [
        Line2D([], [], marker="|", ms=7, ls="", color=line.get_color(), label=line.get_label())
        for line in axes.lines
    ]
    figure.legend(handles=handles, loc="outside lower center", ncols=3)


def wiring(chain: Chain) -> xr.Dataset:
    """Every synapse of a chain, with the labels of its cells."""
    circuit = chain.circuit()
    rows = [(pathway, *row) for pathway, table in circuit.synapses.items() for row in table]
    rows = [row for row in rows if row[-1]]  # A weight of zero is a cut.
    columns = zip(("pathway", "source", "target", "w"), zip(*rows, strict=True), strict=True)
    return xr.Dataset(
        {name: ("synapse", list(values)) for name, values in columns},
        {name: ("cell", values) for name, values in circuit.cell_labels().items()},
    )


def draw_kernels(
    axes: Axes,
    data: xr.Dataset,
    origins: Mapping[tuple[int, int], schematic.Point],
    bends: Mapping[tuple[int, int], float] | None = None,
    weights_within: bool = False,
    junction: schematic.Point | None = None,
) -> list[Patch]:
    """A box per kernel and an arrow per projection, with each (column, group) at its origin.

    `bends` curves the arrows between pairs of kernels, counted from 0, around other boxes.
    Inhibition between kernels branches from `junction`, if one is given.
    """
    boxes = []
    for first in range(0, data.sizes["cell"], 5):
        layer = data.layer[first].item()
        x, y = np.add(origins[data.column[first].item(), data.group[first].item()], PLACES[layer])
        label = f"{layer}\nN{first + 1}–{first + 5}" + "\n" * weights_within
        boxes.append(schematic.box(axes, (x, y), (1.5, 0.9 if weights_within else 0.8), label))

    rows = list(zip(*(data[n].values for n in ("source", "target", "w", "pathway")), strict=True))
    between = [(i // 5, j // 5, j % 5 == 4, w, p) for i, j, w, p in rows if i // 5 != j // 5]
    projections = {(i, j): (w, pathway) for i, j, onto_IN, w, pathway in between if not onto_IN}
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
    if weights_within:
        for kernel, box in enumerate(boxes):
            weights = sorted({w for _, j, onto_IN, w, _ in between if onto_IN and j == kernel})
            text = f"onto N{5 * kernel + 5}: {', '.join(f'{w:g}' for w in weights) or 0}"
            axes.annotate(text, (0.5, 0.06), xycoords=box, ha="center", va="bottom", size=5.5)
    return boxes


def draw_port(axes: Axes, box: Patch, end: schematic.Point, label: str) -> None:
    """An arrow from `end` into the "input" kernel, or from the "output" kernel to `end`."""
    source, target = (end, box) if label == "input" else (box, end)
    schematic.arrow(axes, source, target, color=plots.INK)
    axes.annotate(label, end, ha="center", va="bottom" if label == "input" else "top")
