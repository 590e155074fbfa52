"""Figure 5: where the correlograms of a population peak.

Each of 20 random networks of 30 cells gives 100 pairs with one cell in each hemisphere. With the
callosum cut, cells with equal feedforward delays still peak at lag zero, so the controls matter:
the peaks spread out (a), and the correlation under the steady stimulus vanishes (b).
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cortisync.reproduce.harness import Claim, Script, above, check, exactly, over, plots
from cortisync.reproduce.mougeot import PAPER
from cortisync.reproduce.mougeot.measures import STRONG, is_synchronous, meets_papers_criterion
from cortisync.reproduce.mougeot.protocol import (
    ABSENT,
    POPULATION,
    in_ms,
    mode,
    populations,
    share,
    tends_to_synchrony,
)

NETWORKS = 20


def experiment(seed: int) -> xr.Dataset:
    weights = {"intact": POPULATION.callosal_weight, "cut": 0}
    return over(
        "callosum",
        list(weights),
        lambda state: populations(seed, NETWORKS, callosal_weight=weights[state]),
    )


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(2.7)
    lags, steady = panels = figure.subplots(1, 2)
    reach = max(6, int(abs(in_ms(data.d0)).max()))
    draw_histograms(lags, in_ms(data.d0), np.arange(-reach - 0.5, reach + 1))
    lags.set(title="Position of the peak", xlabel="$d_0$ (ms)")
    lags.legend(loc="upper left")
    draw_histograms(steady, data.rho, np.linspace(-1.025, 1.025, 42))
    plots.guide(steady, x=STRONG, color=plots.INK, linestyle="--")
    steady.annotate("2/3", (STRONG, 100), (3, 0), textcoords="offset points", va="top", size=7)
    steady.set(title="Control: correlation under the steady stimulus", xlabel="ρ")
    steady.set_xticks([-1, -0.5, 0, 0.5, 1])
    plots.letter(panels)
    return figure


def draw_histograms(axes: Axes, values: xr.DataArray, edges: np.ndarray) -> None:
    looks: dict[str, dict[str, Any]] = {
        "intact": {"color": plots.BLUE, "fill": True},
        "cut": {"color": plots.CONTROL, "linewidth": 1.3},
    }
    for state, look in looks.items():
        own = values.sel(callosum=state)
        percent = 100 * np.histogram(own, edges)[0] / own.size
        axes.stairs(percent, edges, label=f"callosum {state}", **look)
    axes.set_ylabel("Pairs (%)")


def claims(data: xr.Dataset) -> Iterator[Claim]:
    intact, cut = data.sel(callosum="intact"), data.sel(callosum="cut")
    yield Claim(
        "M12",
        "The commonest peak position is zero, and most pairs tend to be synchronous.",
        [
            check("Mode of d0", mode(in_ms(intact.d0)), exactly(0), band=0, unit="ms"),
            check(
                "Share within 1 ms, with peak and ρ above 2/3",
                share(tends_to_synchrony(intact)),
                above(0.5),
                band=(0.78, 1),
                published="a majority tends to be synchronous",
            ),
            check("The same at exactly zero", share(is_synchronous(intact)), band=(0.41, 0.66)),
        ],
        calibrated=True,
        note="“Tends to” is read as within one step. At exactly zero the majority is so slim that "
        "it depends on the seed. This claim favoured the caption's delays over those of section 2.",
    )
    yield Claim(
        "M13",
        "With the callosum cut, the same networks neither synchronise nor oscillate.",
        [
            check(
                "Steady correlation ρ", share(cut.rho), ABSENT, band=(-0.02, 0.02), published="none"
            ),
            check(
                "Oscillation", share(cut.oscillation), ABSENT, band=(-0.01, 0.01), published="none"
            ),
            check(
                "Share that meets the paper's criterion",
                share(meets_papers_criterion(cut)),
                band=(0.12, 0.33),
            ),
            check("Share within 1 ms", share(abs(in_ms(cut.d0)) <= 1), band=(0.42, 0.77)),
        ],
        note="Synchrony vanishes only by ρ. The cells copy the stimulus, so a pair that happens to "
        "have equal feedforward delays meets the paper's criterion, with a peak of 1.",
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw, claims)

if __name__ == "__main__":
    SCRIPT.run()
