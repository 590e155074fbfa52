"""What the paper says of Figure 10."""

from collections.abc import Iterator

import xarray as xr

from cortisync.reproduce.chapman2002 import FITTED_M
from cortisync.reproduce.chapman2002.claims.controls import WEAK_INHIBITION
from cortisync.reproduce.chapman2002.measures import CYCLE_SWING
from cortisync.reproduce.harness import Claim, above, check, near


def claims(data: xr.Dataset) -> Iterator[Claim]:
    yield Claim(
        "C14",
        "Without noise there is a limit cycle near 40 Hz at Q_ns = 40 and Q_s = 0.6.",
        [
            check(
                "Swing of the left site",
                data.quiet_swing,
                above(CYCLE_SWING),
                unit="vu",
                published="a cycle",
            ),
            check(
                "Swing of the last half second over that of the one before",
                data.quiet_persistence,
                near(1),
                published="a cycle",
            ),
            check("Frequency of the left site", data.quiet_frequency, near(40), unit="Hz"),
        ],
        controls=[WEAK_INHIBITION],
        about_occurrence=True,
        note=FITTED_M,
    )
