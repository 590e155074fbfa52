"""What the paper says of Figure 2."""

from collections.abc import Iterator

import xarray as xr

from cortisync.reproduce.chapman2002 import fig2
from cortisync.reproduce.chapman2002.claims.controls import ONE_SITE, static
from cortisync.reproduce.harness import Claim, below, between, check

STATIC = static(fig2.experiment)


def claims(data: xr.Dataset) -> Iterator[Claim]:
    yield Claim(
        "C3",
        "Around the sites the correlation is 0.7 to 1.0, at lags under 5 steps.",
        [
            check("Median correlation near the sites", data.near_median, between(0.7, 1)),
            check("Lowest correlation near the sites", data.near_lowest, between(0.7, 1)),
            check("Median lag near the sites", data.near_lag_steps, below(5), unit="steps"),
        ],
        controls=[STATIC, ONE_SITE],
        cause="undetermined",
        note="This follows from the overlap of the sites' Gaussian footprints, and needs neither "
        "waves nor two inputs. The values are means over runs. The last two limits are close, so a "
        "seed can miss one.",
    )
