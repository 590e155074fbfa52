"""Figure 6: long-range couplings hold the field together.

As Figure 5, but each node also receives a Gaussian of fibres from around its mirror image in the
midline. The paper gives no strength for them; half that of the local ones is assumed.
"""

from collections.abc import Iterator

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from cortisync.reproduce.chapman2002 import PAPER
from cortisync.reproduce.chapman2002.drawing import separation_figure
from cortisync.reproduce.chapman2002.protocol import parity, separated, two_fields
from cortisync.reproduce.harness import Claim, Script, above, below, check, over

BETWEEN = [5, 19]
KAPPA = 0.5


def experiment(seed: int) -> xr.Dataset:
    def runs(kappa: float) -> xr.Dataset:
        return over("between", BETWEEN, lambda n: two_fields(separated(n, kappa), seed))

    return runs(KAPPA).assign(share_without=runs(0).share)


def draw(data: xr.Dataset) -> Figure:
    return separation_figure(data)


def claims(data: xr.Dataset) -> Iterator[Claim]:
    first = 100 * data.share.sel(mode=1)
    gain = first - 100 * data.share_without.sel(mode=1)
    even, odd = parity(data.vector).transpose("mode", "between")
    yield Claim(
        "C9",
        "With long-range couplings the first mode is larger, and the modes stay even and odd.",
        [
            check(
                "Smaller gain of mode 1 over Figure 5",
                gain,
                above(0),
                band=(-15, 28),
                unit="points",
                published="greater",
                summary=np.min,
            ),
            check(
                "Lower parity of mode 1",
                even,
                above(0.8),
                band=(0.5, 1),
                published="even",
                summary=np.min,
            ),
            check(
                "Higher parity of mode 2",
                odd,
                below(-0.8),
                band=(-1, 0.5),
                published="odd",
                summary=np.max,
            ),
            check("Share of mode 1, 5 between", first.sel(between=5), band=(87, 99), unit="%"),
            check("Share of mode 1, 19 between", first.sel(between=19), band=(62, 97), unit="%"),
        ],
        calibrated=True,
        note="The form of the couplings and their strength, κ = 0.5, were chosen to give this. "
        "As in the paper there is one run each, and for some seeds the weak second mode "
        "mixes with the third and misses its check.",
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw, claims)

if __name__ == "__main__":
    SCRIPT.run()
