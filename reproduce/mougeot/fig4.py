"""Figure 4: towers, castles and hills.

Mougeot, Synchronization & oscillations in the visual cortex, section 7.

The central peak grows lower and broader as the callosal delay grows. The paper prints no delays.
These were picked from a sweep, and the two longer ones exceed the 5 to 15 ms that it calls usual;
it ascribes such peaks to paths through several synapses. Widths are at half height.
"""

from dataclasses import replace

import xarray as xr
from brian2 import Quantity, ms
from matplotlib.figure import Figure

from cortisync import analysis
from cortisync.models import simulate
from cortisync.models.mougeot import Hemispheres
from cortisync.reproduce.harness import Script, over
from cortisync.reproduce.mougeot import PAPER, drawing, measures

DELAYS = [9, 25, 60] * ms  # Of the callosum, in both directions.
NETWORKS = 10  # Independent pairs, which share one run.


def experiment(pair: Hemispheres, seed: int) -> xr.Dataset:
    def synchrony(delay: Quantity) -> xr.Dataset:
        recording = simulate(replace(pair, callosal_delays=[delay, delay], networks=NETWORKS), seed)
        measured = measures.pair_synchrony(recording, max_lag=100 * ms)
        return measured.drop_vars(["oscillation", "shifted_oscillation"])  # They suit only 9 ms.

    return over("delay", DELAYS, synchrony)


def draw(data: xr.Dataset) -> Figure:
    conditions = (data.sel(delay=delay) for delay in data.delay)
    return drawing.correlograms({title(each): each for each in conditions})


def title(pairs: xr.Dataset) -> str:
    mean = pairs.mean("network")
    kind = analysis.classify_peak(mean).item().capitalize() if mean.width.notnull() else "No peak"
    synchronous = int(measures.meets_papers_criterion(pairs).sum())
    return (
        f"{kind}: delay {1000 * mean.delay.item():g} ms, width {1000 * mean.width.item():.0f} ms\n"
        f"{synchronous} of {pairs.sizes['network']} pairs synchronous"
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
