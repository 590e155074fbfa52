"""Claims made only in prose: what section 3.1.2 says about packets and their cause."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import xarray as xr
from brian2 import ms, second
from scipy.stats import variation

from cortisync.reproduce.harness import (
    Claim,
    Script,
    above,
    below,
    check,
    exactly,
)
from cortisync.reproduce.wells2006 import PAPER
from cortisync.reproduce.wells2006.protocol import (
    PACKETING,
    as_dataset,
    nth,
    outputs,
    run_many,
)

DOMINANT_TRACT = [
    (22, 23, 21, 21),
    (25, 27, 23, 23),
    (30, 33, 28, 28),
    (24, 22, 26, 26),
    (35, 31, 33, 33),
]


def experiment(seed: int) -> xr.Dataset:
    linked, unlinked = run_many([replace(PACKETING, columns=6), replace(PACKETING, V_l=0)], seed)
    chains = (replace(PACKETING, periods=each * ms, duration=5 * second) for each in DOMINANT_TRACT)
    runs = run_many(chains, seed)
    return as_dataset(
        {
            "packet_ends": [len(linked[5]), len(unlinked[5])],
            "packet_outputs": outputs(linked, 6),
            "closing_intervals": [
                np.fmin.reduce([nth(np.diff(N[n][N[n] < end]), -1) for n in (1, 2, 3, 4)])
                for N in runs
                for end in N[5]
            ],
            "packet_irregularity": [variation(np.diff(N[5])) for N in runs],
        }
    )


def claims(data: xr.Dataset) -> Iterator[Claim]:
    linked, unlinked = data.packet_ends.values
    yield Claim(
        "B8",
        "The linking field has nothing to do with the packeting of Figure 6.",
        [
            check(
                "Packets that N5 ends with V_l = 0",
                unlinked,
                exactly(int(linked)),
                band=0,
                published="as with linking",
            ),
            check("The same with linking", linked, band=2),
        ],
        note="Without linking the closing dipulses vanish.",
    )
    yield Claim(
        "B9",
        "Packets are evanescent. With one dominant tract they are irregular and end in a dipulse.",
        [
            check(
                "Fewest pulses lost in a column",
                -np.diff(data.packet_outputs),
                above(0),
                band=3,
                published="evanescent",
                summary=np.min,
            ),
            check(
                "CV of the interval between packets",
                data.packet_irregularity,
                above(0.1),
                band=(0.2, 0.5),
                published="not uniform",
            ),
            check(
                "Longest closing interval",
                data.closing_intervals,
                below(21),
                band=(5, 14),
                unit="ms",
                published="a dipulse",
                summary=np.max,
            ),
        ],
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, claims=claims)


if __name__ == "__main__":
    SCRIPT.run()
