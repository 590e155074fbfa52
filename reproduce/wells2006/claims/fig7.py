"""What the paper says of Figure 7."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from cortisync.reproduce.harness import Claim
from cortisync.reproduce.wells2006 import BROKE_TIES
from cortisync.reproduce.wells2006.claims.checks import count, given, totals
from cortisync.reproduce.wells2006.claims.controls import ALL_PASS, NO_FEEDBACK, NO_N45
from cortisync.reproduce.wells2006.measures import Neurons


def claims(data: xr.Dataset) -> Iterator[Claim]:
    N = Neurons.of(data)
    extra = np.setdiff1d(N[1], np.rint(data.pulse_time * 1000) + 1)
    yield Claim(
        "P4",
        "L-IV fires one extra spike, and columns 1, 2 and 3 give two, one and no output pulses.",
        [
            count("Spikes of N1 that follow no input pulse", len(extra), 1),
            count("Outputs of column 1", len(N.output(1)), 2),
            count("Outputs of column 2", len(N.output(2)), 1),
            count("Outputs of column 3", given(N.output(2), len(N.output(3))), 0),
            *totals(N),
        ],
        controls=[NO_N45, NO_FEEDBACK, ALL_PASS],
        note=BROKE_TIES,
    )
