"""Supplement: the limit cycle of a strongly activated site.

As in section 4.2.5, Q_ns is raised at the two driving sites alone (a). There is no specific input,
so the cycle owes nothing to the calibrated M_ee and M_ei. At the lowest level that gives a cycle,
the lag of the other nodes rises smoothly with distance (b), and their swing is under a hundredth of
the sites' (c). Rings mark the sites.
"""

import numpy as np
import xarray as xr
from brian2 import ms
from matplotlib.figure import Figure

from cortisync.models import simulate
from cortisync.models.chapman2002 import PhysiologicalLattice
from cortisync.reproduce.chapman2002 import PAPER, measures
from cortisync.reproduce.chapman2002.protocol import site_distance, site_levels, steady
from cortisync.reproduce.harness import Script, plots


def experiment(lattice: PhysiologicalLattice, seed: int) -> xr.Dataset:
    levels = site_levels(lattice, seed)
    cycle = steady(lattice, every=1 * ms, record_cells=None, Q_ns_sites=int(levels.lowest))
    trace = measures.last_second(simulate(cycle, seed))
    found = {
        "phase": measures.phases(trace, lattice.sites[0]),
        "frequency": measures.frequency(trace),
        "swing": measures.swing(trace),
        "persistence": measures.persistence(trace),
    }
    return levels.assign({name: measures.as_map(values) for name, values in found.items()}).assign(
        site_distance=site_distance(lattice)
    )


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(2.6)
    panels = figure.subplot_mosaic("abc")
    undriven = data.site_distance > 0
    distance = data.site_distance.values.ravel()
    for name, values, label in (
        ("b", data.phase, "Phase lag (°)"),
        ("c", data.swing.clip(measures.ROUNDING), "Swing (vu)"),
    ):
        panels[name].plot(distance, values.values.ravel(), ".", ms=3)
        sites = values.values[~undriven]
        panels[name].plot(0 * sites, sites, "o", mfc="white", mec=plots.INK)
        panels[name].set(xlabel="Cells from the nearer site", ylabel=label)
    panels["b"].set_title("Lag against distance")
    panels["c"].set(title="Swing against distance", yscale="log")

    levels = panels["a"]
    levels.plot(data.level, data.site_swing, "o-", ms=3)
    for level in data.level.values:
        size, rate = (
            float(data[name].sel(level=level)) for name in ("site_swing", "site_frequency")
        )
        if size > measures.CYCLE_SWING:
            label = f"{rate:.1f} Hz"
            levels.annotate(label, (level, size), (-4, 2), textcoords="offset points", ha="right")
        elif np.isnan(size):
            levels.annotate("diverges", (level, 0), rotation=90, ha="center", color=plots.RED)
    levels.set_ymargin(0.12)
    levels.set(xlabel="$Q_{ns}$ at the sites", ylabel="Swing of the left site (vu)")
    levels.set(title="Where the cycle exists", xlim=(data.level[0] - 3, data.level[-1] + 3))

    plots.letter(panels.values())
    return figure


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
