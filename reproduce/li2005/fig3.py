"""Figure 3: frequency and synchrony against coupling and input.

Li S, Qi X, Hu H, Wang Y (2005). doi:10.1360/03yc0240, Figure 3.

(a, b) Over V_RR and V_RF at P_stim = 0.025. (c, d) Against P_stim at V_RF = 0.4. Values are medians
of 12 realisations, and bands run from the first to the third quartile. There is no frequency where
most realisations are silent or hyperactive, and (b) is over those in the state that most are in.
Dashed lines mark the paper's lowest and highest frequency in (c), and its critical input in (d).
"""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from cortisync.models import simulate
from cortisync.models.li2005 import Columns
from cortisync.reproduce.harness import Script, plots, seeds
from cortisync.reproduce.li2005 import PAPER
from cortisync.reproduce.li2005.measures import is_white, typical_frequency, typical_k
from cortisync.reproduce.li2005.protocol import axis, batch

STRENGTHS = np.arange(1, 11) / 10  # Of V_RR and V_RF. Neither they nor P_stim have a unit.
LEVELS = [0.1, 0.2, 0.3, 0.4]  # Of V_RR in (c) and (d). The paper does not name its own.
INPUTS = np.array([10, 12, 14, 16, 18, 20, 22, 25, 28, 31, 35, 40, 45, 50, 55, 60]) / 1000
LOWEST, HIGHEST, CRITICAL_INPUT = 6, 43, 0.016  # The paper's frequencies in Hz, and its P_stim.
REALISATIONS = 12


def experiment(model: Columns, seed: int, count: int = REALISATIONS) -> xr.Dataset:
    """`batch` gives each point and realisation a column, and simulates many columns at once."""
    for_maps, for_curves = seeds(seed, 2)
    strengths = {name: axis(name, STRENGTHS) for name in ("V_RR", "V_RF")}
    inputs = {"V_RR": axis("curve", LEVELS), "P_stim": axis("P_stim", INPUTS)}
    maps = batch(model, strengths, count, for_maps, run=simulate)
    curves = batch(model, inputs, count, for_curves, run=simulate)
    # f is the peak frequency of the field potential, and k the mean correlation of the RS cells.
    return maps[["f", "k", "hyperactive"]].assign(curve_f=curves.f, curve_k=curves.k)


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(5.6)
    top, bottom = figure.subfigures(2, height_ratios=[1.1, 1], squeeze=False)[:, 0]
    upper, lower = top.subplots(1, 2), bottom.subplots(1, 2)
    shown = {"Frequency (Hz)": typical_frequency(data.f), "Synchrony k": typical_k(data)}
    for axes, (label, values) in zip(upper, shown.items(), strict=True):
        image = axes.pcolormesh(data.V_RR, data.V_RF, values.transpose("V_RF", "V_RR"), vmin=0)
        top.colorbar(image, ax=axes, label=label)
        axes.set(xlabel=r"$V_\mathrm{RR}$", ylabel=r"$V_\mathrm{RF}$")
        axes.set_title(label.removesuffix(" (Hz)"))
    if (white := is_white(data)).any():
        centre = [float(data[name].weighted(white).mean()) for name in ("V_RR", "V_RF")]
        upper[0].annotate("hyperactive\nnoise", centre, ha="center", va="center", color=plots.GREY)

    lines = typical_frequency(data.curve_f), data.curve_k.median("realisation")
    samples = data.curve_f, data.curve_k
    for axes, line, values, label in zip(lower, lines, samples, shown, strict=True):
        known = line.notnull()
        low, high = values.where(known, 0).quantile([0.25, 0.75], "realisation").where(known)
        for V_RR in data.curve.values:
            own = {"curve": V_RR}
            [drawn] = axes.plot(data.P_stim, line.sel(own), "o-", label=f"{V_RR:g}")
            axes.fill_between(
                data.P_stim, low.sel(own), high.sel(own), color=drawn.get_color(), alpha=0.15, lw=0
            )
        axes.set(xlabel=r"$P_\mathrm{stim}$", ylabel=label)
        axes.set_xlim(data.P_stim.min() - 0.002, data.P_stim.max() + 0.002)
        axes.set_title(f"{label.removesuffix(' (Hz)')} against input")
    for frequency in (LOWEST, HIGHEST):
        plots.guide(lower[0], y=frequency, linestyle="--")
    plots.guide(lower[1], x=CRITICAL_INPUT, linestyle="--")
    lower[0].set_ylim(0, max(1.08 * HIGHEST, lower[0].get_ylim()[1]))
    lower[0].legend(title=r"$V_\mathrm{RR}$", loc="center left")
    plots.letter([*upper, *lower])
    return figure


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
