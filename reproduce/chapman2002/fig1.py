"""Figure 1: synchrony in the averaging model.

Two sites (rings) receive independent noise. Each node's largest correlation with the node at the
cross, within ±100 steps, and the lag at which it occurs, for three lengths N of the averaging
window. A positive lag means that the node follows the cross. Far nodes exceed the scale of lags.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import xarray as xr
from matplotlib.figure import Figure

from cortisync.models.chapman2002 import AveragingLattice
from cortisync.reproduce.chapman2002 import PAPER
from cortisync.reproduce.chapman2002.drawing import correlation_map, lag_map
from cortisync.reproduce.chapman2002.protocol import correlation_maps, near_field
from cortisync.reproduce.harness import Claim, Script, above, below, check, near, over, plots, seeds

LATTICE = AveragingLattice()
DRAWN = [1, 10, 100]
RUNS = {1: 4, 10: 4, 100: 16, 200: 4}


def experiment(seed: int) -> xr.Dataset:
    maps = over("drawn", DRAWN, lambda N: correlation_maps(replace(LATTICE, window=N), seed))
    summaries = [
        over("seed", seeds(seed, count), partial(near_field, replace(LATTICE, window=N)))
        for N, count in RUNS.items()
    ]
    by_window = xr.concat(summaries, "window", join="outer").assign_coords(window=list(RUNS))
    return maps.merge(by_window)


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(4.4)
    top, bottom = panels = figure.subplots(2, len(DRAWN), sharex=True, sharey=True)
    for upper, lower, N in zip(top, bottom, DRAWN, strict=True):
        correlation = correlation_map(upper, data.sel(drawn=N))
        lag = lag_map(lower, data.sel(drawn=N))
        upper.set_title(f"Correlation, N = {N}")
        lower.set_title(f"Lag, N = {N}")
    figure.colorbar(
        correlation, ax=top, label="Largest correlation", extend="min", shrink=0.9, pad=0.02
    )
    figure.colorbar(lag, ax=bottom, label="Lag (ms)", extend="both", shrink=0.9, pad=0.02)
    plots.letter(panels.flat)
    return figure


def claims(data: xr.Dataset) -> Iterator[Claim]:
    longest = data.sel(window=100)
    yield Claim(
        "C1",
        "With N = 100 the correlation around the sites is close to 1, at lags under 5 steps.",
        [
            check(
                "Median correlation near the sites",
                longest.near_median,
                near(1),
                band=(0.885, 0.93),
            ),
            check(
                "Median lag there", longest.near_lag_steps, below(5), band=(1.0, 2.6), unit="steps"
            ),
        ],
        note="The median is only just within 10 % of 1, so a few seeds miss it. On the midline "
        "between the sites the correlation is above 0.95.",
    )

    def gain(shorter: int, longer: int) -> xr.DataArray:
        """The rise of the median correlation, between runs with the same noise."""
        median = data.near_median
        return (median.sel(window=longer) - median.sel(window=shorter)).dropna("seed")

    yield Claim(
        "C2",
        "The synchronous field grows with N, up to N = 100.",
        [
            check(
                "Gain from N = 1 to 10", gain(1, 10), above(0), band=(0.16, 0.2), published="grows"
            ),
            check(
                "From 10 to 100", gain(10, 100), above(0), band=(-0.005, 0.07), published="grows"
            ),
            check("From 100 to 200", gain(100, 200), band=(-0.04, 0.04)),
        ],
        note="The paper finds N = 100 best but does not list what it tried. Here the growth levels "
        "off: N = 200 does as well.",
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw, claims)

if __name__ == "__main__":
    SCRIPT.run()
