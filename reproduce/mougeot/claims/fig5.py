"""What the paper says of Figure 5."""

from collections.abc import Iterator
from functools import partial

import xarray as xr

from cortisync.reproduce.harness import Claim, Control, above, check, exactly, stand_in
from cortisync.reproduce.mougeot import fig5, measures
from cortisync.reproduce.mougeot.claims.checks import oscillation_lost, synchrony_lost
from cortisync.reproduce.mougeot.claims.controls import CUT, NO_MEMORY, OTHER_LESION, SHIFTED


def claims(data: xr.Dataset) -> Iterator[Claim]:
    intact, cut = data.sel(callosum="intact"), data.sel(callosum="cut")
    yield Claim(
        "M12",
        "The commonest peak position is zero, and most pairs tend to be synchronous.",
        [
            check(
                "Commonest lag of the peak",
                measures.mode(measures.in_ms(intact.d0)),
                exactly(0),
                unit="ms",
            ),
            check(
                "Share of pairs that peak within 1 ms of zero, with peak and ρ above 2/3",
                measures.share(measures.tends_to_synchrony(intact)),
                above(0.5),
                published="a majority tends to be synchronous",
            ),
            check(
                "Share of pairs that peak at exactly zero, with peak and ρ above 2/3",
                measures.share(measures.is_synchronous(intact)),
            ),
        ],
        controls=[
            Control(CUT.name, data=stand_in(callosum="cut")),
            NO_MEMORY.only(fig5.synchrony, callosum="intact"),
            Control(
                SHIFTED.name, rerun=partial(fig5.synchrony, shifted=True), at={"callosum": "intact"}
            ),
        ],
        cause="open values",
        note="“Tends to” is read as within one step. The claim needs a long mean callosal delay, "
        "as `mougeot/supplement_delay` shows. The 12 ms was chosen after 9 ms had failed.",
    )
    before, after = (
        measures.share(measures.meets_papers_criterion(each)) for each in (intact, cut)
    )
    other_lesion = OTHER_LESION.only(fig5.synchrony, callosum="cut")
    yield synchrony_lost("M13", "the population", before, after, other_lesion)
    yield oscillation_lost(
        "M21",
        "the population",
        measures.share(intact.oscillation),
        measures.share(cut.oscillation),
        other_lesion,
    )
