"""Claims made only in prose: complex periodic activity, and the need for inhibition."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import xarray as xr
from scipy.signal import find_peaks

from cortisync.reproduce.chapman2002 import PAPER
from cortisync.reproduce.chapman2002.protocol import (
    last_second,
    steady,
    swing,
)
from cortisync.reproduce.harness import Claim, Script, above, below, check

WEAK_DRIVES = list(product((50, 55), (0.4, 0.5, 0.6)))  # Q_ns, Q_s


def complexity(Q_ns: float, Q_s: float, seed: int) -> float:
    """The range of a cycle's maxima over its swing: 0 for a simple cycle, and for none at all."""
    trace = last_second(steady(Q_ns, Q_s), seed).values
    if np.ptp(trace) < 1:
        return 0.0
    maxima = trace[find_peaks(trace, height=trace.mean())[0]]
    return float(np.ptp(maxima) / np.ptp(trace))


def experiment(seed: int) -> xr.Dataset:
    return xr.Dataset(
        {
            "complexity": ("drive", [complexity(*drive, seed) for drive in WEAK_DRIVES]),
            "swing_without_inhibition": swing(last_second(steady(50, 0.6, g_i=0), seed)),
        }
    )


def claims(data: xr.Dataset) -> Iterator[Claim]:
    yield Claim(
        "C16",
        "Weaker drive with high Q_ns gives complex periodic activity.",
        [
            check(
                "Widest range of maxima over the swing, Q_s = 0.4 to 0.6, Q_ns = 50 and 55",
                data.complexity,
                above(0.05),
                band=(0, 0.01),
                published="complex",
                summary=np.max,
            ),
        ],
        note="Each run settles to a simple cycle, and from Q_ns = 56 the lattice diverges.",
    )
    yield Claim(
        "C17",
        "The limit cycle needs local inhibition.",
        [
            check(
                "Swing in the run of Figure 8 with g_i = 0",
                data.swing_without_inhibition,
                below(0.01),
                band=(0, 1e-6),
                unit="vu",
                published="no cycle",
            )
        ],
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, claims=claims)


if __name__ == "__main__":
    SCRIPT.run()
