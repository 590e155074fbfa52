"""Figure 9: from a stable focus to a limit cycle.

Chapman, Wright & Bourke (2002), Journal of Mathematical Biology 45, 57–78, section 4.2.5.

The potential of the left driving site against its value 6 ms later, with a constant
Q_s = 0.8. Every panel shows a run of 4 s from zero in grey, as far as it fits, and its last second
in colour: a dot for a focus. The values of Q_ns and of the lag are assumed. The cycles swing
below the reversal potential of inhibition, and the largest also above that of excitation (12 vu),
which no real membrane could do.
"""

from dataclasses import replace

import numpy as np
import xarray as xr
from brian2 import Hz, ms, second
from matplotlib.figure import Figure

from cortisync import analysis
from cortisync.analysis import crop
from cortisync.models import DivergenceError, simulate
from cortisync.models.chapman2002 import PhysiologicalLattice
from cortisync.reproduce.chapman2002 import PAPER
from cortisync.reproduce.chapman2002.measures import REST_SWING, swing
from cortisync.reproduce.chapman2002.protocol import steady
from cortisync.reproduce.harness import Script, over, plots

FOCI, CYCLES = [0, 10, 20], [30, 40, 50]  # Q_ns. Each has a panel.
Q_S = 0.8
LAG = 6 * ms
DURATION = 4 * second
LAST_SECOND = (DURATION - 1 * second, DURATION)
RISE = 10 * Hz  # Of Q_ns: by a quarter in each cycle.


def at_level(lattice: PhysiologicalLattice, Q_ns: float) -> PhysiologicalLattice:
    return steady(lattice, Q_ns=Q_ns, Q_s=Q_S, duration=DURATION)


def potential(model: PhysiologicalLattice, seed: int) -> xr.DataArray:
    return simulate(model, seed).Ve.isel(cell=0, drop=True)


def swing_after_rise(lattice: PhysiologicalLattice, start: float, end: float, seed: int) -> float:
    """The swing once Q_ns has slowly risen to `end`, or infinity if the run diverges."""
    model = replace(at_level(lattice, start), Q_ns_rise=RISE, duration=(end - start) / RISE)
    try:
        return float(
            swing(crop(potential(model, seed), (model.duration - 50 * ms, model.duration)))
        )
    except DivergenceError:
        return np.inf


def experiment(lattice: PhysiologicalLattice, seed: int) -> xr.Dataset:
    return xr.Dataset(
        {
            "Ve": over("Q_ns", FOCI + CYCLES, lambda Q: potential(at_level(lattice, Q), seed)),
            "diverged": int(np.isinf(swing_after_rise(lattice, 40, 100, seed))),
            "raised_cycle": swing_after_rise(lattice, 40, 60, seed),
            "raised_focus": swing_after_rise(lattice, 0, 50, seed),
        }
    )


def draw(data: xr.Dataset) -> Figure:
    figure, panels = plots.grid(data.sizes["Q_ns"], columns=3, row_height=2.2)
    for axes, Q_ns in zip(panels, data.Q_ns.values, strict=True):
        whole = data.Ve.sel(Q_ns=Q_ns)
        late = crop(whole, LAST_SECOND)
        axes.plot(*analysis.delay_embedding(whole, LAG)[::-1], color=plots.GREY, linewidth=0.3)
        later, now = analysis.delay_embedding(late, LAG)
        if (size := float(swing(late))) < REST_SWING:
            axes.plot(now[-1], later[-1], "o", color=plots.RED, ms=2.5)
        else:
            axes.plot(now, later, color=plots.BLUE, linewidth=1)
            limits = (float(late.min()) - 0.3 * size, float(late.max()) + 0.3 * size)
            axes.set(xlim=limits, ylim=limits)
        axes.set(title=f"$Q_{{ns}}$ = {Q_ns}", xlabel="$V_e(t)$ (vu)", box_aspect=1, xmargin=0.05)
        axes.set_ylabel(f"$V_e(t$ + {LAG / ms:g} ms$)$ (vu)")
    figure.align_ylabels()
    plots.letter(panels)
    return figure


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
