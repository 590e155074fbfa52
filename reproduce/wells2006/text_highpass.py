"""Claims made only in prose: highpass chains.

The passband, the loss of a pulse per column, and the cross-coupled chains that section 4 proposes.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise, product

import numpy as np
import xarray as xr
from brian2 import ms

from cortisync.models import simulate
from cortisync.models.wells2006 import Chain, Circuit
from cortisync.reproduce.harness import (
    Claim,
    Script,
    check,
    exactly,
)
from cortisync.reproduce.wells2006 import PAPER
from cortisync.reproduce.wells2006.protocol import (
    Neurons,
    as_dataset,
    exact,
    nth,
    outputs,
    passes,
    run_many,
)

PERIODS = range(10, 46)


@dataclass(frozen=True)
class CrossedChains(Chain):
    """Two chains side by side, in which each column also feeds the other chain's next column."""

    def circuit(self) -> Circuit:
        circuit = Circuit()
        stages = zip(self.add_chain(circuit), self.add_chain(circuit), strict=True)
        for (left, right), (next_left, next_right) in pairwise(stages):
            circuit.feed(left.output, next_right.input, w=0.25)
            circuit.feed(right.output, next_left.input, w=0.25)
        return circuit


def burst(pulses: int, period: int) -> list[np.ndarray]:
    return [np.arange(1, pulses + 1) * period * ms] * 4


def experiment(seed: int) -> xr.Dataset:
    steady = run_many((Chain(columns=1, periods=[T] * 4 * ms) for T in PERIODS), seed)
    bursts = list(product((2, 5, 8), (21, 25, 30, 36)))
    runs = run_many((Chain(columns=8, pulse_times=burst(*each)) for each in bursts), seed)
    crossed = Neurons.of(simulate(CrossedChains(columns=8, pulse_times=burst(5, 30)), seed))
    return as_dataset(
        {
            "passed_periods": [T for T, N in zip(PERIODS, steady, strict=True) if passes(N, T)],
            "burst_error": [
                np.abs(outputs(N, 8) - np.maximum(M - np.arange(1, 9), 0)).max()
                for (M, _), N in zip(bursts, runs, strict=True)
            ],
            "crossed_outputs": outputs(crossed, 16),
        }
    )


def claims(data: xr.Dataset) -> Iterator[Claim]:
    passed = data.passed_periods.values
    yield Claim(
        "B1",
        "The column passes synchronous input from 27.1 to 48.9 Hz, which is 21 to 36 ms.",
        [
            exact("Shortest period passed whole", nth(passed, 0), 21),
            exact("Longest period passed whole", nth(passed, -1), 36),
            exact("Periods passed", len(passed), 16, unit=""),
        ],
    )
    yield Claim(
        "B2",
        "Each column swallows one pulse, so M pulses travel through M − 1 columns.",
        [
            check(
                "Largest error in 12 bursts",
                data.burst_error,
                exactly(0),
                band=0,
                unit="pulses",
                summary=np.max,
            )
        ],
    )
    yield Claim(
        "B14",
        "Cross-coupled highpass chains lose no pulses after the first column.",
        [
            check(
                "Fewest outputs of any column for 5 pulses",
                data.crossed_outputs,
                exactly(4),
                band=4,
                summary=np.min,
            )
        ],
        note="The paper gives no weight for the crossing. That between columns, 0.25, is assumed.",
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, claims=claims)


if __name__ == "__main__":
    SCRIPT.run()
