"""Figure 6: in a mixed network, the alpha columns synchronise among themselves.

Li S, Qi X, Hu H, Wang Y (2005). doi:10.1360/03yc0240, Figure 6.

Ten columns are coupled from 1000 to 2000 ms. The odd ones have V_RR = 0.1 and V_RF = 0.3, and the
even ones V_RR = V_RF = 0.5 and a faster rhythm. (a) Spikes of the most typical of 32 networks. (b,
c) The mean local field potential (LFP) of its odd and of its even columns. (d) The synchrony ik
among the odd columns (oo), among the even ones (ee), and between the two kinds (oe).
"""

from dataclasses import replace

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from cortisync.models import simulate
from cortisync.models.li2005 import Columns
from cortisync.reproduce.harness import Script, plots, seeds
from cortisync.reproduce.li2005 import PAPER, drawing, fig5
from cortisync.reproduce.li2005.measures import growth, ik, typical_network
from cortisync.reproduce.li2005.protocol import batch, with_random_start

KINDS = xr.Dataset({"V_RR": ("kind", [0.1, 0.5]), "V_RF": ("kind", [0.3, 0.5])})  # Odd, even.
ODD, EVEN = slice(0, None, 2), slice(1, None, 2)  # The paper counts columns from 1.
NETWORKS, HOMOGENEOUS_NETWORKS, LONE_COLUMNS = 32, 12, 100


def heterogeneous(model: Columns) -> Columns:
    """The network of Figure 5, in which the two `KINDS` of column alternate."""
    network = fig5.homogeneous(model)
    V_RR, V_RF = (np.resize(KINDS[name].values, network.columns) for name in ("V_RR", "V_RF"))
    return replace(network, V_RR=V_RR, V_RF=V_RF)


def measure(network: Columns, seed: int) -> xr.Dataset:
    """The synchrony of each kind of pair, and how much the coupling enlarges the mean LFP."""
    field = simulate(with_random_start(network), seed).field
    odd, even = field.isel(column=ODD), field.isel(column=EVEN)
    pairs = xr.Dataset({"ik_oo": ik(odd), "ik_ee": ik(even), "ik_oe": ik(odd, even)})
    return pairs.assign(growth=growth(field), odd_growth=growth(odd), even_growth=growth(even))


def ensemble(network: Columns, count: int, seed: int) -> xr.Dataset:
    return xr.concat([measure(network, each) for each in seeds(seed, count)], "realisation")


def lone(model: Columns, seed: int) -> xr.Dataset:
    """The frequencies of the two kinds of column on their own."""
    found = batch(model, KINDS, LONE_COLUMNS, seed)[["f", "k"]]
    return found.rename(realisation="lone_realisation", f="lone_f", k="lone_k")


def experiment(model: Columns, seed: int) -> xr.Dataset:
    mixed = heterogeneous(model)
    data = ensemble(mixed, NETWORKS, seed)
    shown = typical_network(data[["ik_oo", "ik_ee", "ik_oe"]].to_array())
    with_spikes = with_random_start(replace(mixed, record=("spikes", "field")))
    again = simulate(with_spikes, seeds(seed, NETWORKS)[shown])
    alike = ensemble(fig5.homogeneous(model), HOMOGENEOUS_NETWORKS, seed).growth
    data = xr.merge([data, lone(model, seed), again[["spike_time", "spike_cell", "field"]]])
    return data.assign(shown=shown, homogeneous_growth=("homogeneous_realisation", alike.values))


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(6.8)
    spikes, odd, even, instant = figure.subplots(4, sharex=True, height_ratios=[2.8, 1, 1, 1.4])
    drawing.network_raster(spikes, data)
    odd_field, even_field = (data.field.isel(column=each).mean("column") for each in (ODD, EVEN))
    drawing.mean_field(odd, odd_field, "Mean of the odd columns", plots.BLUE)
    drawing.mean_field(even, even_field, "Mean of the even columns", plots.GREEN)
    even.sharey(odd)
    odd.autoscale(axis="y")
    for pair, color in {"oo": plots.BLUE, "ee": plots.GREEN, "oe": plots.PINK}.items():
        name = rf"$ik_\mathrm{{{pair}}}$"
        drawing.synchrony(instant, data[f"ik_{pair}"], int(data.shown), name, color)
    instant.legend(loc="upper right", ncols=3)
    drawing.finish_network([spikes, odd, even, instant], float(data.time[-1]))
    figure.align_ylabels()
    return figure


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
