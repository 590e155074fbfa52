"""Figure 5: the field splits as the sites move apart.

The first two eigenvectors and their share of the variance on a 20 × 40 lattice, from one run of
10,000 steps for each distance between the driving sites (rings). Of six seeds, the one is drawn
whose shares lie closest to the means.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from cortisync.reproduce.chapman2002 import PAPER
from cortisync.reproduce.chapman2002.drawing import separation_figure
from cortisync.reproduce.chapman2002.protocol import separated, two_fields
from cortisync.reproduce.harness import Claim, Script, above, below, check, over, seeds

BETWEEN = [3, 5, 11, 19]
DRAWN = [5, 11, 19]
RUNS = 6


def experiment(seed: int) -> xr.Dataset:
    def runs(between: int) -> xr.Dataset:
        return over("seed", seeds(seed, RUNS), partial(two_fields, separated(between)))

    return over("between", BETWEEN, runs)


def draw(data: xr.Dataset) -> Figure:
    drawn = data.sel(between=DRAWN)
    deviation = ((drawn.share - drawn.share.mean("seed")) ** 2).sum(("between", "mode"))
    return separation_figure(drawn.isel(seed=int(deviation.values.argmin())))


def claims(data: xr.Dataset) -> Iterator[Claim]:
    first = data.sel(mode=1)
    on_left = (first.vector.sel(between=19, column=slice(19)) ** 2).sum(("row", "column"))
    bands = {3: (80, 95), 5: (66, 90), 11: (50, 72), 19: (50, 69)}
    yield Claim(
        "C8",
        "As the sites move apart the field breaks down, and each site gets a mode of its own.",
        [
            check(
                "Correlation of the sites' neighbours, 3 nodes between",
                data.correlation.sel(between=3),
                above(0.7),
                band=(0.78, 0.96),
                published="one field",
            ),
            check(
                "The same, 19 between",
                data.correlation.sel(between=19),
                below(0.3),
                band=(-0.4, 0.4),
                published="separate fields",
            ),
            *(
                check(
                    f"Share of mode 1, {between} between",
                    100 * first.share.sel(between=between),
                    band=band,
                    unit="%",
                )
                for between, band in bands.items()
            ),
            check(
                "Least part of mode 1 on one side, 19 between",
                np.maximum(on_left, 1 - on_left),
                above(0.9),
                band=(0.5, 1),
                published="one mode around each site",
                summary=np.min,
            ),
        ],
        note="The field does break down. But the two parts then have equal variance, so chance "
        "decides whether a run's modes lie one on each side, as in the paper, or mix the two.",
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw, claims)

if __name__ == "__main__":
    SCRIPT.run()
