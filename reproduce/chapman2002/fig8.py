"""Figure 8: phase locking on the limit cycle.

Chapman, Wright & Bourke (2002), Journal of Mathematical Biology 45, 57–78, section 4.2.5.

The phase by which each node follows the left driving site, at Q_ns = 50. The two sites (rings) are
in phase, and are left out of the colour scale. The paper's caption names no specific input, and
without one there is no cycle, so the sites get the constant Q_s = 0.6 of Figure 10.
"""

from dataclasses import replace

import numpy as np
import xarray as xr
from brian2 import ms, second
from matplotlib.figure import Figure

from cortisync.models import simulate
from cortisync.models.chapman2002 import PhysiologicalLattice
from cortisync.reproduce.chapman2002 import PAPER
from cortisync.reproduce.chapman2002.drawing import lattice_map
from cortisync.reproduce.chapman2002.measures import as_map, frequency, last_second, phases, swing
from cortisync.reproduce.chapman2002.protocol import left_site, site_distance, steady, two_sites
from cortisync.reproduce.harness import Script, over, plots

Q_NS, Q_S = 50, 0.6  # The input to every node, and to the two sites.
HELD_BACK, HOLDING_INPUT = 6 * ms, -0.9  # A pulse that delays the right site's start.


def lag_after_late_start(cycle: PhysiologicalLattice, seed: int) -> xr.DataArray:
    """The right site's lag in each second. Sites that start together have none, by symmetry."""
    left, right = two_sites(cycle)
    signal = np.zeros((round(float(HELD_BACK / cycle.dt)), len(cycle.sites)))
    signal[:, -1] = HOLDING_INPUT
    model = replace(cycle, signal=signal, duration=7 * second, record_cells=(left, right))
    trace = simulate(model, seed).Ve

    def lag(end: int) -> xr.DataArray:
        return phases(trace.sel(time=slice(end - 1, end)), left).sel(cell=right, drop=True)

    return over("until", range(2, 8), lag, units="s")


def experiment(lattice: PhysiologicalLattice, seed: int) -> xr.Dataset:
    cycle = steady(lattice, every=1 * ms, record_cells=None, Q_ns=Q_NS, Q_s=Q_S)
    trace = last_second(simulate(cycle, seed))
    return xr.Dataset(
        {
            "phase": as_map(phases(trace, lattice.sites[0])),
            "frequency": as_map(frequency(trace)),
            "swing": as_map(swing(trace)),
            "site_distance": site_distance(lattice),
            "late_lag": lag_after_late_start(cycle, seed),
            "swing_without_Q_s": swing(left_site(steady(lattice, Q_ns=Q_NS, Q_s=0), seed)),
        }
    )


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(3.8)
    figure.set_layout_engine("compressed")
    axes = figure.subplots()
    image = lattice_map(axes, data, data.phase.where(data.site_distance > 0))
    figure.colorbar(image, label="Lag behind the left site (°)")
    axes.set_title("Phase of each node" if data.phase.notnull().any() else "No cycle, so no phase")
    return figure


CAVEAT = f"{PAPER.caveat} The sites' input, Q_s = {Q_S}, was chosen so that there is a cycle."
SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw, caveat=CAVEAT)

if __name__ == "__main__":
    SCRIPT.run()
