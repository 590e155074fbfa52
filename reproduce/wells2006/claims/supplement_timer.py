"""What section 4 proposes for a train of dipulses, and its other conjectures."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import xarray as xr

from cortisync.reproduce.harness import Claim, Control, above, at_least, below, check
from cortisync.reproduce.wells2006 import supplement_timer
from cortisync.reproduce.wells2006.claims.checks import median
from cortisync.reproduce.wells2006.measures import GAMMA_INTERVAL, nth, packets

NO_LOOP = Control("no feedback to column 3", rerun=partial(supplement_timer.experiment, w_loop=0))
NO_STOP = Control(
    "no inhibition by the timer", rerun=partial(supplement_timer.experiment, w_timer=0)
)


def claims(data: xr.Dataset) -> Iterator[Claim]:
    *timed, free = (np.flatnonzero(row) for row in data.output.values)
    ends = np.array([nth(times, -1) for times in timed])
    yield Claim(
        "B15",
        "Feedback to column 3 can keep up a train of dipulses, whose length a timing group sets.",
        [
            check(
                "Time from the last pulse to the end of the run, without the timer",
                data.sizes["step"] - nth(free, -1),
                below(200),
                unit="ms",
                published="oscillates until inhibited",
            ),
            check(
                "Share of the packets that are dipulses, without the timer",
                [len(packet) == 2 for packet in packets(free, GAMMA_INTERVAL)[:-1]],
                at_least(1),
                published="a train of dipulses",
            ),
            check(
                "Smallest gain in the train's length from one threshold to the next",
                np.diff([*ends, nth(free, -1)]).min(),
                above(0),
                unit="ms",
                published="sets the duration",
            ),
            check("Time from one dipulse to the next", median(np.diff(free[::2])), unit="ms"),
        ],
        controls=[NO_LOOP, NO_STOP],
        calibrated=True,
        note="The paper says only that this can be done, and we chose values that do it. The two "
        "pulses of a dipulse follow each other quickly, but the dipulses recur far below gamma.",
    )
    yield Claim(
        "B24",
        "Slower neurons, or a learning rule, would suit the design.",
        no_control="It cannot be tested.",
        note="Section 4 offers these as conjectures, with no values and no result to compare with.",
    )
