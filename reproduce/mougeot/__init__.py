"""The figures and claims of Mougeot."""

import numpy as np
import xarray as xr

from cortisync.models import mougeot
from cortisync.reproduce.harness import Choice, Paper, Reading, Target
from cortisync.reproduce.mougeot import measures
from cortisync.reproduce.mougeot.guide import GUIDES
from cortisync.reproduce.mougeot.measures import STRONG


def measure(recording: xr.Dataset) -> dict[str, xr.DataArray | float]:
    """The correlogram's peak and its lag, rho and the bursts' period.

    The lag is the commonest one among the pairs, as in Figure 5, and the others are means.
    All are NaN unless the stimulus stays on for 10 ms beyond its first 100 ms.
    """
    trains = measures.Trains(recording)
    if not trains.is_steady:
        return dict.fromkeys(("peak", "d0", "rho", "synchronous_share", "burst_period"), np.nan)
    pairs = measures.synchrony(trains)
    pairs = pairs.where(pairs.d0.notnull())  # A cell that never changes has no correlogram.
    period = measures.burst_period(trains)  # A burst and a pause take two steps each.
    return {
        "peak": pairs.peak.mean(keep_attrs=True),
        "d0": xr.DataArray(measures.mode(pairs.d0), attrs=pairs.d0.attrs),
        "rho": pairs.rho.mean(keep_attrs=True),
        "synchronous_share": measures.is_synchronous(pairs).mean(),
        "burst_period": period.where(period >= 0.004).mean(keep_attrs=True),
    }


# M9 is the run of M1, M19 adds a little noise to it, and M3 compares it with that of M2.
TARGETS = (
    Target("synchronous_share", (1, None), claims=("M1", "M3", "M9", "M19")),
    Target("memoryless_peak", (None, STRONG), claims=("M2", "M3")),
)


PAPER = Paper(
    name="mougeot",
    authors="Mougeot",
    topic="Stochastic cells with a spike memory",
    citation="Mougeot M. Synchronization & oscillations in the visual cortex: a stochastic model "
    "using a spike memory term.",
    models=(mougeot.Hemispheres, mougeot.Population),
    measure=measure,
    guides=GUIDES,
    caveat="A calibrated reconstruction. The paper omits the callosal weight, the stimulus "
    "period and on-time, the population's callosal delay, and whether V is a mean or a "
    "sum. We chose −2, 500 ms, 400 ms, 12 ms and a mean.",
    findings=(
        "With callosal inhibition and a spike memory, a pair of cells goes from a lag of 5 "
        "ms to zero, at values that we calibrated.",
        "The 30-cell network synchronises if its unprinted callosal delay is about 11 to 15 "
        "ms, and does not at 9 ms.",
        "Much of that synchrony is locked to the onset of the stimulus: trains from "
        "different presentations meet the paper's criterion too, unless there is a little "
        "noise.",
        "Strong noise lowers the correlation but does not abolish the oscillation.",
    ),
    targets=TARGETS,
    readings=(
        Choice(
            "V is an integral over the window, with no normalisation.",
            "The mean over the window. With a sum, only narrow ranges of the weight work.",
            claims=("M1", "M3", "M4", "M5", "M9", "M10", "M11"),
        ),
        Reading(
            "The sigmoid's threshold is m(t − 1) in the equation and m(t) in the text.",
            "m(t), so that a spike raises the threshold at the next step, as the text says.",
            "corrected",
        ),
        Reading("The window is the interval [t − Δ, t].", "It holds Δ samples.", "assumed"),
        Reading(
            "The CCH is not divided by the length of the run.",
            "It is. The limit of 2/3 needs a correlation coefficient.",
            "corrected",
        ),
        Reading("Section 6 has “ArgMax CCH < 2/3”.", "Max. ArgMax is a lag.", "corrected"),
        Reading(
            "A peak above 2/3 at lag zero counts as synchrony.",
            "The correlation ρ under the steady stimulus must exceed 2/3 too, because the "
            "stimulus alone gives such a height.",
            "assumed",
        ),
        Reading(
            "Table 1 has a + from 3L to 2L.",
            "No feedback to layer 2, since the text mentions none. feedback_weight adds it.",
            "corrected",
        ),
        Reading(
            "The captions give δ(3R,2L) = 5 ms and δ(3R,L) = 9 ms.",
            "δ(3R,2R) and δ(3R,3L). Table 1 has no connection from 2L to 3R.",
            "corrected",
        ),
        Reading(
            "Section 2 calls δ(3L,2L) and δ(3R,2R) callosal.",
            "δ(3L,3R) and δ(3R,3L).",
            "corrected",
        ),
        Reading(
            "Section 2 gives 50 and 55 ms from the retina to layer 3, and the captions only the "
            "delays from layer 2.",
            "The latencies to layer 2 are the differences: 48 and 50 ms for the pair, and 43 and "
            "49 ms for the population.",
            "printed",
        ),
        Reading(
            "The best β is 0.05 in Figure 2 and 0.1 in the text; Figure 5 has 0.001.",
            "Each where it is printed.",
            "printed",
        ),
        Reading(
            "Only the callosal delays of Figure 5 are given an SD.",
            "All delays onto layer 3 have it. They are rounded to steps, and are at least 1 ms.",
            "assumed",
        ),
        Reading(
            "The “percentage of synchronization” is not defined.",
            "The share of presentations whose own CCH peaks at lag zero, above 2/3.",
            "assumed",
        ),
        Reading(
            "“Noise” is not defined.",
            "Each cell of the retina takes the wrong state at each step with that probability. "
            "Figure 6 therefore simulates the retina and layer 2.",
            "assumed",
        ),
        Choice(
            "The mean callosal delay of Figure 5 is not given. Section 2 allows 5 to 15 ms.",
            "12 ms, chosen after the 9 ms of Figure 2 had failed. Most pairs synchronise from "
            "about 11 ms.",
            claims=("M12", "M14"),
        ),
        Choice(
            "The delays of Figure 4 are not given.",
            "9, 25 and 60 ms, picked from a sweep.",
            claims=("M11",),
        ),
    ),
)
