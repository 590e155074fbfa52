"""Calibration: seven weights with which the paper's own lesion works.

Two searches, one wide and one narrow, measure each point in a few short runs. A fit must then meet
the targets in fresh networks at full length. Coherence is measured in a fixed band, 30 to 60 Hz.
"""

from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr
from brian2 import Hz, ms, nS

from cortisync.models.wilson1991 import Sheet
from cortisync.reproduce.harness import Search, calibration, seeds
from cortisync.reproduce.wilson1991 import PAPER, measures, protocol
from cortisync.reproduce.wilson1991.measures import STRONG, ZERO_LAG

#: The free values. The first four ranges lie around weights that worked in trial runs. The
#: feedforward weights matter far less, and so range further.
RANGES = {
    "w_input": (1.5 * nS, 8 * nS),
    "w_horizontal": (0.06 * nS, 0.6 * nS),
    "w_P_FB": (0.06 * nS, 0.6 * nS),
    "w_FB_P": (0.7 * nS, 7 * nS),
    "w_input_FF": (0.01 * nS, 1 * nS),
    "w_P_FF": (0.005 * nS, 0.5 * nS),
    "w_FF_P": (0.001 * nS, 0.1 * nS),
}
#: A part chosen by interpolating between the points of trial runs. Its fits have weaker synapses
#: from P, and stronger ones from FB, than those that a search of the whole ranges finds.
NARROW = {
    "w_input": (3.2 * nS, 4.4 * nS),
    "w_horizontal": (0.15 * nS, 0.28 * nS),
    "w_P_FB": (0.18 * nS, 0.24 * nS),
    "w_FB_P": (2 * nS, 2.9 * nS),
    "w_input_FF": (0.04 * nS, 0.16 * nS),
    "w_P_FF": (0.05 * nS, 0.16 * nS),
    "w_FF_P": (0.009 * nS, 0.02 * nS),
}

Measures = dict[str, Any]


def summary(activity: xr.DataArray) -> xr.Dataset:
    """The usual summary, with coherence in the fixed band in which the stored fits were found."""
    return measures.summary(activity).assign(measures.synchrony(*measures.pair(activity)))


def intact_and_cut(sheet: Sheet, seed: int) -> Measures:
    """The rhythm and synchrony of the sites, and what the paper's lesion leaves of them."""
    intact = summary(protocol.run_sites(sheet, seed))
    found = {
        "frequency": float(intact.frequency) * Hz,
        "M": float(intact.M),
        "coherence": float(intact.coherence),
        "lag": float(measures.size_in_ms(intact.offset)) * ms,
    }
    if not found["M"] > STRONG / 2:
        return found | {"cut_coherence": np.nan, "cut_M": np.nan}
    left = summary(protocol.run_sites(protocol.cut(sheet), seed))
    return found | {"cut_coherence": float(left.coherence), "cut_M": float(left.M)}


def as_judged(sheet: Sheet, seed: int) -> Measures:
    """The mean of `intact_and_cut` over as many networks as a claim is judged on."""
    runs = [intact_and_cut(sheet, each) for each in seeds(seed, protocol.NETWORKS)]
    return {name: sum(run[name] for run in runs) / len(runs) for name in runs[0]}


def shortened(trials: int) -> Any:
    return lambda sheet, seed: intact_and_cut(replace(sheet, trials=trials), seed)


#: The paper's targets with a margin, so that a fit holds in networks that the search never saw.
AIMS = {
    "frequency": (33 * Hz, 45 * Hz),
    "M": (1.4, None),
    "coherence": (0.45, None),
    "lag": (None, ZERO_LAG * ms),
    "cut_coherence": (None, 0.14),
    "cut_M": (1.35, None),
}
SEARCHES = [
    Search(RANGES, 136, name="wide", seeds=3, aims=AIMS, measure=shortened(12)),
    Search(NARROW, 30, name="narrow", seeds=4, aims=AIMS, measure=shortened(18)),
]
SCRIPT = calibration(PAPER, __file__, __doc__, *SEARCHES, measure=as_judged, fresh_seeds=3)

if __name__ == "__main__":
    SCRIPT.run()
