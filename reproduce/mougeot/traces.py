"""Section 6: the two cells without and with a spike memory.

Mougeot, Synchronization & oscillations in the visual cortex, section 6.

The text refers to left and right figures that have no number. These show the first 200 ms after
the last onset of the stimulus in layer 2L. A cell fires while its potential V exceeds its threshold
m. With β = 0 the earlier cell, 3L, keeps the longer bursts. With β = 0.1 the busier cell's
threshold rises until the bursts coincide.
"""

from dataclasses import replace

import xarray as xr
from brian2 import ms
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cortisync.analysis import crop
from cortisync.models import simulate
from cortisync.models.mougeot import Hemispheres
from cortisync.reproduce.harness import Script, over, plots
from cortisync.reproduce.mougeot import PAPER
from cortisync.reproduce.mougeot.drawing import add_key, draw_cch
from cortisync.reproduce.mougeot.measures import in_ms, pair_synchrony

BETAS = [0, 0.1]  # Each has a column.
SHOWN = 200 * ms
NETWORKS = 10  # Independent pairs for the correlogram.
COLORS = {"3L": plots.BLUE, "3R": plots.ORANGE}


def experiment(pair: Hemispheres, seed: int) -> xr.Dataset:
    def run(beta: float) -> xr.Dataset:
        model = replace(pair, beta=beta, networks=NETWORKS)
        one = replace(
            model, networks=1, record=("X", "V", "m"), record_cells=(0, pair.layer3_cells)
        )
        recording = simulate(one, seed).drop_vars(["network", "position"])
        onset = pair.duration - pair.period + pair.latency.min()
        traces = {name: crop(recording[name], (onset, onset + SHOWN)) for name in one.record}
        return pair_synchrony(simulate(model, seed)).assign(traces)

    return over("beta", BETAS, run)


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(5.6)
    panels = figure.subplots(
        4, len(BETAS), sharey="row", squeeze=False, height_ratios=[0.5, 1, 1, 1.5]
    )
    for column, beta in zip(panels.T, BETAS, strict=True):
        draw_traces(list(column[:3]), data.sel(beta=beta))
        column[0].set_title(f"States X, β = {beta:g}")
        draw_cch(column[3], data.sel(beta=beta), "Correlogram of the whole run")
    for axes in panels[:, 1:].flat:
        axes.set_ylabel("")
    plots.letter(panels.ravel())
    add_key(figure)
    return figure


def draw_traces(panels: list[Axes], run: xr.Dataset) -> None:
    time = in_ms(run.time - run.time[0])
    for row, (side, color) in enumerate(COLORS.items()):
        cell, axes = run.isel(cell=row), panels[1 + row]
        spikes = time[cell.X == 1]
        plots.raster(panels[0], spikes, [row] * len(spikes), color)
        axes.step(time, cell.V, where="mid", color=color, label="V")
        axes.step(time, cell.m, where="mid", color=plots.INK, linewidth=0.8, label="m")
        axes.set(title=f"Potential and spike memory of {side}", ylabel="V, m", ylim=(-1.15, 1.6))
        axes.legend(loc="upper right", ncols=2, borderaxespad=0, borderpad=0)
    panels[0].set_yticks([0, 1], list(COLORS))
    panels[0].set_ylim(1.6, -0.6)
    for axes in panels:
        axes.set_xlim(0, SHOWN / ms)
    panels[-1].set_xlabel("Time from the onset in layer 2L (ms)")


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
