"""Figure 5: where the correlograms of a population peak.

Mougeot, Synchronization & oscillations in the visual cortex, section 8.

Each of 20 random networks of 30 cells gives 100 pairs with one cell in each hemisphere. The
histogram shows the lag d₀ at which their correlograms peak. The paper prints no mean callosal delay
for this network, and the result depends on it.
"""

from dataclasses import replace

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from cortisync.models import simulate
from cortisync.models.mougeot import Population
from cortisync.reproduce.harness import Script, over, plots, seeds
from cortisync.reproduce.mougeot import PAPER, measures

NETWORKS = 20  # Each has its own random wiring and delays.


def synchrony(population: Population, seed: int, shifted: bool = False) -> xr.Dataset:
    """The `peak` of each pair's correlogram, its lag `d0`, and the steady correlation `rho`."""
    runs = (simulate(population, each) for each in seeds(seed, NETWORKS))
    return xr.concat([measures.population_synchrony(run, shifted) for run in runs], "network")


def experiment(population: Population, seed: int) -> xr.Dataset:
    models = {"intact": population, "cut": replace(population, callosal_weight=0)}
    return over("callosum", models, lambda state: synchrony(models[state], seed))


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(2.7)
    axes, lags = figure.subplots(), measures.in_ms(data.d0.sel(callosum="intact"))
    reach = max(8, int(abs(lags).fillna(0).max()))
    counts, edges = np.histogram(lags.fillna(np.inf), np.arange(-reach - 0.5, reach + 1))
    axes.stairs(100 * counts / lags.size, edges, fill=True, color=plots.BLUE)
    axes.set(xlabel="Lag $d_0$ of the correlogram's peak (ms)", ylabel="Pairs (%)")
    return figure


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw, models=(Population,))

if __name__ == "__main__":
    SCRIPT.run()
