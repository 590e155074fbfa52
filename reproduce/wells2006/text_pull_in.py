"""Claims made only in prose: what section 3.1.1 gives as the causes of pull-in."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import xarray as xr
from brian2 import ms, second

from cortisync.reproduce.harness import (
    Claim,
    Script,
    above,
    at_least,
    check,
    exactly,
)
from cortisync.reproduce.wells2006 import PAPER
from cortisync.reproduce.wells2006.protocol import (
    PULL_IN,
    as_dataset,
    nth,
    run_many,
)


def experiment(seed: int) -> xr.Dataset:
    slower = run_many((replace(PULL_IN, periods=[35, T, T, T] * ms) for T in (38, 39)), seed)
    long = replace(PULL_IN, columns=1, duration=3 * second)
    whole = long.trains()
    cut = [train[train < 200 * ms] for train in whole]
    inputs = [whole, cut[:1] + whole[1:], whole[:1] + cut[1:]]
    N, without_first, without_rest = run_many(
        (replace(long, pulse_times=each) for each in inputs), seed
    )
    refired = nth(N[1], 3)
    return as_dataset(
        {
            "first_answered_pulse": [
                nth(each[2], 0) / T for T, each in zip((38, 39), slower, strict=True)
            ],
            "last_spike_without_first": nth(without_first[2], -1),
            "intervals_without_rest": np.diff(without_rest[1][without_rest[1] > 200]),
            "lag_behind_feedback": min(refired - N[26], key=abs, default=np.nan),
        }
    )


def claims(data: xr.Dataset) -> Iterator[Claim]:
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


SCRIPT = Script(PAPER, __file__, __doc__, experiment, claims=claims)


if __name__ == "__main__":
    SCRIPT.run()
