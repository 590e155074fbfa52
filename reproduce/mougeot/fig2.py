"""Figure 2: the spike memory brings the two hemispheres into step.

Mougeot, Synchronization & oscillations in the visual cortex, section 6.

The stimulus reaches a cell in 3L 5 ms before one in 3R, and the two inhibit each other. Each spike
raises its cell's threshold, at a rate β. As β grows, the peak of their correlogram moves to zero.
Each panel gives the lag d₀ and height of the peak, and the correlation ρ while the stimulus is
steadily on. The paper's text does not list its values of β.
"""

from dataclasses import replace

import xarray as xr
from brian2 import ms
from matplotlib.figure import Figure

from cortisync.models import simulate
from cortisync.models.mougeot import Hemispheres
from cortisync.reproduce.harness import Script, over
from cortisync.reproduce.mougeot import PAPER, drawing, measures

BETAS = [0, 0.001, 0.01, 0.05, 0.1, 0.5]  # Each has a panel.
FURTHER_BETAS = [0.005, 0.02, 0.2, 0.3]  # These help to find the best one.
NETWORKS = 10  # Independent pairs, which share one run.


def experiment(pair: Hemispheres, seed: int) -> xr.Dataset:
    def synchrony(beta: float) -> xr.Dataset:
        recording = simulate(replace(pair, beta=beta, networks=NETWORKS), seed)
        # The correlogram `cch`, its `peak` at the lag `d0`, and the steady correlation `rho`.
        return measures.pair_synchrony(recording, max_lag=50 * ms)

    betas = sorted({*BETAS, *FURTHER_BETAS, pair.beta})
    return over("beta", betas, synchrony).assign_attrs(own_beta=pair.beta)


def draw(data: xr.Dataset) -> Figure:
    return drawing.correlograms({f"β = {beta:g}": data.sel(beta=beta) for beta in BETAS})


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
