"""Figure 6: a noisy stimulus.

Mougeot, Synchronization & oscillations in the visual cortex, section 10.

The pair of Figure 2 with a clear stimulus (p1), and with the retina in the wrong state on 10 % (p2)
and 20 % (p3) of the steps. The stimulus reaches both sides through model neurons in layer 2. The
paper does not define its noise.
"""

from dataclasses import replace

import xarray as xr
from brian2 import ms
from matplotlib.figure import Figure

from cortisync.models import simulate
from cortisync.models.mougeot import Hemispheres
from cortisync.reproduce.harness import Script, over
from cortisync.reproduce.mougeot import PAPER, drawing, measures

NOISE = [0, 0.1, 0.2]  # The chance that a cell of the retina is in the wrong state at a step.
NETWORKS = 10  # Independent pairs, which share one run.


def experiment(pair: Hemispheres, seed: int) -> xr.Dataset:
    def synchrony(noise: float) -> xr.Dataset:
        recording = simulate(replace(pair, noise=noise, layer2="neurons", networks=NETWORKS), seed)
        return measures.pair_synchrony(recording, max_lag=50 * ms)

    return over("noise", NOISE, synchrony)


def draw(data: xr.Dataset) -> Figure:
    levels = enumerate(data.noise.values, start=1)
    return drawing.correlograms(
        {f"p{n}: {100 * p:g} % noise": data.sel(noise=p) for n, p in levels}
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
