"""Figure 1: two kinds of cell and three kinds of synapse.

Li S, Qi X, Hu H, Wang Y (2005). doi:10.1360/03yc0240, Figure 1.

(a) A regular-spiking (RS) and a fast-spiking (FS) cell under a current step. Neither fires at the
printed current of 0.23. Above are the cells as printed, at ten times that current. Below are the
calibrated cells of the other figures, with the current raised as much as their random input: they
adapt until they fall silent, and then burst. (b) A current of 3 for 1 ms makes one spike, which
gives a current and a potential in the target of each kind of synapse, with V_RR = V_RF = 0.5.
"""

from dataclasses import replace

import numpy as np
import xarray as xr
from brian2 import Quantity, ms
from matplotlib.figure import Figure, SubFigure

from cortisync.analysis import instantaneous_frequency
from cortisync.models import simulate
from cortisync.models.li2005 import Columns, Pathway, PrintedColumns
from cortisync.reproduce.harness import Script, over, plots, recast
from cortisync.reproduce.li2005 import PAPER
from cortisync.reproduce.li2005.protocol import as_printed, with_current

RS, FS = [0, 1, 2], [12, 13]
STEPPED = {"RS": RS[0], "FS": FS[0]}
#: The source and target of each kind of synapse.
SYNAPSES = {"RS → RS": (RS[0], RS[1]), "RS → FS": (RS[0], FS[1]), "FS → RS": (FS[0], RS[2])}
PRINTED_STEP, STEP_LENGTH = 0.23, 300 * ms
SHOWN_AS_PRINTED = 0.05  # s
PULSE, PULSE_LENGTH = 3, 1 * ms


def injected(model: Columns, current: float, length: Quantity, duration: Quantity) -> Columns:
    """A column with only the `SYNAPSES`, whose two sources get a current from t = 0."""

    class Sparse(type(model)):  # type: ignore[misc]
        def pathways(self, rng: np.random.Generator) -> list[Pathway]:
            weights = self.g_RR * self.V_RR, self.g_RF * self.V_RF, self.g_FR * self.V_FR
            delays = self.delay_RR, self.delay_RF, self.delay_FR
            ends = np.array(list(SYNAPSES.values()))[..., None]
            return [Pathway(i, j, w, d) for (i, j), w, d in zip(ends, weights, delays, strict=True)]

    column = recast(model, Sparse, columns=1, V_RR=0.5, V_RF=0.5, P_stim=0, A_stim=0)
    column = replace(column, delay_jitter=0, duration=duration, record=("spikes", "x", "I"))
    amplitudes = current * np.isin(range(15), list(STEPPED.values()))
    return with_current(column, f"amplitude*int(t < {float(length)}*second)", amplitudes)


def under_step(model: Columns, current: float, seed: int) -> xr.Dataset:
    """The potential `x` of an RS and an FS cell, and whether each `fires` at each time."""
    recording = simulate(injected(model, current, STEP_LENGTH, STEP_LENGTH), seed)
    x = recording.x.sel(cell=list(STEPPED.values())).reset_coords(drop=True)
    x = x.rename(cell="kind").assign_coords(kind=list(STEPPED))
    fires = (x > model.x_spike) & (x.shift(time=1) <= model.x_spike)
    return xr.Dataset({"x": x, "fires": fires.astype(np.int8), "current": current})


def experiment(model: Columns, seed: int) -> xr.Dataset:
    raised = PRINTED_STEP * float(PrintedColumns().pulse_interval / model.pulse_interval)
    steps = {"printed": (as_printed(model), 10 * PRINTED_STEP), "calibrated": (model, raised)}

    def cells(name: str) -> xr.Dataset:
        own, current = steps[name]
        weak = under_step(own, PRINTED_STEP, seed).fires.sel(kind="RS", drop=True)
        return under_step(own, current, seed).assign(printed_spikes=weak.sum())

    pulse = simulate(injected(model, PULSE, PULSE_LENGTH, 8 * ms), seed)
    shown = pulse[["x", "I"]].sel(cell=RS + FS).rename(time="pulse_time")
    return over("cells", steps, cells).assign(
        pulse_x=shown.x, pulse_I=shown.I, pulse_spikes=(pulse.spike_cell == STEPPED["RS"]).sum()
    )


def frequencies(cells: xr.Dataset, kind: str) -> xr.DataArray:
    return instantaneous_frequency(cells.time.values[cells.fires.sel(kind=kind) == 1])


def draw_step(figure: SubFigure, cells: xr.Dataset) -> None:
    steps = figure.subplot_mosaic([["RS", "f"], ["FS", "f"]], sharex=True)
    for kind, color in {"RS": plots.EXCITATORY, "FS": plots.INHIBITORY}.items():
        steps[kind].plot(1000 * cells.time, cells.x.sel(kind=kind), color=color, lw=0.4)
        steps[kind].set_ylabel(f"x, {kind}")
        f = frequencies(cells, kind)
        steps["f"].plot(1000 * f.time, f, "o-", color=color, markersize=2, label=kind)
    steps["RS"].set_title(f"The {cells.cells.item()} cells under a current of {cells.current:.2g}")
    steps["f"].set(xlabel="Time (ms)", ylabel="Frequency (Hz)", ylim=(0, None))
    steps["f"].set_title("Instantaneous firing frequency")
    steps["f"].legend()
    steps["FS"].set_xlabel("Time (ms)")


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(7.6)
    top, middle, bottom = figure.subfigures(3, height_ratios=[1.8, 1.8, 3.6], squeeze=False)[:, 0]
    draw_step(top, data.sel(cells="printed", time=slice(0, SHOWN_AS_PRINTED)))
    draw_step(middle, data.sel(cells="calibrated"))

    rows = bottom.subplots(4, 2, sharex=True)
    time = 1000 * data.pulse_time
    rows[0, 0].plot(time, PULSE * (data.pulse_time < float(PULSE_LENGTH)), plots.INK)
    rows[0, 1].plot(time, data.pulse_x.sel(cell=STEPPED["RS"]), plots.INK)
    rows[0, 0].set_ylabel(r"$I_\mathrm{stim}$")
    rows[0, 0].set_title("Presynaptic RS cell")
    for (current, potential), (name, (_, target)) in zip(rows[1:], SYNAPSES.items(), strict=True):
        color = plots.EXCITATORY if name.startswith("RS") else plots.INHIBITORY
        current.plot(time, data.pulse_I.sel(cell=target), color)
        potential.plot(time, data.pulse_x.sel(cell=target), color)
        current.set_ylabel(r"$I_\mathrm{syn}$")
        current.set_title(name)
    for axes in rows[:, 1]:
        axes.set_ylabel("x")
    for axes in rows[-1]:
        axes.set_xlabel("Time (ms)")
    bottom.align_ylabels()
    plots.letter([top.axes[0], rows[0, 0]])
    return figure


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
