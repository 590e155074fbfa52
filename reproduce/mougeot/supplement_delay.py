"""Supplement: the population synchronises only with long callosal delays.

The paper prints no mean callosal delay for the network of Figure 5, and allows 5 to 15 ms. Each
dot is one random network. It gives the share of the pairs whose correlogram peaks within 1 ms of
zero, with that peak and the correlation ρ under the steady stimulus both above 2/3.
"""

from dataclasses import replace

import numpy as np
import xarray as xr
from brian2 import Quantity, ms
from matplotlib.figure import Figure

from cortisync.models import simulate
from cortisync.models.mougeot import Population
from cortisync.reproduce.harness import Script, over, plots, seeds
from cortisync.reproduce.mougeot import PAPER
from cortisync.reproduce.mougeot.measures import population_synchrony, share, tends_to_synchrony

DELAYS = np.arange(5, 16) * ms
NETWORKS = 4


def experiment(population: Population, seed: int) -> xr.Dataset:
    def shares(delay: Quantity) -> xr.DataArray:
        model = replace(population, callosal_delays=[delay, delay])
        runs = (simulate(model, each) for each in seeds(seed, NETWORKS))
        found = xr.concat([population_synchrony(run) for run in runs], "network")
        return share(tends_to_synchrony(found))

    return xr.Dataset({"share": over("delay", DELAYS, shares)})


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(2.7)
    axes, delay, percent = figure.subplots(), 1000 * data.delay, 100 * data.share
    axes.plot(delay, percent, "o", ms=3, color=plots.GREY)
    axes.plot(delay, percent.mean("network"), color=plots.BLUE, label="mean of the networks")
    plots.guide(axes, y=50, label="a majority")
    axes.set(xlabel="Mean callosal delay (ms)", ylabel="Pairs that tend to synchrony (%)")
    axes.set(xticks=delay, ylim=(-3, 103))
    axes.legend(loc="upper left")
    return figure


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw, models=(Population,))

if __name__ == "__main__":
    SCRIPT.run()
