"""What the paper says of Figure 2."""

from collections.abc import Iterator

import xarray as xr

from cortisync.reproduce.harness import Claim, Control, above, between, check, stand_in
from cortisync.reproduce.mougeot.claims.checks import CALIBRATION, synchronous
from cortisync.reproduce.mougeot.claims.controls import CUT, NO_MEMORY, SHIFTED
from cortisync.reproduce.mougeot.fig2 import BETAS, FURTHER_BETAS
from cortisync.reproduce.mougeot.measures import in_ms

MEMORYLESS = Control(NO_MEMORY.name, data=stand_in(beta=0))


def claims(data: xr.Dataset) -> Iterator[Claim]:
    own, swept = data.sel(beta=data.own_beta), data.sel(beta=sorted(BETAS + FURTHER_BETAS))
    yield Claim(
        "M1",
        "With β = 0.05 the correlogram has a strong peak at lag zero.",
        [*synchronous(own), check("Depth of the correlogram's oscillation", own.oscillation)],
        controls=[CUT, MEMORYLESS, SHIFTED],
        note=f"{CALIBRATION} Without any noise, most of the synchrony is locked to the onset of "
        "the stimulus. M19 repeats the run with a little noise.",
    )

    best, memoryless = swept.sel(beta=0.05), swept.sel(beta=0)
    yield Claim(
        "M3",
        "As β rises to its best value, the peak moves to lag zero and grows to its maximum.",
        [
            check(
                "β of the highest peak",
                swept.peak.mean("network").idxmax("beta"),
                between(0.05, 0.1),
                published="0.05 in Figure 2, 0.1 in the text",
            ),
            check(
                "Fall of the peak's distance from lag zero, from β = 0 to 0.05",
                in_ms(abs(memoryless.d0) - abs(best.d0)),
                above(0),
                unit="ms",
                published="approaches zero",
            ),
            check(
                "Rise of the peak from β = 0 to 0.05",
                best.peak - memoryless.peak,
                above(0),
                published="a reinforcement",
            ),
            *(
                check(f"Peak at β = {beta}", swept.peak.sel(beta=beta))
                for beta in (0.001, 0.005, 0.01, 0.02)
            ),
        ],
        controls=[CUT, SHIFTED],
        note=CALIBRATION,
    )
