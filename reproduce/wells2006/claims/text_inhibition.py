"""Claims made only in prose: how the inhibitory neuron cuts a synchronous train into packets.

Sections 2.2 and 2.3 predict the length of a packet and the gap after it.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np
import xarray as xr

from cortisync.models.wells2006 import Chain
from cortisync.reproduce.harness import Claim, Control, Script, above, at_least, check
from cortisync.reproduce.wells2006 import PAPER, protocol
from cortisync.reproduce.wells2006.claims.checks import count
from cortisync.reproduce.wells2006.claims.controls import NO_INHIBITION
from cortisync.reproduce.wells2006.claims.design import blanking
from cortisync.reproduce.wells2006.measures import longest_packet, nth, packets

PACKETED = np.arange(10, 21)  # ms: the periods at which a highpass column's INs fire
PERIODS = range(10, 37)


def packeted(chain: Chain, seed: int, shortened: float = 1) -> protocol.Measures:
    column = replace(protocol.highpass(chain, 1), tau_fi=chain.tau_fi / shortened)
    runs = protocol.run_many(column, ([T] * 4 for T in PACKETED), seed)
    lengths, gaps = [], []
    for T, N in zip(PACKETED, runs, strict=True):
        found = packets(N[26], 2 * PACKETED[-1])
        lengths.append(nth([len(packet) for packet in found[:-1]], 0))
        # Equation 9 is taken for L-IV, so it bounds only the gaps that N5 makes.
        gaps += [
            after[0] - before[-1] - blanking(chain.highpass_group.input_excitatory, int(T))
            for before, after in pairwise(found)
            if np.any((N[5] > before[0]) & (N[5] < after[0]))
        ]
    return {"first_packet": lengths, "gap_beyond_blanking": gaps}


def all_pass_neuron(chain: Chain, seed: int) -> protocol.Measures:
    """The most volleys in a row that a kernel answers if a single one fires its IN."""
    column = replace(protocol.highpass(chain, 1), V_fe_IN=chain.V_fe_IN_gamma)
    runs = protocol.run_many(column, ([T] * 4 for T in PERIODS), seed)
    return {
        "input_kernel": [longest_packet(N[1], 1.5 * T) for T, N in zip(PERIODS, runs, strict=True)],
        "figure_8": longest_packet(
            protocol.run_one(protocol.above_band(chain), seed)[36], 1.5 * 37
        ),
    }


#: The inhibitory neuron's f_c then lies far below these rates, and the packets remain.
LOW_CUTOFF = Control(
    "inhibitory neurons that integrate five times as long",
    lambda chain: replace(chain, tau_fe_IN=5 * chain.tau_fe_IN),
).only(protocol.parts(packeted))
BRIEF_INHIBITION = Control(
    "inhibition half as long as eq. 9 assumes", rerun=protocol.parts(partial(packeted, shortened=2))
)


def claims(data: xr.Dataset) -> Iterator[Claim]:
    packet = data.first_packet.values
    yield Claim(
        "D10",
        "A packet grows longer as the rate falls towards the inhibitory neuron's f_c.",
        [
            check(
                "Pulses that a packet gains from an input period of 16 ms to one of 20 ms",
                packet[-1] - packet[PACKETED == 16],
                above(0),
                published="longer",
            ),
            check(
                "Fewest pulses that a packet gains per millisecond of period",
                np.diff(packet[PACKETED >= 16]).min(),
                at_least(0),
                published="longer",
            ),
        ],
        controls=[LOW_CUTOFF],
    )
    yield Claim(
        "D11",
        "An all-pass inhibitory neuron always lets only a single pulse through.",
        [
            count(
                "Most volleys in a row in L-IV, at input periods of 10–36 ms",
                np.max(data.input_kernel.values),
                1,
            ),
            count("Most volleys in a row in L-III(1) of Figure 8", data.figure_8, 1),
        ],
        controls=[NO_INHIBITION],
        cause="contradiction",
        note="L-III(1) is driven three times as hard and overcomes its inhibition, as the paper "
        "itself says of Figure 8.",
    )
    yield Claim(
        "D12",
        "The blanking interval of eq. 9 is a lower bound on the gap between packets.",
        [
            check(
                "Shortest gap after a spike of N5 minus the interval of eq. 9",
                data.gap_beyond_blanking,
                at_least(0),
                unit="ms",
                summary=np.min,
            )
        ],
        controls=[BRIEF_INHIBITION],
        verification=True,
        note="At 20 ms N5 never fires. Later kernels then make gaps that are shorter than L-IV's "
        "blanking interval.",
    )


experiment = protocol.parts(packeted, all_pass_neuron)
SCRIPT = Script(PAPER, __file__, __doc__, experiment, claims=claims)
