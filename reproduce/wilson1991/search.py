"""What the calibration measures in one network, and what each of its searches aims at."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from brian2 import Hz, ms, nS

from cortisync.models.wilson1991 import Sheet
from cortisync.reproduce.wilson1991 import protocol
from cortisync.reproduce.wilson1991.protocol import COHERENT, GAMMA, STRONG, UNLOCKED, ZERO_LAG
from cortisync.reproduce.wilson1991.targets import TARGETS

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
#: The part in which the best points of both searches lie, widened a little.
RHYTHMIC = {
    "w_input": (2.2 * nS, 4.6 * nS),
    "w_horizontal": (0.15 * nS, 0.55 * nS),
    "w_P_FB": (0.17 * nS, 0.6 * nS),
    "w_FB_P": (1.1 * nS, 3 * nS),
    "w_input_FF": (0.01 * nS, 0.2 * nS),
    "w_P_FF": (0.02 * nS, 0.35 * nS),
    "w_FF_P": (0.003 * nS, 0.03 * nS),
}
MAIN_WEIGHTS = list(RANGES)[:4]

Measures = dict[str, Any]


def intact(sheet: Sheet, seed: int) -> Measures:
    """The rhythm, the synchrony of the sites, and how far single trials share it."""
    activity = protocol.run_sites(sheet, seed)
    found = protocol.summary(activity)
    lags = protocol.single_trial_lags(*protocol.pair(activity))
    return {
        "frequency": float(found.frequency) * Hz,
        "M": float(found.M),
        "coherence": float(found.coherence),
        "lag": float(protocol.size_in_ms(found.offset)) * ms,
        "locking": float(protocol.locking(lags, found.frequency)),
    }


def intact_and_cut(sheet: Sheet, seed: int) -> Measures:
    """The same, and what the paper's lesion leaves. A sheet with no rhythm is spared that run."""
    found = intact(sheet, seed)
    if not found["M"] > STRONG / 2:
        return found | {"cut_coherence": np.nan, "cut_M": np.nan}
    left = protocol.summary(protocol.run_sites(protocol.cut(sheet), seed))
    return found | {"cut_coherence": float(left.coherence), "cut_M": float(left.M)}


def strong_and_slow(sheet: Sheet, seed: int) -> Measures:
    """The late lag at strength 1.5, and how much it grows when the delay doubles."""
    strong, slow = (
        protocol.synchrony(*protocol.pair(protocol.late(protocol.run_sites(each, seed))))
        for each in (protocol.stronger(sheet), protocol.slower(protocol.stronger(sheet)))
    )
    shift = float(protocol.size_in_ms(strong.offset))
    return {
        "strong_coherence": float(strong.coherence),
        "slow_coherence": float(slow.coherence),
        "shift": shift * ms,
        "growth": (float(protocol.size_in_ms(slow.offset)) - shift) * ms,
    }


def margin(measured: xr.Dataset) -> xr.DataArray:
    """How far inside its tightest target a point lies, as a share of that limit.

    The frequency varies little between networks, so it need only lie within its range.
    """
    margins = [
        side * (measured[target.name] / float(limit) - 1)
        for target in TARGETS
        for side, limit in zip((1, -1), target.wanted, strict=True)
        if limit is not None and target.name != "frequency"
    ]
    low, high = map(float, GAMMA)
    in_range = (measured.frequency >= low) & (measured.frequency <= high)
    return xr.concat(margins, "limit").min("limit", skipna=False).where(in_range)


def part(data: xr.Dataset, name: str) -> xr.Dataset:
    """One table of the calibration's data: a search, "candidate" or "width"."""
    own = {each: each.removeprefix(f"{name}_") for each in map(str, data.variables)}
    own = {each: short for each, short in own.items() if each != short}
    return data[list(own)].rename(own)


class Search(NamedTuple):
    """A search of `budget` points, each measured in the same `networks` for `trials` trials."""

    measure: Callable[[Sheet, int], Measures]
    aims: Mapping[str, Any]
    budget: int
    networks: range
    trials: int
    ranges: Mapping[str, Any] = RANGES


#: The paper's targets with a margin, so that a fit holds in networks that the search never saw.
AIMS = {
    "frequency": (33 * Hz, 45 * Hz),
    "M": (1.4, None),
    "coherence": (0.45, None),
    "lag": (None, ZERO_LAG * ms),
    "cut_coherence": (None, 0.14),
    "cut_M": (1.35, None),
}
SEARCHES = {
    "wide": Search(intact_and_cut, AIMS, budget=136, networks=range(3), trials=12),
    "narrow": Search(
        intact_and_cut, AIMS, budget=30, networks=range(3, 7), trials=18, ranges=NARROW
    ),
    # The other two ask only whether any weights give a claim, so they ask for no more than it does.
    "W17": Search(
        intact,
        {
            "frequency": GAMMA,
            "M": (STRONG, None),
            "coherence": (COHERENT, None),
            "lag": (None, ZERO_LAG * ms),
            "locking": (None, UNLOCKED),
        },
        budget=64,
        networks=range(7, 9),
        trials=20,
        ranges=RHYTHMIC,
    ),
    "W14": Search(
        strong_and_slow,
        {
            "strong_coherence": (COHERENT, None),
            "slow_coherence": (COHERENT, None),
            "shift": (ZERO_LAG * ms, 3 * ZERO_LAG * ms),
            "growth": (ZERO_LAG * ms, None),
        },
        budget=64,
        networks=range(7, 9),
        trials=10,
        ranges=RHYTHMIC,
    ),
}
