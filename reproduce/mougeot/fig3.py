"""Figure 3: where the pair synchronises, over the callosal weight and β.

Mougeot, Synchronization & oscillations in the visual cortex, section 6.

Each square is one pair over 50 presentations. It gives the share of the presentations whose own
correlogram peaks at lag zero, above 2/3. In the row at weight 0 the callosum is cut. At the
smallest β single pairs are erratic. The paper prints neither its grid nor its definition of the
percentage.
"""

from dataclasses import replace

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from cortisync.models import simulate
from cortisync.models.mougeot import Hemispheres
from cortisync.reproduce.harness import Script, over, plots, seeds
from cortisync.reproduce.mougeot import PAPER, measures
from cortisync.reproduce.mougeot.drawing import signed
from cortisync.reproduce.mougeot.protocol import side_by_side

WEIGHTS = [0, -0.2, -0.4, -0.6, -0.8, -1, -1.2, -1.5, -2, -3, -5]  # Of the callosal synapses.
BETAS = [0, 0.001, 0.005, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.5]


def synchrony(pair: Hemispheres, seed: int) -> xr.Dataset:
    """One column of the figure. It is quicker to run all the weights in one network."""
    trains = measures.Trains(simulate(side_by_side(pair, WEIGHTS), seed))
    presentations = measures.by_presentation(trains)
    criteria = {
        "percentage": measures.meets_papers_criterion(presentations),
        "controlled_percentage": measures.is_synchronous(presentations),
    }
    result = measures.synchrony(trains)[["peak", "rho"]]
    for name, met in criteria.items():
        result[name] = (100 * met.mean("trial")).assign_attrs(units="%")
    return result.isel(left=0, right=0).rename(network="weight").assign_coords(weight=WEIGHTS)


def experiment(pair: Hemispheres, seed: int) -> xr.Dataset:
    seed_of = dict(zip(BETAS, seeds(seed, len(BETAS)), strict=True))
    grid = over("beta", BETAS, lambda beta: synchrony(replace(pair, beta=beta), seed_of[beta]))
    return grid.transpose("weight", ...)


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(3.8)
    axes, grid = figure.subplots(), data.percentage
    image = axes.imshow(grid, cmap="viridis", vmin=0, vmax=100, aspect="auto")
    for (row, column), value in np.ndenumerate(grid):
        color = "white" if value < 60 else plots.INK
        axes.text(column, row, f"{value:.0f}", ha="center", va="center", size=7, color=color)
    axes.set_xticks(range(grid.sizes["beta"]), [f"{b:g}" for b in grid.beta.values])
    axes.set_yticks(range(grid.sizes["weight"]), [signed(w, 1) for w in grid.weight.values])
    axes.set(xlabel="β (uneven steps)", ylabel="Callosal weight (uneven steps)")
    figure.colorbar(image, label="Synchronous presentations (%)", pad=0.02)
    return figure


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
