"""Claims made only in prose: highpass chains.

The passband, the loss of a pulse per column, and the cross-coupled chains that section 4 proposes.
"""

from collections.abc import Iterator
from itertools import pairwise, product

import numpy as np
import xarray as xr

from cortisync.models.wells2006 import Chain
from cortisync.reproduce.harness import Claim, Control, Script
from cortisync.reproduce.wells2006 import PAPER, protocol
from cortisync.reproduce.wells2006.claims.checks import count, exact
from cortisync.reproduce.wells2006.claims.controls import ALL_PASS, NO_INHIBITION
from cortisync.reproduce.wells2006.measures import nth, passes

PERIODS = range(10, 46)
COLUMNS = 8
W_CROSSING = 0.25


def steady(chain: Chain, seed: int) -> protocol.Measures:
    runs = protocol.run_many(protocol.highpass(chain, 1), ([T] * 4 for T in PERIODS), seed)
    return {"passed_periods": [T for T, N in zip(PERIODS, runs, strict=True) if passes(N, T)]}


def bursts(chain: Chain, seed: int) -> protocol.Measures:
    """How far the pulses that leave each column are from one fewer than entered it."""
    cases = list(product((0, 2, 4), (2, 5, 8), (21, 25, 30, 36)))
    runs = protocol.run_many(
        protocol.highpass(chain, COLUMNS),
        (protocol.burst(M, T, delay) for delay, M, T in cases),
        seed,
    )
    errors = [
        np.abs(N.outputs(COLUMNS) - np.maximum(M - 1 - np.arange(COLUMNS), 0)).max()
        for (_, M, _), N in zip(cases, runs, strict=True)
    ]
    synchronous, *delayed = np.split(np.array(errors), 3)
    return {"burst_error": synchronous, "delayed_burst_error": np.concatenate(delayed)}


def crossed(chain: Chain, seed: int, w: float = W_CROSSING) -> protocol.Measures:
    """Two chains side by side, in which each column also feeds the other chain's next column."""
    single = protocol.driven(protocol.highpass(chain, COLUMNS), protocol.burst(5, 30))
    circuit = single.circuit()
    stages = zip(list(circuit.columns), circuit.include(single.circuit()), strict=True)
    for (left, right), (next_left, next_right) in pairwise(stages):
        circuit.feed(left.output, next_right.input, w)
        circuit.feed(right.output, next_left.input, w)
    return {
        "crossed_outputs": protocol.run_one(protocol.rewired(single, circuit), seed).outputs(
            2 * COLUMNS
        )
    }


UNCROSSED = Control(
    "no crossing", rerun=protocol.parts(lambda chain, seed: crossed(chain, seed, w=0))
)


def claims(data: xr.Dataset) -> Iterator[Claim]:
    passed = data.passed_periods.values
    yield Claim(
        "B1",
        "The column passes synchronous input from 27.1 to 48.9 Hz, which is 21 to 36 ms.",
        [
            exact("Shortest period passed whole", nth(passed, 0), 21),
            exact("Longest period passed whole", nth(passed, -1), 36),
            count("Number of periods passed whole", len(passed), 16),
        ],
        controls=[ALL_PASS, NO_INHIBITION.only(protocol.parts(steady))],
    )
    yield Claim(
        "B2",
        "Each column swallows one pulse of a phase-locked train, so M pulses travel through M − 1 "
        "columns.",
        [
            exact(
                "Largest error in the pulses per column, in 12 synchronous bursts",
                data.burst_error.max(),
                0,
                unit="pulses",
            ),
            exact(
                "Largest error in the pulses per column, with N3–N4 late by 2 or 4 ms",
                data.delayed_burst_error.max(),
                0,
                unit="pulses",
            ),
        ],
        controls=[ALL_PASS],
    )
    outputs = data.crossed_outputs
    yield Claim(
        "B14",
        "Cross-coupled highpass chains lose no pulses after the first column.",
        [count("Fewest outputs of any column for 5 pulses", outputs.min(), 4)],
        controls=[UNCROSSED],
        note="The paper gives no weight for the crossing. That between columns, 0.25, is assumed.",
    )


experiment = protocol.parts(steady, bursts, crossed)
SCRIPT = Script(PAPER, __file__, __doc__, experiment, claims=claims)
