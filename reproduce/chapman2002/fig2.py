"""Figure 2: synchrony in the physiological model.

Chapman, Wright & Bourke (2002), Journal of Mathematical Biology 45, 57–78, section 4.2.

Two sites (rings) receive independent noise, at Q_ns = 20. The maps show each node's largest
correlation with the node at the cross, within ±100 steps (a), and the lag at which it occurs (b),
in one run. A positive lag means that the node follows the cross, and far nodes exceed the scale.
The outline marks the paper's synchronous field: a correlation of 0.7 or more, at a lag under 5
steps (0.5 ms). In a single run, a stripe of weak correlation can cut into it.
"""

from typing import Any

import xarray as xr
from brian2 import ms
from matplotlib.figure import Figure

from cortisync import analysis
from cortisync.models import simulate
from cortisync.models.chapman2002 import PhysiologicalLattice
from cortisync.reproduce.chapman2002 import PAPER, protocol
from cortisync.reproduce.chapman2002.drawing import correlation_map, lag_map
from cortisync.reproduce.chapman2002.measures import as_map, settled_field
from cortisync.reproduce.harness import Script, plots

# The input is the model's own: Q_ns=20 at every node, and noise=0.005 at the two sites.
MAX_LAG = 10 * ms
NEAR_RUNS = 20  # Further runs, for the claim.


def experiment(
    lattice: PhysiologicalLattice, seed: int, simulate: protocol.Simulator = simulate
) -> xr.Dataset:
    reference = protocol.reference_node(lattice)
    recording = simulate(protocol.sampled(lattice, every=0.1 * ms), seed)
    peak = analysis.correlation_map(settled_field(recording), reference, MAX_LAG)
    return protocol.near_field(lattice, seed, NEAR_RUNS, simulate).assign(
        correlation=as_map(peak.height),
        lag=as_map(peak.position),
        site_distance=protocol.site_distance(lattice),
        reference=reference,
    )


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(3.9)
    left, right = panels = figure.subplots(1, 2, sharey=True)
    bar: dict[str, Any] = {"location": "bottom", "shrink": 0.7, "pad": 0.03}
    figure.colorbar(correlation_map(left, data), label="Largest correlation", extend="min", **bar)
    figure.colorbar(lag_map(right, data), label="Lag (ms)", extend="both", **bar)
    left.set_title("Correlation")
    right.set_title("Lag")
    plots.letter(panels)
    return figure


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
