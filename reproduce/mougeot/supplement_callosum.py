"""Supplement: what the callosum adds to the stimulus.

Correlograms of the pair of Figure 2, with those of 3L and 3R from different presentations, which
cannot have acted on each other. Without noise the rhythm restarts alike at each onset, so both
peaks pass 2/3 (a). With a little noise only the true pair's does (b). With the callosum cut, the
stimulus alone lifts the peak above 2/3, though not at lag zero (c). In d to f the feedforward
weight is halved, so that excitation does not saturate the cells. Inhibition synchronises them (d),
and under excitation one follows the other by the callosal delay (e, f).
"""

from dataclasses import replace

import xarray as xr
from matplotlib.figure import Figure

from cortisync.models import simulate
from cortisync.models.mougeot import Hemispheres
from cortisync.reproduce.harness import Script, over
from cortisync.reproduce.mougeot import PAPER
from cortisync.reproduce.mougeot.drawing import correlograms
from cortisync.reproduce.mougeot.measures import pair_synchrony

SLIGHT_NOISE = 0.01
NETWORKS = 10  # Independent pairs, which share one run.


def experiment(pair: Hemispheres, seed: int) -> xr.Dataset:
    pair = replace(pair, networks=NETWORKS)
    weak = replace(pair, feedforward_weight=pair.feedforward_weight / 2)
    models = {
        "No noise": pair,
        "1 % noise": replace(pair, noise=SLIGHT_NOISE),
        "Callosum cut": replace(pair, callosal_weight=0),
        "Callosal weight −0.5": replace(weak, callosal_weight=-0.5),
        "Callosal weight +0.3": replace(weak, callosal_weight=0.3),
        "Callosal weight +0.5": replace(weak, callosal_weight=0.5),
    }
    return over("condition", models, lambda name: pair_synchrony(simulate(models[name], seed)))


def draw(data: xr.Dataset) -> Figure:
    conditions = {name: data.sel(condition=name) for name in data.condition.values}
    return correlograms(conditions, shifted=True)


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
