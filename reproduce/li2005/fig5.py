"""Figure 5: ten identical columns synchronise while they are coupled.

Li S, Qi X, Hu H, Wang Y (2005). doi:10.1360/03yc0240, Figure 5.

V_RR = 0.1 and V_RF = 0.3. Sparse synapses with iV_RR = 0.05 join the columns from 1000 to 2000 ms.
(a) Spikes of the most typical of 24 networks. (b) Its mean local field potential (LFP). (c) The
synchrony ik(t), which is the mean correlation between the columns' LFPs over the last 200 ms. Each
column starts at a random phase of its rhythm.
"""

from dataclasses import replace

import xarray as xr
from brian2 import second
from matplotlib.figure import Figure

from cortisync.models import simulate
from cortisync.models.li2005 import Columns
from cortisync.reproduce.harness import Script, plots, seeds
from cortisync.reproduce.li2005 import PAPER, drawing
from cortisync.reproduce.li2005.measures import COUPLING, ik, typical_network
from cortisync.reproduce.li2005.protocol import with_random_start

NETWORKS = 24


def homogeneous(model: Columns) -> Columns:
    """Ten identical columns, which are coupled during the second of three seconds."""
    return replace(
        model,
        columns=10,
        V_RR=0.1,
        V_RF=0.3,
        iV_RR=model.iV_RR or 0.05,
        coupling_on=COUPLING[0] * second,
        coupling_off=COUPLING[1] * second,
        duration=3 * second,
        record=("field",),
    )


def experiment(model: Columns, seed: int) -> xr.Dataset:
    network, own_seeds = with_random_start(homogeneous(model)), seeds(seed, NETWORKS)
    courses = xr.concat([ik(simulate(network, each).field) for each in own_seeds], "realisation")
    shown = typical_network(courses)
    again = simulate(replace(network, record=("spikes", "field")), own_seeds[shown])
    return again[["spike_time", "spike_cell", "field"]].assign(ik=courses, shown=shown)


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(5.6)
    spikes, field, instant = figure.subplots(3, sharex=True, height_ratios=[2.8, 1, 1.2])
    drawing.network_raster(spikes, data)
    drawing.mean_field(field, data.field.mean("column"), "Mean of the columns")
    drawing.synchrony(instant, data.ik, int(data.shown), "ik", plots.BLUE)
    drawing.finish_network([spikes, field, instant], float(data.time[-1]))
    figure.align_ylabels()
    return figure


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
