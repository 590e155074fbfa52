"""Figure 10: noise makes the limit cycle wax and wane, and can end it.

Chapman, Wright & Bourke (2002), Journal of Mathematical Biology 45, 57–78, section 4.2.5.

The potential of the left driving site (left) and of a distant node in the first row (right), which
are the paper's sites 208 and 10. Q_ns is 40, and the driving sites get Q_s = 0.6 plus independent
noise of SD 0.1. The top row enlarges the shaded stretch of the middle one. The bottom row is picked
from eight further runs: the one at whose end the left site swings least.
"""

from dataclasses import replace

import xarray as xr
from brian2 import second
from matplotlib.figure import Figure

from cortisync import analysis
from cortisync.models import simulate
from cortisync.models.chapman2002 import PhysiologicalLattice
from cortisync.reproduce.chapman2002 import PAPER
from cortisync.reproduce.chapman2002.measures import SETTLING, frequency, persistence, swing
from cortisync.reproduce.chapman2002.protocol import left_site, quiet, two_sites
from cortisync.reproduce.harness import Script, plots, seeds

NOISE = 0.1  # Added to the constant input of `quiet`: Q_ns = 40 and Q_s = 0.6.
DURATION = 4.5 * second
ENLARGED = (2, 2.5)  # s
FURTHER_RUNS = 8


def noisy_cycle(lattice: PhysiologicalLattice, seed: int) -> xr.DataArray:
    """The potentials along `site`: the two driving sites and a node in the first row."""
    nodes = [*two_sites(lattice), (lattice.shape[1] - 1) // 2]
    model = replace(quiet(lattice), noise=NOISE, duration=DURATION, record_cells=sorted({*nodes}))
    trace = analysis.crop(simulate(model, seed).Ve, (SETTLING, DURATION)).sel(cell=nodes)
    trace = trace.reset_coords(drop=True).assign_coords(cell=["left", "right", "distant"])
    return trace.rename(cell="site").thin(time=max(trace.sizes["time"] // 8000, 1))


def experiment(lattice: PhysiologicalLattice, seed: int) -> xr.Dataset:
    further = (noisy_cycle(lattice, each) for each in seeds(seed, FURTHER_RUNS))
    weakest = min(further, key=lambda Ve: float(swing(Ve.sel(site="left")[-400:])))
    without = left_site(quiet(lattice), seed)
    return xr.Dataset(
        {
            "Ve": noisy_cycle(lattice, seed),
            "weakest": weakest,
            "quiet_swing": swing(without),
            "quiet_frequency": frequency(without),
            "quiet_persistence": persistence(without),
        }
    )


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(5.8)
    panels = figure.subplots(3, 2)
    rows = {
        "": data.Ve.sel(time=slice(*ENLARGED)),
        ", whole run": data.Ve,
        ", another run": data.weakest,
    }
    for row, (run, Ve) in zip(panels, rows.items(), strict=True):
        for axes, site, title in zip(
            row, ("left", "distant"), ("Left site", "Distant node"), strict=True
        ):
            axes.plot(Ve.time, Ve.sel(site=site), linewidth=0.3 if run else 0.8)
            axes.set(title=title + run, xlabel="Time (s)", ylabel="$V_e$ (vu)", xmargin=0)
            axes.ticklabel_format(useOffset=False)
    for axes in panels[1]:
        axes.axvspan(*ENLARGED, color=plots.PALE, zorder=0)
    plots.letter(panels.flat)
    return figure


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
