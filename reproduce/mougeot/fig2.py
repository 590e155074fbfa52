"""Figure 2: the spike memory brings the two hemispheres into step.

Correlograms of one cell in 3L and one in 3R, which get the stimulus 3 ms apart, as the rate β of
their spike memory grows (a to f). With the callosum cut or excitatory (g, h) the stimulus alone
lifts the peak above the paper's limit of 2/3, but the correlation ρ under the steady stimulus is
zero. Panel i gives the mean and SD of ten pairs. The paper does not print its values of β.
"""

from collections.abc import Iterator

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from cortisync.reproduce.harness import Claim, Script, above, between, check, over, plots
from cortisync.reproduce.mougeot import PAPER
from cortisync.reproduce.mougeot.drawing import add_key, draw_cch
from cortisync.reproduce.mougeot.measures import STRONG, meets_papers_criterion
from cortisync.reproduce.mougeot.protocol import (
    ABSENT,
    CALIBRATION,
    in_ms,
    pairs,
    pairs_with_control,
    synchronous,
)

BETAS = (0, 0.001, 0.005, 0.01, 0.02, 0.05, 0.1, 0.2, 0.3, 0.5)
SHOWN = (0, 0.001, 0.01, 0.05, 0.1, 0.5)
CONTROL_WEIGHTS = (0, 0.5, 2)


def experiment(seed: int) -> xr.Dataset:
    data = over("beta", BETAS, lambda beta: pairs_with_control(seed, beta=beta))
    controls = over("weight", CONTROL_WEIGHTS, lambda w: pairs(seed, callosal_weight=w))
    data["summed_peak"] = pairs(seed, integration="sum").peak
    return data.assign({f"control_{name}": values for name, values in controls.items()})


def control(data: xr.Dataset, weight: float) -> xr.Dataset:
    names = {name: name.removeprefix("control_") for name in map(str, data) if "control_" in name}
    return data[list(names)].rename(names).sel(weight=weight)


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(6.2)
    panels = figure.subplots(3, 3).ravel()
    for axes, beta in zip(panels, SHOWN, strict=False):
        draw_cch(axes, data.sel(beta=beta), f"β = {beta:g}")
    draw_cch(panels[6], control(data, 0), "Callosum cut, β = 0.05")
    draw_cch(panels[7], control(data, 2), "Weight +2, β = 0.05")
    draw_summary(panels[8], data)
    for axes in panels[[1, 2, 4, 5, 7]]:
        axes.set_ylabel("")
    plots.letter(panels)
    add_key(figure)
    return figure


def draw_summary(axes: Axes, data: xr.Dataset) -> None:
    for values, label, color in ((data.peak, "peak", plots.BLUE), (data.rho, "ρ", plots.GREEN)):
        mean, sd = values.mean("network"), values.std("network", ddof=1)
        axes.errorbar(data.beta, mean, sd, marker="o", markersize=2.5, color=color, label=label)
    plots.guide(axes, y=STRONG, color=plots.INK, linestyle="--")
    axes.set_xscale("symlog", linthresh=0.001, linscale=0.7)
    axes.set_xticks([0, 0.001, 0.01, 0.1, 0.5], ["0", "0.001", "0.01", "0.1", "0.5"])
    axes.set(title="All values of β", xlabel="β", ylabel="Correlation")
    axes.set(xlim=(-0.0003, 0.7), ylim=(0, 1.05))
    axes.legend(loc="lower left")


def claims(data: xr.Dataset) -> Iterator[Claim]:
    best, memoryless = data.sel(beta=0.05), data.sel(beta=0)
    yield Claim(
        "M1",
        "With β = 0.05 the correlogram has a strong peak at lag zero.",
        [
            *synchronous(best, peak=(0.895, 0.92), rho=(0.96, 0.985)),
            check("Oscillation", best.oscillation, band=(1.4, 1.445)),
            check("Peak if V is a sum over the window", data.summed_peak, band=(0.575, 0.645)),
        ],
        calibrated=True,
        note=f"{CALIBRATION} With V as a sum, only narrow ranges of the weight work.",
    )

    rising = {0.001: 0.705, 0.005: 0.667, 0.01: 0.769, 0.02: 0.823}
    yield Claim(
        "M3",
        "As β rises to its best value, the peak moves to lag zero and grows to its maximum.",
        [
            check(
                "β of the highest peak",
                data.peak.mean("network").idxmax("beta"),
                between(0.05, 0.1),
                band=0.05,
                published="0.05 in Figure 2, 0.1 in the text",
            ),
            check(
                "Fall of |d0| from β = 0 to 0.05",
                in_ms(abs(memoryless.d0) - abs(best.d0)),
                above(0),
                band=3,
                unit="ms",
                published="approaches zero",
            ),
            check(
                "Rise of the peak from β = 0 to 0.05",
                best.peak - memoryless.peak,
                above(0),
                band=(0.27, 0.3),
                published="a reinforcement",
            ),
            *(
                check(f"Peak at β = {beta}", data.peak.sel(beta=beta), band=(y - 0.02, y + 0.02))
                for beta, y in rising.items()
            ),
        ],
        calibrated=True,
        note=f"{CALIBRATION} The peak does not grow steadily: it dips at β = 0.005.",
    )

    cut = control(data, 0)
    yield Claim(
        "M6",
        "Cutting the callosum ends synchrony and oscillation.",
        [
            check(
                "Smallest |d0|",
                abs(in_ms(cut.d0)),
                above(0),
                band=3,
                unit="ms",
                published="no synchronization",
                summary=np.min,
            ),
            check("Steady correlation ρ", cut.rho, ABSENT, band=(-0.02, 0.02), published="none"),
            check("Oscillation", cut.oscillation, ABSENT, band=(-0.01, 0.01), published="none"),
            check("Peak", cut.peak, band=(0.82, 0.835)),
        ],
        note="The peak stays above 2/3, because both cells follow the stimulus on and off.",
    )

    excited = xr.concat([control(data, w) for w in CONTROL_WEIGHTS if w > 0], "weight")
    yield Claim(
        "M7",
        "Synchrony needs the callosal connections to be inhibitory.",
        [
            check(
                "ρ at weights +0.5 and +2",
                excited.rho,
                ABSENT,
                band=(-0.02, 0.02),
                published="none",
            ),
            check("Oscillation", excited.oscillation, ABSENT, band=(-0.01, 0.01), published="none"),
            check("Peak", excited.peak, band=(0.94, 0.96)),
            check(
                "Share that meets the paper's criterion",
                meets_papers_criterion(excited),
                band=(0, 0.2),
            ),
        ],
        note="This holds only with ρ as the criterion. Both cells fire without pause, so ρ is 0 "
        "by convention, while the peak is higher than with inhibition and, rarely, lies at zero.",
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw, claims)

if __name__ == "__main__":
    SCRIPT.run()
