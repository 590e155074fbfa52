"""What the paper says of Figure 10."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from cortisync.reproduce.harness import Claim, check, near
from cortisync.reproduce.wells2006 import BROKE_TIES, CHOSE_THE_RULE
from cortisync.reproduce.wells2006.claims.checks import count, exact
from cortisync.reproduce.wells2006.claims.controls import ALL_PASS, NO_FEEDBACK, NO_N45
from cortisync.reproduce.wells2006.measures import Neurons, nth


def claims(data: xr.Dataset) -> Iterator[Claim]:
    N = Neurons.of(data)
    spacing = {column: nth(np.diff(N.output(column)), 0) for column in (3, 4)}
    yield Claim(
        "T40-T47",
        "Section 3.2.1 gives the spike times of column 2 and the spacing further down.",
        [
            exact("T40: first spike of N61's tri-pulse", nth(N[61], 0), 115),
            exact("T41: second spike of N61's tri-pulse", nth(N[61], 1), 126),
            exact("T42: third spike of N61's tri-pulse", nth(N[61], 2), 137),
            exact("T43: first spike of N86's dipulse", nth(N[86], 0), 118),
            exact("T44: second spike of N86's dipulse", nth(N[86], 1), 129),
            exact("T45: N105 fires", nth(N[105], 0), 132),
            exact("T46: spacing of the dipulse in column 3", spacing[3], 10),
            exact("T47: spacing of the dipulse in column 4", spacing[4], 10),
        ],
        controls=[NO_FEEDBACK],
        note=CHOSE_THE_RULE,
    )
    closing = sum(0 < nth(N[n], 0) - nth(N[61], 2) <= 5 for n in (65, 70, 75))
    yield Claim(
        "P7",
        "Only the two dipulses pass, and the tri-pulse fires N65, N70 and N75.",
        [
            count("Output pulses", len(N[86]), 4),
            check("Time of the second dipulse", nth(N[86], 2), near(800), unit="ms"),
            count("How many of N65, N70 and N75 fire within 5 ms of the tri-pulse", closing, 3),
        ],
        controls=[NO_FEEDBACK, NO_N45, ALL_PASS],
        note=BROKE_TIES,
    )
