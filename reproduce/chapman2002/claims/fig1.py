"""What the paper says of Figure 1."""

from collections.abc import Iterator
from functools import partial

import numpy as np
import xarray as xr

from cortisync.reproduce.chapman2002 import fig1
from cortisync.reproduce.chapman2002.claims.controls import ONE_SITE, static
from cortisync.reproduce.chapman2002.measures import is_synchronous
from cortisync.reproduce.chapman2002.protocol import near_field
from cortisync.reproduce.harness import Claim, above, below, check, near

STATIC = static(fig1.experiment)
LEFT_ONLY = ONE_SITE.only(partial(near_field, runs=fig1.NEAR_RUNS))


def claims(data: xr.Dataset) -> Iterator[Claim]:
    yield Claim(
        "C1",
        "With N = 100 the correlation around the sites is close to 1, at lags under 5 steps.",
        [
            check("Median correlation near the sites", data.near_median, near(1)),
            check("Median lag near the sites", data.near_lag_steps, below(5), unit="steps"),
        ],
        controls=[LEFT_ONLY, STATIC],
        cause="undetermined",
        note="The median is only just within 10 % of 1, and a static field misses that only "
        "narrowly. One input alone gives a higher correlation than two.",
    )

    nodes = data.correlation > 0.9, is_synchronous(data, lowest=0.9)  # Section 4.1: "close to 1.0"
    extent, at_zero = (each.sum(("row", "column")).mean("run") for each in nodes)
    yield Claim(
        "C2",
        "The synchronous field grows with N, and is most developed at N = 100.",
        [
            check(
                "Smallest gain in nodes with a correlation above 0.9, from one N to the next",
                extent.diff("window"),
                above(0),
                published="grows",
                summary=np.min,
            ),
            check(
                "Nodes with a correlation above 0.9 and a lag under 5 steps: largest N minus "
                "best other N",
                at_zero[-1] - at_zero[:-1],
                above(0),
                published="most highly developed",
                summary=np.min,
            ),
        ],
        controls=[STATIC],
        cause="undetermined",
        note="The correlated field does grow. But longer averaging also spreads the lags, so the "
        "zero-lag field is larger at N = 10 than at 100. The paper neither lists the N "
        "that it tried nor defines “developed”, so the miss may lie in our reading.",
    )
