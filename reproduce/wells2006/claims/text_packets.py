"""Claims made only in prose: what sections 2.2 and 3.1.2 say about packets and their cause.

A packet is a stretch of a column's output with no gap of more than twice the longest input period.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np
import scipy
import xarray as xr

from cortisync.models.wells2006 import Chain
from cortisync.reproduce.harness import Claim, Script, above, at_least, at_most, check
from cortisync.reproduce.wells2006 import PAPER, protocol
from cortisync.reproduce.wells2006.claims.checks import count, exact, given, median
from cortisync.reproduce.wells2006.claims.controls import ALL_PASS, NO_FEEDBACK, NO_INHIBITION
from cortisync.reproduce.wells2006.measures import Neurons, nth, packets, trains_of

DOMINANT_TRACT = [
    (22, 23, 21, 21),
    (25, 27, 23, 23),
    (30, 33, 28, 28),
    (24, 22, 26, 26),
    (35, 31, 33, 33),
]
COLUMNS = 20
STEPS_PER_COLUMN = 4  # L-IV, L-III(1), L-V(1), L-VI
GAP = 2 * 22  # ms, in Figure 6


def figure_6(chain: Chain, seed: int) -> protocol.Measures:
    N = protocol.run_one(protocol.packeting(chain, COLUMNS), seed)
    column = protocol.packeting(chain)
    unlinked = protocol.run_one(replace(column, V_l=0), seed)
    slow, _, fast, _ = trains_of(column)
    starved = protocol.run_one(protocol.driven(column, [slow[:1], slow[:1], fast, fast]), seed)
    # A model without linking would be compared with itself.
    linked = packets(N[26], GAP)[:-1] if chain.V_l else []
    return {
        "packet_ends": [packet[-1] for packet in linked],
        "unlinked_ends": [packet[-1] for packet in packets(unlinked[26], GAP)[:-1]],
        "packet_outputs": N.outputs(6),
        "reach": reach(N, GAP),
        "lag_without_input": nth(starved.together(1, 2), 0) - nth(starved[26], 0),
    }


def dominant_tract(chain: Chain, seed: int) -> protocol.Measures:
    long = replace(protocol.highpass(chain, COLUMNS), duration=5 * chain.duration)
    dipulses, irregularity, reaches = [], [], []
    for periods, N in zip(
        DOMINANT_TRACT, protocol.run_many(long, DOMINANT_TRACT, seed), strict=True
    ):
        gap = 2 * max(periods)
        ended = [packet for packet in packets(N[26], gap)[:-1] if len(packet) > 1]
        dipulses += [packet[-1] - packet[-2] < min(periods) for packet in ended]
        intervals = np.diff([packet[-1] for packet in ended])
        irregularity.append(scipy.stats.variation(intervals) if len(intervals) > 1 else np.nan)
        reaches += reach(N, gap)
    return {"ends_in_dipulse": dipulses, "irregularity": irregularity, "dominant_reach": reaches}


def reach(N: Neurons, gap: int) -> list[int]:
    """For each whole packet of two or more pulses, how many columns pass on some of it."""
    delays = STEPS_PER_COLUMN * np.arange(COLUMNS)
    outputs = [N.output(column + 1) - delay for column, delay in enumerate(delays)]
    return [
        sum(any((times >= packet[0]) & (times < following[0])) for times in outputs)
        for packet, following in pairwise(packets(N[26], gap))
        if len(packet) > 1
    ]


def claims(data: xr.Dataset) -> Iterator[Claim]:
    linked, unlinked = data.packet_ends.values, data.unlinked_ends.values
    yield Claim(
        "B8",
        "The linking field has nothing to do with the packeting of Figure 6.",
        [
            count(
                "Packets gained or lost with V_l = 0", given(linked, len(unlinked) - len(linked)), 0
            ),
            exact(
                "Shift of the first packet's end with V_l = 0", nth(unlinked, 0) - nth(linked, 0), 0
            ),
        ],
        controls=[NO_INHIBITION],
        cause="does not follow",
        note="There are three packets without linking too, but they end later, and N5 never fires.",
    )
    yield Claim(
        "B9",
        "Packets are evanescent. With one dominant tract they are irregular and always end in a "
        "dipulse.",
        [
            check(
                "Fewest pulses lost in a column",
                given(data.reach, -np.diff(data.packet_outputs).max()),
                above(0),
                published="evanescent",
            ),
            check(
                "CV of the interval between packets",
                data.irregularity,
                above(0.1),
                published="not uniform",
            ),
            check(
                "Share of packets that end in a dipulse",
                data.ends_in_dipulse,
                at_least(1),
                published="always",
            ),
        ],
        controls=[NO_INHIBITION],
        cause="undetermined",
        note="Some packets end without a dipulse, which here is any interval shorter than the "
        "shortest input period. The paper gives neither its inputs nor its definition of a "
        "packet.",
    )
    yield Claim(
        "B18",
        "In Figure 6, L-VI would fire N1–N2 even without their second input pulse.",
        [exact("Time from the first spike of L-VI to that of N1–N2", data.lag_without_input, 1)],
        controls=[NO_FEEDBACK.only(protocol.parts(figure_6))],
        about_occurrence=True,
    )
    yield Claim(
        "B19",
        "A packet typically travels no more than a few columns.",
        [
            check(
                f"Median number of columns that a packet passes, with {name}",
                median(values),
                at_most(5),
                published="a few",
            )
            for name, values in [
                ("the input of Figure 6", data.reach),
                ("one dominant tract", data.dominant_reach),
            ]
        ],
        controls=[ALL_PASS],
        cause="contradiction",
        note="A column swallows about one pulse, as section 3.1.2 itself says, so the long "
        "packets of Figure 6 travel far. The short packets of one dominant tract do die "
        "soon.",
    )


experiment = protocol.parts(figure_6, dominant_tract)
SCRIPT = Script(PAPER, __file__, __doc__, experiment, claims=claims)
