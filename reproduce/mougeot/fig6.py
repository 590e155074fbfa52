"""Figure 6: a noisy stimulus.

The pair of Figure 2 with a clear stimulus (p1), and with each stimulus cell in the wrong state on
10 % (p2) and 20 % (p3) of the steps. The peak falls, but it stays at lag zero and the oscillation
remains, where the paper has both abolished. The paper does not define its noise.
"""

from collections.abc import Iterator
from functools import partial

import xarray as xr
from matplotlib.figure import Figure

from cortisync.reproduce.harness import Claim, Script, above, below, check, over
from cortisync.reproduce.mougeot import PAPER
from cortisync.reproduce.mougeot.drawing import row_of_cchs
from cortisync.reproduce.mougeot.measures import STRONG
from cortisync.reproduce.mougeot.protocol import ABSENT, in_ms, pairs_with_control

NOISE = (0, 0.1, 0.2)


def experiment(seed: int) -> xr.Dataset:
    return over("noise", NOISE, lambda noise: pairs_with_control(seed, noise=noise))


def draw(data: xr.Dataset) -> Figure:
    titles = [f"p{n}: {100 * noise:g} % noise" for n, noise in enumerate(NOISE, start=1)]
    return row_of_cchs(data, "noise", titles)


def claims(data: xr.Dataset) -> Iterator[Claim]:
    p1, p2, p3 = (data.sel(noise=noise) for noise in NOISE)
    weaker = partial(check, criterion=above(0), published="a diminution")
    abolished = partial(check, criterion=ABSENT, published="abolished")
    yield Claim(
        "M18",
        "Noise of 10 % and 20 % lowers the correlation and abolishes synchrony and oscillation.",
        [
            weaker("Fall of the peak at 10 %", p1.peak - p2.peak, band=(0.19, 0.31)),
            weaker("Fall of the peak at 20 %", p1.peak - p3.peak, band=(0.31, 0.41)),
            check("Peak at 10 %", p2.peak, band=(0.6, 0.72)),
            check("Peak at 20 %", p3.peak, below(STRONG), band=(0.5, 0.6), published="abolished"),
            check("|d0| at 20 %", abs(in_ms(p3.d0)), band=(0, 0.5), unit="ms"),
            check("Steady correlation ρ at 20 %", p3.rho, band=(0.6, 0.7)),
            abolished("Oscillation at 10 %", p2.oscillation, band=(1.145, 1.275)),
            abolished("Oscillation at 20 %", p3.oscillation, band=(1.05, 1.17)),
        ],
        note="Nothing is abolished: the peak stays at lag zero and the rhythm stays strong. At "
        "20 % the peak is below the paper's limit of 2/3. At 10 % it lies so near the limit that "
        "the side depends on the seed, so it is not judged. The definition of the noise is ours.",
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw, claims)

if __name__ == "__main__":
    SCRIPT.run()
