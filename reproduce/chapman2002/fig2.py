"""Figure 2: synchrony in the physiological model.

Two sites (rings) receive independent noise, at Q_ns = 20. Each node's largest correlation with the
node at the cross, within ±100 steps, and the lag at which it occurs. A positive lag means that the
node follows the cross. Far nodes exceed the scale of lags.
"""

from collections.abc import Iterator
from functools import partial

import xarray as xr
from matplotlib.figure import Figure

from cortisync.reproduce.chapman2002 import PAPER
from cortisync.reproduce.chapman2002.drawing import correlation_map, lag_map
from cortisync.reproduce.chapman2002.protocol import EVERY_STEP, correlation_maps, near_field
from cortisync.reproduce.harness import Claim, Script, below, between, check, over, plots, seeds

RUNS = 20


def experiment(seed: int) -> xr.Dataset:
    summaries = over("seed", seeds(seed, RUNS), partial(near_field, EVERY_STEP))
    return correlation_maps(EVERY_STEP, seed).merge(summaries)


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(3.1)
    left, right = panels = figure.subplots(1, 2, sharey=True)
    figure.colorbar(
        correlation_map(left, data), label="Largest correlation", extend="min", shrink=0.8
    )
    figure.colorbar(lag_map(right, data), label="Lag (ms)", extend="both", shrink=0.8)
    left.set_title("Correlation")
    right.set_title("Lag")
    plots.letter(panels)
    return figure


def claims(data: xr.Dataset) -> Iterator[Claim]:
    yield Claim(
        "C3",
        "Around the sites the correlation is 0.7 to 1.0, at lags under 5 steps.",
        [
            check(
                "Median correlation near the sites",
                data.near_median,
                between(0.7, 1),
                band=(0.855, 0.905),
            ),
            check(
                "Lowest correlation there", data.near_lowest, between(0.7, 1), band=(0.675, 0.78)
            ),
            check("Median lag there", data.near_lag_steps, below(5), band=(0.8, 5), unit="steps"),
        ],
        note="These are means over runs. The last two limits are close, so a seed can miss one.",
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw, claims)

if __name__ == "__main__":
    SCRIPT.run()
