"""What the paper says of Figure 6."""

from collections.abc import Iterator
from functools import partial

import xarray as xr

from cortisync.models.mougeot import Hemispheres
from cortisync.reproduce.harness import Claim, Control, above, below, check, over
from cortisync.reproduce.mougeot.claims.checks import ABSENT
from cortisync.reproduce.mougeot.fig6 import NOISE
from cortisync.reproduce.mougeot.measures import STRONG, in_ms
from cortisync.reproduce.mougeot.protocol import pairs


def dimmed(pair: Hemispheres, seed: int) -> xr.Dataset:
    """A clear stimulus that is as much weaker as the noisy one is on average."""
    weights = {noise: (1 - noise) * pair.retina_weight for noise in NOISE}
    return over(
        "noise", NOISE, lambda p: pairs(pair, seed, retina_weight=weights[p], layer2="neurons")
    )


def claims(data: xr.Dataset) -> Iterator[Claim]:
    p1, p2, p3 = (data.sel(noise=noise) for noise in (0, 0.1, 0.2))
    weaker = partial(check, criterion=above(0), published="a diminution")
    abolished = partial(check, criterion=ABSENT, published="abolished")
    yield Claim(
        "M18",
        "Noise of 10 % and 20 % lowers the correlation and abolishes synchrony and oscillation.",
        [
            check("Peak without noise", p1.peak, above(STRONG)),
            weaker("Fall of the peak with 10 % noise", p1.peak - p2.peak),
            weaker("Fall of the peak with 20 % noise", p1.peak - p3.peak),
            check("Peak with 10 % noise", p2.peak, below(STRONG), published="abolished"),
            check("Peak with 20 % noise", p3.peak, below(STRONG), published="abolished"),
            check(
                "Distance of the peak from lag zero with 20 % noise", abs(in_ms(p3.d0)), unit="ms"
            ),
            check("Steady correlation ρ with 20 % noise", p3.rho),
            abolished("Depth of the oscillation with 10 % noise", p2.oscillation),
            abolished("Depth of the oscillation with 20 % noise", p3.oscillation),
        ],
        controls=[Control("a dimmer stimulus in place of the noise", rerun=dimmed)],
        cause="does not follow",
        note="The peak falls below the paper's limit of 2/3, but the rhythm stays. It also stays "
        "at the other weights of `cortisync reproduce mougeot/fig6 --vary "
        "callosal_weight=-0.5,-1,-3.2`. The definition of the noise is ours.",
    )
