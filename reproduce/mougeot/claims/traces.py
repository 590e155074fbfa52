"""The paper's claims that traces.py tests."""

from collections.abc import Iterator

import xarray as xr

from cortisync.reproduce.harness import Claim, Control, above, below, check, stand_in
from cortisync.reproduce.mougeot.claims.checks import CALIBRATION, synchronous
from cortisync.reproduce.mougeot.claims.controls import CUT, EQUAL_DELAYS, NO_MEMORY, SHIFTED
from cortisync.reproduce.mougeot.measures import STRONG, in_ms


def claims(data: xr.Dataset) -> Iterator[Claim]:
    memoryless = data.sel(beta=0)
    yield Claim(
        "M2",
        "With β = 0 there is no precise synchrony, and the peak is below 2/3.",
        [
            check("Peak of the correlogram", memoryless.peak, below(STRONG)),
            check(
                "Distance of the peak from lag zero",
                abs(in_ms(memoryless.d0)),
                above(0),
                unit="ms",
                published="no precise synchronization",
            ),
            check("Steady correlation ρ", memoryless.rho),
        ],
        controls=[Control("a spike memory", data=stand_in(beta=0.1)), EQUAL_DELAYS],
        note=CALIBRATION,
    )
    yield Claim(
        "M4",
        "With β = 0.1 the two cells synchronise.",
        synchronous(data.sel(beta=0.1)),
        controls=[CUT, Control(NO_MEMORY.name, data=stand_in(beta=0)), SHIFTED],
    )
