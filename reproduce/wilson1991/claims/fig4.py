"""What the paper says of Figure 4."""

from collections.abc import Iterator

import xarray as xr

from cortisync.models.wilson1991 import Sheet
from cortisync.reproduce.harness import Claim, Control, above, below, check
from cortisync.reproduce.wilson1991 import fig4, protocol
from cortisync.reproduce.wilson1991.claims import controls
from cortisync.reproduce.wilson1991.measures import COHERENT, INCOHERENT, size_in_ms


def longer_fibres(sheet: Sheet, seed: int) -> xr.Dataset:
    longer = controls.with_reach(sheet, 2 * sheet.horizontal_radius)
    return fig4.experiment(protocol.fewer_trials(longer, 0.4), seed)


LONGER_FIBRES = Control("fibres twice as long, of the same summed weight", rerun=longer_fibres)


def claims(data: xr.Dataset) -> Iterator[Claim]:
    left, right, ends = (data.coherence.sel(pair=name) for name in ("1-2", "2-3", "1-3"))
    yield Claim(
        "W16",
        "Along a 12 mm bar, sites 6 mm apart are correlated, but the two ends are not.",
        [
            check("Coherence of sites 1 and 2", left, above(COHERENT), published="correlated"),
            check("Coherence of sites 2 and 3", right, above(COHERENT), published="correlated"),
            check("Coherence of sites 1 and 3", ends, below(INCOHERENT), published="not found"),
            check("Coherence at 12 mm over that at 6 mm", 2 * ends / (left + right)),
            check(
                "Absolute lag between sites 6 mm apart",
                size_in_ms(data.offset.sel(pair=["1-2", "2-3"])).mean("pair", skipna=False),
                unit="ms",
            ),
        ],
        controls=[LONGER_FIBRES],
        cause="open values",
        note="The weights were chosen for coherence at 6 mm, which the first two checks repeat. "
        "The two ends keep some of it, near the limit.",
    )
