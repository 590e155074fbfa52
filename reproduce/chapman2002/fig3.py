"""Figure 3: the even and the odd mode.

Chapman, Wright & Bourke (2002), Journal of Mathematical Biology 45, 57–78, section 4.2.1.

The first two eigenvectors of the physiological model under independent noise (a, b), averaged over
25 runs of 20,000 steps, with their share of the variance and its standard error. The driving sites
(rings) are left out. Identical inputs give the even mode alone (c), and opposite inputs the odd
mode (d); these are means of 4 runs.
"""

import numpy as np
import xarray as xr
from brian2 import ms
from matplotlib.figure import Figure

from cortisync import analysis
from cortisync.models import simulate
from cortisync.models.chapman2002 import PhysiologicalLattice
from cortisync.reproduce.chapman2002 import PAPER, measures
from cortisync.reproduce.chapman2002.drawing import mode_map
from cortisync.reproduce.chapman2002.protocol import Simulator, sampled, site_distance
from cortisync.reproduce.harness import Script, over, plots, seeds

# The input is the model's own: Q_ns=20 at every node, and noise=0.005 at the two sites.
DRAWN = 25  # Runs, as in the paper.
RUNS = 60  # For the claims: with 25, sampling error alone could decide a verdict.
RELATED_RUNS = 4  # With identical inputs, and with opposite ones.


def experiment(
    lattice: PhysiologicalLattice, seed: int, simulate: Simulator = simulate
) -> xr.Dataset:
    def ensemble(inputs: str, count: int) -> xr.Dataset:
        model = sampled(lattice, every=1 * ms, inputs=inputs)

        def modes(seed: int) -> xr.Dataset:
            return measures.modes_of(measures.settled_field(simulate(model, seed)))[
                ["vector", "share"]
            ]

        return over("seed", seeds(seed, count), modes)

    runs = ensemble(lattice.inputs, RUNS)
    drawn = analysis.ensemble_modes(runs.isel(seed=slice(DRAWN)))
    related = {each: ensemble(each, RELATED_RUNS) for each in ("identical", "opposite")}
    first = over("inputs", related, lambda each: analysis.ensemble_modes(related[each])).sel(
        mode=1, drop=True
    )
    return drawn[["share", "share_error"]].assign(
        vector=measures.as_map(drawn.vector),
        share_by_run=runs.share,
        related_vector=measures.as_map(first.vector),
        related_share=first.share,
        static_share=measures.static_share(lattice),
        site_distance=site_distance(lattice),
    )


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(6.2)
    panels = figure.subplots(2, 2, sharex=True, sharey=True)
    limit = float(abs(data.vector).max())
    for (upper, lower), mode, inputs in zip(
        panels.T, data.mode.values, data.inputs.values, strict=True
    ):
        one, related = data.sel(mode=mode), data.sel(inputs=inputs)
        image = mode_map(upper, one, limit)
        share, error = 100 * float(one.share), 100 * float(one.share_error)
        upper.set_title(f"Independent inputs, mode {mode}: {share:.1f} ± {error:.1f} %")
        sign = np.sign(
            measures.cosine(related.related_vector, one.vector)
        )  # An eigenvector has none.
        mode_map(lower, related.assign(vector=sign * related.related_vector), limit)
        lower.set_title(
            f"{inputs.capitalize()} inputs, mode 1: {100 * float(related.related_share):.1f} %"
        )
    figure.colorbar(image, ax=panels, label="Loading", shrink=0.5, pad=0.02)
    plots.letter(panels.flat)
    return figure


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
