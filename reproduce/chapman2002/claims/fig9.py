"""What the paper says of Figure 9."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from cortisync.analysis import crop
from cortisync.reproduce.chapman2002 import FITTED_M, measures
from cortisync.reproduce.chapman2002.claims.controls import WEAK_INHIBITION
from cortisync.reproduce.chapman2002.fig9 import CYCLES, FOCI, LAST_SECOND
from cortisync.reproduce.harness import Claim, above, below, check, exactly, near


def claims(data: xr.Dataset) -> Iterator[Claim]:
    late = crop(data.Ve, LAST_SECOND)
    cycles = late.sel(Q_ns=CYCLES)
    yield Claim(
        "C13",
        "As Q_ns rises, a stable focus gives way to a limit cycle and then to instability.",
        [
            check(
                "Largest final swing, Q_ns up to 20",
                measures.swing(late.sel(Q_ns=FOCI)),
                below(measures.REST_SWING),
                unit="vu",
                published="a stable focus",
                summary=np.max,
            ),
            check(
                "Lowest swing of the last half second over that of the one before, Q_ns from 30",
                measures.persistence(cycles),
                near(1),
                published="a periodic orbit",
                summary=np.min,
            ),
            *(
                check(
                    f"Swing at Q_ns = {Q_ns}",
                    measures.swing(cycles.sel(Q_ns=Q_ns)),
                    above(measures.CYCLE_SWING),
                    unit="vu",
                    published="a periodic orbit",
                )
                for Q_ns in CYCLES
            ),
            *(
                check(
                    f"Frequency at Q_ns = {Q_ns}",
                    measures.frequency(cycles.sel(Q_ns=Q_ns)),
                    unit="Hz",
                )
                for Q_ns in CYCLES
            ),
            check(
                "The run diverges as Q_ns is slowly raised from 40 to 100 (1 is yes)",
                data.diverged,
                exactly(1),
                published="unstable",
            ),
            check("Swing after Q_ns is slowly raised from 40 to 60", data.raised_cycle, unit="vu"),
            check("Swing after Q_ns is slowly raised from 0 to 50", data.raised_focus, unit="vu"),
        ],
        controls=[WEAK_INHIBITION],
        note=f"{FITTED_M} The focus stays stable beside the cycle: it is the abrupt start that "
        "throws the site onto the cycle, and a slow rise from rest never gets there.",
    )
