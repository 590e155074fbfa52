"""Figure 1: synchrony in the averaging model.

Chapman, Wright & Bourke (2002), Journal of Mathematical Biology 45, 57–78, section 4.1.

Two sites (rings) receive independent noise. The maps show each node's largest correlation with the
node at the cross, within ±100 steps (top), and the lag at which it occurs (bottom), in one run for
each length N of the averaging window. A positive lag means that the node follows the cross, and far
nodes exceed the scale. The outline marks the synchronous field as section 4.2 defines it: a
correlation of 0.7 or more, at a lag under 5 steps (0.5 ms).
"""

from functools import partial
from typing import Any

import xarray as xr
from brian2 import ms
from matplotlib.figure import Figure

from cortisync import analysis
from cortisync.models import simulate
from cortisync.models.chapman2002 import AveragingLattice
from cortisync.reproduce.chapman2002 import PAPER, drawing, protocol
from cortisync.reproduce.chapman2002.measures import as_map, is_synchronous, settled_field
from cortisync.reproduce.harness import Script, over, plots, seeds

WINDOWS = [1, 10]  # Steps N over which a node averages, besides the model's own 100.
MAX_LAG = 10 * ms
MAP_RUNS, NEAR_RUNS = 4, 16  # The first map is drawn, and the other runs serve the claims.


def experiment(
    lattice: AveragingLattice, seed: int, simulate: protocol.Simulator = simulate
) -> xr.Dataset:
    reference = protocol.reference_node(lattice)

    def maps(window: int, seed: int) -> xr.Dataset:
        recording = simulate(protocol.sampled(lattice, every=0.1 * ms, window=window), seed)
        peak = analysis.correlation_map(settled_field(recording), reference, MAX_LAG)
        return xr.Dataset({"correlation": as_map(peak.height), "lag": as_map(peak.position)})

    windows = sorted({*WINDOWS, lattice.window})
    data = over("window", windows, lambda N: over("run", seeds(seed, MAP_RUNS), partial(maps, N)))
    near = protocol.near_field(lattice, seed, NEAR_RUNS, simulate)
    return data.merge(near).assign(
        site_distance=protocol.site_distance(lattice), reference=reference
    )


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(4.4)
    panels = figure.subplots(2, data.sizes["window"], sharex=True, sharey=True, squeeze=False)
    for (upper, lower), N in zip(panels.T, data.window.values, strict=True):
        maps = data.sel(window=N).isel(run=0)
        correlation, lag = drawing.correlation_map(upper, maps), drawing.lag_map(lower, maps)
        upper.set_title(f"Correlation, N = {N}")
        lower.set_title(f"Lag; field of {int(is_synchronous(maps).sum())} nodes")
    bar: dict[str, Any] = {"shrink": 0.9, "pad": 0.02}
    figure.colorbar(correlation, ax=panels[0], label="Largest correlation", extend="min", **bar)
    figure.colorbar(lag, ax=panels[1], label="Lag (ms)", extend="both", **bar)
    plots.letter(panels.flat)
    return figure


# The paper's caveat is about the physiological model.
SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw, models=(AveragingLattice,), caveat="")

if __name__ == "__main__":
    SCRIPT.run()
