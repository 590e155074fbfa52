"""What the paper says of Figure 5."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from cortisync.reproduce.harness import Claim, check, near
from cortisync.reproduce.wells2006 import BROKE_TIES
from cortisync.reproduce.wells2006.claims.checks import count, exact, given, median
from cortisync.reproduce.wells2006.claims.controls import ALL_PASS, NO_FEEDBACK, NO_LINKING
from cortisync.reproduce.wells2006.measures import Neurons, nth


def claims(data: xr.Dataset) -> Iterator[Claim]:
    N = Neurons.of(data)
    out = {column: N.output(column) for column in range(1, 7)}
    yield Claim(
        "P2",
        "Column 2 is pulled in by the second packet and passes its 37 ms train. Column 3 rejects "
        "it but passes a dipulse near 950 ms, which dies in column 5.",
        [
            exact("Median output interval of column 2", median(np.diff(out[2])), 37),
            count("37 ms intervals of column 3", given(out[2], np.sum(np.diff(out[3]) == 37)), 0),
            check("Time of the dipulse of column 3", nth(out[3], -2), near(950), unit="ms"),
            check("Spacing of the dipulse of column 3", nth(np.diff(out[3]), -1), unit="ms"),
            count("Outputs of column 4", len(out[4]), 1),
            count("Outputs of columns 5 and 6", given(out[4], len(out[5]) + len(out[6])), 0),
        ],
        controls=[NO_LINKING, NO_FEEDBACK, ALL_PASS],
        note=f"{BROKE_TIES} Column 3 also gives one lone pulse, which the text does not mention.",
    )
