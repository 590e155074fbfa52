"""Figure 9: from a stable focus to a limit cycle.

The potential of the left driving site against its value 60 steps later, with a constant
Q_s = 0.8. The top row shows the whole run, which spirals in to the dot. The bottom row shows the
last second of 4 s. The values of Q_ns and of the lag are assumed.
"""

from collections.abc import Iterator

import numpy as np
import xarray as xr
from brian2 import second
from matplotlib.figure import Figure

from cortisync.analysis import crop, delay_embedding
from cortisync.models import DivergenceError, simulate
from cortisync.reproduce.chapman2002 import PAPER
from cortisync.reproduce.chapman2002.protocol import (
    FITTED_M,
    LEFT,
    STEP,
    frequency,
    persistence,
    steady,
    swing,
)
from cortisync.reproduce.harness import (
    Claim,
    Script,
    above,
    below,
    check,
    exactly,
    near,
    over,
    plots,
)

FOCI, CYCLES, UNSTABLE = [0, 10, 20], [30, 40, 50], 60
Q_S, LAG = 0.8, 60
DURATION = 4 * second
LAST_SECOND = (DURATION - 1 * second, DURATION)


def potential(Q_ns: float, seed: int) -> xr.DataArray:
    return simulate(steady(Q_ns, Q_S, duration=DURATION), seed).Ve.sel(cell=LEFT, drop=True)


def diverges(Q_ns: float, seed: int) -> bool:
    try:
        potential(Q_ns, seed)
    except DivergenceError:
        return True
    return False


def experiment(seed: int) -> xr.Dataset:
    Ve = over("Q_ns", FOCI + CYCLES, lambda Q_ns: potential(Q_ns, seed))
    return xr.Dataset({"Ve": Ve, "diverged": int(diverges(UNSTABLE, seed))})


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(4.7)
    panels = figure.subplots(2, 3)
    for axes, Q_ns in zip(panels.flat, FOCI + CYCLES, strict=True):
        trace = data.Ve.sel(Q_ns=Q_ns)
        later, now = delay_embedding(
            trace if Q_ns in FOCI else crop(trace, LAST_SECOND), LAG * STEP
        )
        axes.plot(now, later, linewidth=0.5 if Q_ns in FOCI else 0.8)
        if Q_ns in FOCI:
            axes.plot(now[-1], later[-1], "o", color=plots.RED, ms=2.5)
        axes.set(title=f"$Q_{{ns}}$ = {Q_ns}", xlabel="$V_e(n)$ (vu)", box_aspect=1, xmargin=0.05)
        axes.set_ylabel(f"$V_e(n + {LAG})$ (vu)")
    figure.align_ylabels()
    plots.letter(panels.flat)
    return figure


def claims(data: xr.Dataset) -> Iterator[Claim]:
    late = crop(data.Ve, LAST_SECOND)
    cycles = late.sel(Q_ns=CYCLES)
    recorded = {30: (9.11, 40.0), 40: (15.67, 41.9), 50: (26.8, 43.6)}  # swing, frequency
    yield Claim(
        "C13",
        "As Q_ns rises, a stable focus gives way to a limit cycle and then to instability.",
        [
            check(
                "Largest final swing, Q_ns up to 20",
                swing(late.sel(Q_ns=FOCI)),
                below(0.01),
                band=(0, 1e-5),
                unit="vu",
                published="a stable focus",
                summary=np.max,
            ),
            check(
                "Lowest swing of the last half second over that of the one before, Q_ns from 30",
                persistence(cycles),
                near(1),
                band=(0.98, 1.02),
                published="a periodic orbit",
                summary=np.min,
            ),
            *(
                check(
                    f"Swing at Q_ns = {Q_ns}",
                    swing(cycles.sel(Q_ns=Q_ns)),
                    above(1),
                    band=(0.98 * size, 1.02 * size),
                    unit="vu",
                    published="a periodic orbit",
                )
                for Q_ns, (size, _) in recorded.items()
            ),
            *(
                check(
                    f"Frequency at Q_ns = {Q_ns}",
                    frequency(cycles.sel(Q_ns=Q_ns)),
                    band=(rate - 0.3, rate + 0.3),
                    unit="Hz",
                )
                for Q_ns, (_, rate) in recorded.items()
            ),
            check(
                f"Diverges at Q_ns = {UNSTABLE}",
                data.diverged,
                exactly(1),
                band=1,
                published="unstable",
            ),
        ],
        calibrated=True,
        note=f"{FITTED_M} At Q_ns = 50 the start overshoots to hundreds of vu before it settles.",
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw, claims)

if __name__ == "__main__":
    SCRIPT.run()
