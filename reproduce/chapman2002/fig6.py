"""Figure 6: long-range couplings hold the field together.

Chapman, Wright & Bourke (2002), Journal of Mathematical Biology 45, 57–78, section 4.2.3.

The first two eigenvectors and their share of the variance on a 20 × 40 lattice, for two distances
between the driving sites (rings). Each node also receives a Gaussian of fibres from around its
mirror image in the midline. The paper gives no strength for them; half that of the local ones is
assumed. The first of three runs is drawn.
"""

from dataclasses import replace
from functools import partial

import xarray as xr
from matplotlib.figure import Figure

from cortisync.models import simulate
from cortisync.models.chapman2002 import PhysiologicalLattice
from cortisync.reproduce.chapman2002 import PAPER
from cortisync.reproduce.chapman2002.drawing import separation_figure
from cortisync.reproduce.chapman2002.measures import settled_field, two_fields
from cortisync.reproduce.chapman2002.protocol import Simulator, separated, site_distance
from cortisync.reproduce.harness import Script, over, seeds

BETWEEN = [5, 19]  # Nodes between the two sites. Each has a row.
KAPPA = 0.5  # The weight of the long-range fibres relative to the local ones.
RUNS = 3


def experiment(
    lattice: PhysiologicalLattice, seed: int, simulate: Simulator = simulate
) -> xr.Dataset:
    def runs(kappa: float, between: int) -> xr.Dataset:
        model = separated(replace(lattice, kappa=kappa), between)

        def modes(seed: int) -> xr.Dataset:
            return two_fields(settled_field(simulate(model, seed)), model)

        return over("seed", seeds(seed, RUNS), modes).assign(site_distance=site_distance(model))

    data = over("between", BETWEEN, partial(runs, lattice.kappa or KAPPA))
    without = over("between", BETWEEN, partial(runs, 0))
    return data.assign(share_without=without.share, vector_without=without.vector)


def draw(data: xr.Dataset) -> Figure:
    return separation_figure(data.isel(seed=0))


CAVEAT = f"{PAPER.caveat} The long-range weight, κ = {KAPPA}, was chosen to give this result."
SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw, caveat=CAVEAT)

if __name__ == "__main__":
    SCRIPT.run()
