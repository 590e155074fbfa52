"""Figure 5: the field splits as the sites move apart.

Chapman, Wright & Bourke (2002), Journal of Mathematical Biology 45, 57–78, section 4.2.3.

The first two eigenvectors and their share of the variance on a 20 × 40 lattice, from one run of
10,000 steps for each distance between the driving sites (rings). Of six seeds, the one is drawn
whose shares lie closest to the means. With 19 nodes between the sites, chance decides whether each
mode lies on one side.
"""

import xarray as xr
from matplotlib.figure import Figure

from cortisync.models import simulate
from cortisync.models.chapman2002 import PhysiologicalLattice
from cortisync.reproduce.chapman2002 import PAPER
from cortisync.reproduce.chapman2002.drawing import separation_figure
from cortisync.reproduce.chapman2002.measures import settled_field, two_fields
from cortisync.reproduce.chapman2002.protocol import Simulator, separated, site_distance
from cortisync.reproduce.harness import Script, over, seeds

BETWEEN = [5, 11, 19]  # Nodes between the two sites. Each has a row.
CLOSEST = 3  # The text starts with this distance, which the figure leaves out.
RUNS = 6


def experiment(
    lattice: PhysiologicalLattice, seed: int, simulate: Simulator = simulate
) -> xr.Dataset:
    def runs(between: int) -> xr.Dataset:
        model = separated(lattice, between)

        def modes(seed: int) -> xr.Dataset:
            return two_fields(settled_field(simulate(model, seed)), model)

        return over("seed", seeds(seed, RUNS), modes).assign(site_distance=site_distance(model))

    return over("between", sorted({CLOSEST, *BETWEEN}), runs)


def one_sided(data: xr.Dataset) -> xr.DataArray:
    """Whether nine tenths of a run's first mode lie around one site, at the widest separation."""
    power = data.vector.sel(between=max(BETWEEN), mode=1) ** 2
    on_left = power.isel(column=slice(data.sizes["column"] // 2)).sum(("row", "column"))
    return abs(on_left - 0.5) > 0.4


def draw(data: xr.Dataset) -> Figure:
    drawn = data.sel(between=BETWEEN)
    deviation = ((drawn.share - drawn.share.mean("seed")) ** 2).sum(("between", "mode"))
    figure = separation_figure(drawn.isel(seed=int(deviation.values.argmin())))
    count = f"{int(one_sided(data).sum())} of {data.sizes['seed']}"
    figure.suptitle(f"At the widest separation, each site has a mode of its own in {count} runs")
    return figure


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
