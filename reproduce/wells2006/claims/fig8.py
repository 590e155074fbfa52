"""What the paper says of Figure 8."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from cortisync.reproduce.harness import Claim, check, exactly
from cortisync.reproduce.wells2006 import BROKE_TIES
from cortisync.reproduce.wells2006.claims.controls import NO_INHIBITION
from cortisync.reproduce.wells2006.measures import Neurons


def claims(data: xr.Dataset) -> Iterator[Claim]:
    N = Neurons.of(data)
    kernels = {"L-III(2)": 41, "L-V(1)": 46, "L-V(2)": 51, "L-VI": 56}
    reference = len(N[36]) or np.nan
    yield Claim(
        "P5",
        "Their own inhibition makes L-III(2) to L-VI fire at half the rate of L-III(1).",
        [
            check(
                f"Firing rate of {layer} over that of L-III(1)", len(N[n]) / reference, exactly(0.5)
            )
            for layer, n in kernels.items()
        ],
        controls=[NO_INHIBITION],
        note=BROKE_TIES,
    )
