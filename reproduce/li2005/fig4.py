"""Figure 4: a column under periodic input.

Li S, Qi X, Hu H, Wang Y (2005). doi:10.1360/03yc0240, Figure 4.

V_RR = 0.3, V_RF = 0.8 and P_stim = 0.025 + 0.01 sin(2πωt). (a) The local field potential (LFP).
Slow input carries a fast rhythm on its crests, input near the column's own rhythm entrains it, and
fast input leaves it alone. The orange line shows the input's phase. (b) Spectra of the LFP against
the input frequency ω, each a mean over 12 realisations.
"""

from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr
from brian2 import Hz, second
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

from cortisync.analysis import crop
from cortisync.models import simulate
from cortisync.models.li2005 import Columns
from cortisync.reproduce.harness import Script, plots, seeds
from cortisync.reproduce.li2005 import PAPER
from cortisync.reproduce.li2005.protocol import axis, batch

EXAMPLES = [4, 20, 60] * Hz  # The input frequencies ω of (a).
OMEGAS = axis("omega", np.arange(0, 101, 2), "Hz")  # Those of (b).
REALISATIONS, STEADY_REALISATIONS = 12, 200


def driven(model: Columns) -> Columns:
    """The column of this figure, whose input has a sinusoid of the amplitude A_stim."""
    return replace(model, V_RR=0.3, V_RF=0.8, A_stim=np.max(model.A_stim) or 0.01)


def inherent(model: Columns, seed: int) -> xr.Dataset:
    """The column's rhythm under steady input, at the mean and at the crest of the sinusoid."""
    column = driven(model)
    inputs = {"P_stim": axis("P_stim", [column.P_stim, column.P_stim + column.A_stim])}
    steady = batch(replace(column, A_stim=0), inputs, STEADY_REALISATIONS, seed)
    return xr.Dataset(
        {
            "steady_f": steady.f.rename(realisation="steady_realisation"),
            "steady_k": steady.k.median("realisation"),
        }
    )


def spectra(model: Columns, seed: int) -> xr.Dataset:
    return batch(driven(model), {"omega": OMEGAS}, REALISATIONS, seed)[["spectrum", "k"]]


def experiment(model: Columns, seed: int) -> xr.Dataset:
    for_map, for_steady, for_examples = seeds(seed, 3)
    examples = replace(driven(model), columns=len(EXAMPLES), iV_RR=0, omega=EXAMPLES)
    recording = simulate(replace(examples, record=("field",)), for_examples)
    last_second = crop(recording.field, (model.duration - second, model.duration))
    return spectra(model, for_map).assign(inherent(model, for_steady)).assign(field=last_second)


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(max(3.7, len(EXAMPLES)))
    rows: Any = [[str(column), "map"] for column in range(len(EXAMPLES))]
    panels = figure.subplot_mosaic(rows, width_ratios=[1, 1.05])
    for column, omega in enumerate(EXAMPLES / Hz):
        axes, time = panels[str(column)], data.time
        axes.plot(time, data.field.sel(column=column), color=plots.INK, linewidth=0.4)
        axes.plot(time, -2.05 + 0.1 * np.sin(2 * np.pi * omega * time), color=plots.ORANGE, lw=0.6)
        axes.set(xlim=time.values[[0, -1]], ylabel="LFP")
        axes.set_title(f"ω = {omega:g} Hz")
        axes.tick_params(labelbottom=column == len(EXAMPLES) - 1)
    axes.set_xlabel("Time (s)")

    power = data.spectrum.mean("realisation").sel(frequency=slice(1, None))
    # The lines are far above the humps, which would vanish on a scale that reached them.
    scale = LogNorm(*np.quantile(power, [0.1, 0.98]).clip(min=1e-12))
    image = panels["map"].pcolormesh(
        power.omega, power.frequency, power.T, norm=scale, rasterized=True
    )
    figure.colorbar(image, ax=panels["map"], label="Power (1/Hz)", extend="both")
    panels["map"].set(xlabel="Input frequency ω (Hz)", ylabel="Output frequency (Hz)")
    panels["map"].set_title("Spectra of the LFP")
    plots.letter([panels["0"], panels["map"]])
    return figure


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
