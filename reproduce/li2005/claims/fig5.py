"""What the paper says of Figure 5."""

from collections.abc import Iterator

import xarray as xr

from cortisync.reproduce.harness import Claim, at_least, check, near
from cortisync.reproduce.li2005.claims.checks import NO_SYNCHRONY
from cortisync.reproduce.li2005.claims.controls import UNCOUPLED
from cortisync.reproduce.li2005.measures import AFTER, BEFORE, COUPLED, level


def claims(data: xr.Dataset) -> Iterator[Claim]:
    before, coupled, after = (level(data.ik, period) for period in (BEFORE, COUPLED, AFTER))
    rise = "a rise by over 0.1", (coupled - before).mean() > 0.1
    apart, complete = NO_SYNCHRONY.provided(*rise), at_least(0.9).provided(*rise)
    yield Claim(
        "L21",
        "Coupling raises the synchrony ik between columns from about 0 to about 0.7, and it falls "
        "back afterwards.",
        [
            check("Synchrony ik before coupling", before, apart),
            check("Synchrony ik during coupling", coupled, near(0.7)),
            check("Synchrony ik after coupling", after, apart),
        ],
        controls=[UNCOUPLED],
        note="The values were fitted to the 0.7, with all columns starting from rest. That start "
        "left some synchrony before the coupling, and was made random after this was known.",
        cause="open values",
        post_hoc=True,
    )

    at = data.ik.sel(ik_time=[1.2, 1.4, 2.2, 2.4], method="nearest").transpose("ik_time", ...)
    top = coupled.mean()
    risen = (at[:2] - before.mean()) / (top - before.mean())
    fallen = (top - at[2:]) / (top - after.mean())
    yield Claim(
        "L22",
        "Synchronisation and desynchronisation are both immediate.",
        [
            check(
                "Share of the rise in synchrony after 200 ms",
                risen[0],
                complete,
                published="immediately",
            ),
            check("Share of the rise in synchrony after 400 ms", risen[1]),
            check(
                "Share of the fall in synchrony after 200 ms",
                fallen[0],
                complete,
                published="immediately",
            ),
            check("Share of the fall in synchrony after 400 ms", fallen[1]),
        ],
        controls=[UNCOUPLED],
        note="An immediate change would be complete once the 200 ms window has passed the switch. "
        "Here each takes several cycles of the rhythm.",
        cause="not in our fits",
    )
