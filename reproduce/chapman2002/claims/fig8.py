"""What the paper says of Figure 8."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from cortisync.reproduce.chapman2002.claims.controls import UNCOUPLED, WEAK_INHIBITION
from cortisync.reproduce.chapman2002.measures import CYCLE_SWING
from cortisync.reproduce.harness import Check, Claim, above, below, check, near


def sites_on_a_cycle(data: xr.Dataset) -> Check:
    return check(
        "Swing of the driving sites",
        data.swing.values[data.site_distance.values == 0],
        above(CYCLE_SWING),
        unit="vu",
        published="a limit cycle",
        summary=np.min,
    )


def claims(data: xr.Dataset) -> Iterator[Claim]:
    driven = data.site_distance.values == 0

    others = np.sort(data.phase.values[~driven])
    first, last = abs(data.late_lag.values[[0, -1]])
    yield Claim(
        "C12",
        "The driving sites lock at zero lag, and the other nodes follow in clusters.",
        [
            check(
                "Share of the lag between the sites that is left 5 s after a late start",
                last / first if first > 1 else np.nan,
                below(0.5),
                published="completely locked",
            ),
            check(
                "Largest lag of a node behind the left site",
                others[-1],
                above(45),
                unit="°",
                published="large",
            ),
            check(
                "Widest gap between the undriven nodes' phases, over their range",
                np.diff(others).max() / np.ptp(others),
                above(0.25),
                published="clusters",
            ),
        ],
        controls=[UNCOUPLED],
        cause="undetermined",
        note="The sites do lock, but that takes seconds. The lag of the other nodes rises "
        "smoothly with distance. Nodes on one ring do share a phase, and the text does not "
        "say whether its “clusters” mean more than that.",
    )
    yield Claim(
        "C20",
        "Limit cycles close to 40 Hz are present at Q_ns = 50.",
        [
            sites_on_a_cycle(data),
            check(
                "Frequency of the driving sites", data.frequency.values[driven], near(40), unit="Hz"
            ),
            check(
                "Swing of the left site without a specific input", data.swing_without_Q_s, unit="vu"
            ),
        ],
        controls=[WEAK_INHIBITION],
        about_occurrence=True,
        note="The caption gives no Q_s. The 0.6 of Figure 10 was chosen after the claim had "
        "failed without one.",
    )
