"""What the paper says of Figure 9."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from cortisync.reproduce.harness import Claim, check, near
from cortisync.reproduce.wells2006 import BROKE_TIES, CHOSE_THE_RULE
from cortisync.reproduce.wells2006.claims.checks import count, exact, totals
from cortisync.reproduce.wells2006.claims.controls import NO_FEEDBACK, NO_LINKING, NO_N45
from cortisync.reproduce.wells2006.measures import Neurons, nth


def claims(data: xr.Dataset) -> Iterator[Claim]:
    N = Neurons.of(data)
    linked = N.together(2, 3, 4)
    yield Claim(
        "T29-T39",
        "Section 3.2.1 gives the spike times that lead to the first dipulse.",
        [
            exact("T29: first spike of N4", nth(N[4], 0), 90),
            exact("T30: first spike of N3", nth(N[3], 0), 94),
            exact("T31: first output", nth(N[26], 0), 97),
            exact("T32: second output", nth(N[26], 1), 114),
            exact("T33: N1–N2 are pulled in", nth(N.together(1, 2), 0), 98),
            exact("T34: N3–N4 are re-triggered", nth(N.together(3, 4), 0), 99),
            exact("T35: second spike of N6", nth(N[6], 1), 104),
            exact("T36: second spike of N1", nth(N[1], 1), 110),
            exact("T37: N2–N4 follow N1's second spike", nth(linked, 0), 111),
            exact("T38: third spike of N1", nth(N[1], 2), 122),
            exact("T39: N2–N4 follow N1's third spike", nth(linked, 1), 123),
            *totals(N),
        ],
        controls=[NO_FEEDBACK, NO_LINKING],
        note=CHOSE_THE_RULE,
    )
    dipulses = N[26][:-1][np.diff(N[26]) < 45]
    fired = {n for n in (5, 10, 35, 40, 45, 50, 55, 60) if nth(N[n], 0) < 130}
    yield Claim(
        "P6",
        "Dipulses come near 100 and 800 ms, and inhibition lasts until just after 200 ms. The "
        "first fires N5, N10 and every inhibitory neuron of group 2 but N35.",
        [
            count("Number of dipulses", len(dipulses), 2),
            check("Time of the first dipulse", nth(dipulses, 0), near(100), unit="ms"),
            check("Time of the second dipulse", nth(dipulses, 1), near(800), unit="ms"),
            check("Time at which the output resumes", nth(N[26], 2), near(200), unit="ms"),
            count(
                "Inhibitory neurons that fire or stay silent against the text",
                len({5, 10, 40, 45, 50, 55, 60} ^ fired),
                0,
            ),
        ],
        controls=[NO_FEEDBACK, NO_N45],
        note=BROKE_TIES,
    )
