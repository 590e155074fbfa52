"""What the paper says of Figure 6."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from cortisync.reproduce.chapman2002 import fig6
from cortisync.reproduce.chapman2002.claims.controls import static
from cortisync.reproduce.chapman2002.measures import parity
from cortisync.reproduce.harness import Claim, Control, above, below, check

STATIC = static(fig6.experiment)
LOCAL_ONLY = Control(
    "no long-range couplings",
    data=lambda data, *_: data.assign(share=data.share_without, vector=data.vector_without),
)


def claims(data: xr.Dataset) -> Iterator[Claim]:
    first = 100 * data.share.sel(mode=1)
    gain = (first - 100 * data.share_without.sel(mode=1)).mean("seed")
    even, odd = parity(data.vector, data.site_distance).mean("seed").transpose("mode", "between")
    yield Claim(
        "C9",
        "With long-range couplings the first mode is larger, and the modes stay even and odd.",
        [
            check(
                "Smallest gain in the share of mode 1 from long-range couplings",
                gain,
                above(0),
                unit="points",
                published="greater",
                summary=np.min,
            ),
            check("Lowest parity of mode 1", even, above(0.8), published="even", summary=np.min),
            check("Highest parity of mode 2", odd, below(-0.8), published="odd", summary=np.max),
            check(
                "Share of mode 1, with 5 nodes between the sites", first.sel(between=5), unit="%"
            ),
            check(
                "Share of mode 1, with 19 nodes between the sites", first.sel(between=19), unit="%"
            ),
        ],
        controls=[LOCAL_ONLY, STATIC],
        cause="undetermined",
        note="The form of the couplings and their strength, κ = 0.5, were chosen to give this, and "
        "the weights alone give it. In some runs the weak second mode mixes with the third.",
    )
