"""Claims made only in prose: highpass chains.

The passband, the loss of a pulse per column, the causes that sections 3.1.1 and 3.1.2 give for
pull-in and packeting, and the cross-coupled chains that section 4 proposes.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise, product

import numpy as np
import xarray as xr
from brian2 import ms, second
from numpy.typing import ArrayLike
from scipy.stats import variation

from cortisync.models import simulate
from cortisync.models.wells2006 import Chain, Circuit
from cortisync.reproduce.harness import (
    Claim,
    Script,
    above,
    at_least,
    below,
    check,
    exactly,
)
from cortisync.reproduce.wells2006 import PAPER
from cortisync.reproduce.wells2006.protocol import (
    PACKETING,
    PULL_IN,
    Neurons,
    as_dataset,
    exact,
    nth,
    passes,
    run_many,
)

PERIODS = range(10, 46)
DOMINANT_TRACT = [
    (22, 23, 21, 21),
    (25, 27, 23, 23),
    (30, 33, 28, 28),
    (24, 22, 26, 26),
    (35, 31, 33, 33),
]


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


def outputs(N: Neurons, columns: int) -> list[int]:
    return [len(N.output(column + 1, "highpass")) for column in range(columns)]


def experiment(seed: int) -> xr.Dataset:
    return as_dataset(propagation(seed) | pull_in(seed) | packeting(seed))


def propagation(seed: int) -> dict[str, ArrayLike]:
    steady = run_many((Chain(columns=1, periods=[T] * 4 * ms) for T in PERIODS), seed)
    bursts = list(product((2, 5, 8), (21, 25, 30, 36)))
    runs = run_many((Chain(columns=8, pulse_times=burst(*each)) for each in bursts), seed)
    crossed = Neurons.of(simulate(CrossedChains(columns=8, pulse_times=burst(5, 30)), seed))
    return {
        "passed_periods": [T for T, N in zip(PERIODS, steady, strict=True) if passes(N, T)],
        "burst_error": [
            np.abs(outputs(N, 8) - np.maximum(M - np.arange(1, 9), 0)).max()
            for (M, _), N in zip(bursts, runs, strict=True)
        ],
        "crossed_outputs": outputs(crossed, 16),
    }


def pull_in(seed: int) -> dict[str, ArrayLike]:
    slower = run_many((replace(PULL_IN, periods=[35, T, T, T] * ms) for T in (38, 39)), seed)
    long = replace(PULL_IN, columns=1, duration=3 * second)
    whole = long.trains()
    cut = [train[train < 200 * ms] for train in whole]
    inputs = [whole, cut[:1] + whole[1:], whole[:1] + cut[1:]]
    N, without_first, without_rest = run_many(
        (replace(long, pulse_times=each) for each in inputs), seed
    )
    refired = nth(N[1], 3)
    return {
        "first_answered_pulse": [
            nth(each[2], 0) / T for T, each in zip((38, 39), slower, strict=True)
        ],
        "last_spike_without_first": nth(without_first[2], -1),
        "intervals_without_rest": np.diff(without_rest[1][without_rest[1] > 200]),
        "lag_behind_feedback": min(refired - N[26], key=abs, default=np.nan),
    }


def packeting(seed: int) -> dict[str, ArrayLike]:
    linked, unlinked = run_many([replace(PACKETING, columns=6), replace(PACKETING, V_l=0)], seed)
    chains = (replace(PACKETING, periods=each * ms, duration=5 * second) for each in DOMINANT_TRACT)
    runs = run_many(chains, seed)
    return {
        "packet_ends": [len(linked[5]), len(unlinked[5])],
        "packet_outputs": outputs(linked, 6),
        "closing_intervals": [
            np.fmin.reduce([nth(np.diff(N[n][N[n] < end]), -1) for n in (1, 2, 3, 4)])
            for N in runs
            for end in N[5]
        ],
        "packet_irregularity": [variation(np.diff(N[5])) for N in runs],
    }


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
    at_38, at_39 = data.first_answered_pulse
    yield Claim(
        "B5",
        "At a period of 39 ms, N2–N4 would not be pulled in by N1's first spike.",
        [
            check(
                "First pulse that they answer at 39 ms",
                at_39,
                above(2),
                band=(7.1, 7.3),
                published="not the second",
            ),
            check("The same at 38 ms", at_38, band=2),
        ],
    )
    yield Claim(
        "B6",
        "Pull-in outlasts N1's input, and N1's dipulses stop when the input to N2–N4 does.",
        [
            check(
                "Last spike of N2 in 3 s, N1's input cut at 200 ms",
                data.last_spike_without_first,
                at_least(3000 - 37),
                band=2997,
                unit="ms",
                published="goes on",
            ),
            check(
                "Shortest interval of N1, the others' input cut",
                data.intervals_without_rest,
                exactly(35),
                band=35,
                unit="ms",
                summary=np.min,
            ),
        ],
    )
    yield Claim(
        "B7",
        "Feedback from L-VI causes N1's spike at 149 ms in Figure 4.",
        [
            check(
                "That spike after the nearest one of L-VI",
                data.lag_behind_feedback,
                above(0),
                band=-2,
                unit="ms",
                published="after",
            )
        ],
        note="L-VI fires later. The cause is linking from N2–N4, which fire at 148 ms.",
    )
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
