"""Claims made only in prose: what enters and leaves a column.

Its outputs are synchronous, its inputs may be spread, and L-III(2) could serve as a second output.
"""

from collections.abc import Callable, Iterator

import numpy as np
import xarray as xr

from cortisync.models.wells2006 import Chain, Circuit
from cortisync.reproduce.harness import Claim, Control, Script, above, at_least, check
from cortisync.reproduce.wells2006 import PAPER, protocol
from cortisync.reproduce.wells2006.claims.checks import exact, given
from cortisync.reproduce.wells2006.claims.controls import ALL_PASS, NO_FEEDBACK, NO_LINKING
from cortisync.reproduce.wells2006.measures import GAMMA_INTERVAL, nth, packets

PERIODS = np.arange(30, 76)
BETA_PERIODS = (40, 50, 66)


def figures(chain: Chain, seed: int) -> protocol.Measures:
    """The first column in the runs of Figures 4, 6 and 9."""
    runs = [
        protocol.run_one(each(chain), seed)
        for each in (protocol.pull_in, protocol.packeting, protocol.asynchronous)
    ]
    pulses = sum(len(N[n]) for N in runs for n in (26, 27, 28, 29))
    shared = sum(4 * len(N.together(26, 27, 28, 29)) for N in runs)
    N = runs[-1]
    fast = [
        packet for packet in packets(N.together(11, 12, 13, 14), GAMMA_INTERVAL) if len(packet) > 1
    ]
    return {
        "share_synchronous": shared / (pulses or np.nan),
        "share_in_gamma": given(N[11], sum(map(len, fast)) / max(len(N[11]), 1)),
        "quarters_with_gamma": len({4 * t // N.duration for packet in fast for t in packet}),
    }


def beta_bursts(chain: Chain, seed: int) -> protocol.Measures:
    runs = protocol.run_many(
        protocol.bandpass(chain, 5), (protocol.burst(5, T) for T in BETA_PERIODS), seed
    )
    return {"burst_error": [np.abs(np.subtract(N.outputs(5), [4, 3, 2, 1, 0])).max() for N in runs]}


def spread_input(chain: Chain, seed: int, share: float = 1 / 4) -> protocol.Measures:
    """The longest period that fires N1, with each tract on one neuron and on all four."""

    def spread(circuit: Circuit) -> None:
        cells = circuit.columns[0].input
        circuit.inputs = [(c, steps, share * w) for _, steps, w in circuit.inputs for c in cells]

    def longest(column: Chain, rewire: Callable[[Circuit], None] | None) -> float:
        runs = protocol.run_many(column, ([T] * 4 for T in PERIODS), seed, rewire)
        return nth([T for T, N in zip(PERIODS, runs, strict=True) if len(N[1])], -1)

    columns = protocol.highpass(chain, 1), protocol.bandpass(chain, 1)
    return {"edge_shift": [longest(column, spread) - longest(column, None) for column in columns]}


WHOLE_WEIGHTS = Control(
    "undivided weights",
    rerun=protocol.parts(lambda chain, seed: spread_input(chain, seed, share=1)),
)


def claims(data: xr.Dataset) -> Iterator[Claim]:
    yield Claim(
        "B20",
        "The linking field makes a column's four outputs synchronous.",
        [
            check(
                "Share of output spikes in Figures 4, 6 and 9 that all four fire",
                data.share_synchronous,
                at_least(1),
                published="no relative delay",
            )
        ],
        controls=[NO_LINKING.only(protocol.parts(figures))],
        note="All neurons of a kernel after L-IV get the same input, so they need no linking.",
    )
    yield Claim(
        "B21",
        "In its passband, each column of a bandpass chain swallows one pulse.",
        [
            exact(
                "Largest error in the pulses per column, in 3 bursts of 5 pulses",
                data.burst_error.max(),
                0,
                unit="pulses",
            )
        ],
        controls=[ALL_PASS.only(protocol.parts(beta_bursts))],
    )
    yield Claim(
        "B22",
        "Spreading each tract over L-IV, with its weight divided, leaves f_c unchanged for "
        "synchronous input.",
        [
            exact(f"Change of the longest period that fires the {kind} column", shift, 0)
            for kind, shift in zip(("highpass", "bandpass"), data.edge_shift, strict=True)
        ],
        controls=[WHOLE_WEIGHTS],
        verification=True,
    )
    yield Claim(
        "B23",
        "Under the input of Figure 9, L-III(2) keeps firing synchronous gamma packets.",
        [
            check(
                "Share of L-III(2)'s spikes that lie in synchronous gamma packets",
                data.share_in_gamma,
                above(0.5),
                published="maintains",
            ),
            check(
                "Quarters of the run that have gamma packets",
                data.quarters_with_gamma,
                at_least(4),
                published="on-going",
            ),
        ],
        controls=[NO_FEEDBACK.only(protocol.parts(figures))],
        note="Four drifting inputs make such intervals without any rate multiplication.",
    )


experiment = protocol.parts(figures, beta_bursts, spread_input)
SCRIPT = Script(PAPER, __file__, __doc__, experiment, claims=claims)
