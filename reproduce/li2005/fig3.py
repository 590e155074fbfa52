"""Figure 3: frequency and synchrony against coupling and input.

(a, b) Over V_RR and V_RF at P_stim = 0.025. (c, d) Against P_stim at V_RF = 0.4. Values are medians
of 12 realisations, and bands run from the first to the third quartile. There is no frequency where
most realisations are silent or hyperactive, and (b) is over those in the state that most are in.
"""

from collections.abc import Iterator

import xarray as xr
from matplotlib.figure import Figure

from cortisync.models.li2005 import Columns
from cortisync.reproduce.harness import Claim, Script, plots, seeds
from cortisync.reproduce.li2005 import PAPER
from cortisync.reproduce.li2005.fig3_curves import against_input, curves
from cortisync.reproduce.li2005.fig3_maps import (
    frequency_map,
    is_white,
    maps,
    synchrony_map,
    typical_k,
)
from cortisync.reproduce.li2005.protocol import typical_frequency


def experiment(model: Columns, seed: int) -> xr.Dataset:
    for_maps, for_curves = seeds(seed, 2)
    return maps(model, for_maps).merge(curves(model, for_curves))


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(5.6)
    grid = figure.add_gridspec(2, height_ratios=[1.1, 1])
    top, bottom = figure.add_subfigure(grid[0]), figure.add_subfigure(grid[1])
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
    for axes, line, values, label in zip(
        lower, lines, (data.curve_f, data.curve_k), shown, strict=True
    ):
        low, high = (
            values.where(line.notnull(), 0)
            .quantile([0.25, 0.75], "realisation")
            .where(line.notnull())
        )
        for V_RR in data.curve.values:
            own = {"curve": V_RR}
            [drawn] = axes.plot(data.P_stim, line.sel(own), "o-", label=f"{V_RR:g}")
            axes.fill_between(
                data.P_stim, low.sel(own), high.sel(own), color=drawn.get_color(), alpha=0.15, lw=0
            )
        axes.set(xlabel=r"$P_\mathrm{stim}$", ylabel=label, xlim=(0.008, 0.062))
        axes.set_title(f"{label.removesuffix(' (Hz)')} against input")
    lower[0].set_ylim(0)
    lower[0].legend(title=r"$V_\mathrm{RR}$", loc="upper left")
    plots.letter([*upper, *lower])
    return figure


def claims(data: xr.Dataset) -> Iterator[Claim]:
    yield from frequency_map(data)
    yield from synchrony_map(data)
    yield from against_input(data)


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw, claims)

if __name__ == "__main__":
    SCRIPT.run()
