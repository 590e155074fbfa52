"""Figure 7: the field answers a change of input within milliseconds.

Two runs get the same noise, except for 100 steps in which one has its Fourier phases randomised.
The curve is the absolute difference between their standardised first principal components, as a
mean over 25 pairs. It counts as large above the threshold, which is its mean over the 10,000 steps
before the change plus its largest deviation in that time.
"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from cortisync.analysis import align_modes, phase_surrogate
from cortisync.reproduce.chapman2002 import PAPER
from cortisync.reproduce.chapman2002.protocol import EVERY_STEP, STEP, field, modes_of
from cortisync.reproduce.harness import Claim, Script, below, between, check, over, plots, seeds

PAIRS = 25
CHANGED = slice(15_000, 15_100)
BASELINE, SHOWN_AFTER = 10_000, 1_000  # steps


def first_mode(signal: np.ndarray, seed: int) -> xr.Dataset:
    """The first mode of a run with `signal` as its only input.

    The field is symmetric about the sites' row, 10. Recording the upper half and letting rows 1 to
    9 count twice gives the same component at half the cost.
    """
    model = replace(EVERY_STEP, noise=0, signal=signal, record_cells=range(11 * 20))
    half = field(model, seed)
    return modes_of(half * np.sqrt(xr.where(half.row % 10 == 0, 1, 2)), count=1)


def difference(seed: int) -> xr.DataArray:
    rng = np.random.default_rng(seed)
    normal = rng.normal(0, EVERY_STEP.noise, (EVERY_STEP.steps("duration"), 2))
    aberrant = normal.copy()
    aberrant[CHANGED] = phase_surrogate(normal[CHANGED], rng, dt=STEP)

    first, second = first_mode(normal, seed), first_mode(aberrant, seed)
    x, y = (modes.component.sel(mode=1, drop=True) for modes in (first, align_modes(second, first)))
    return abs(x / x.std() - y / y.std())


def experiment(seed: int) -> xr.Dataset:
    mean = over("seed", seeds(seed, PAIRS), difference).mean("seed", skipna=False)
    step = np.rint(mean.time.values / float(STEP)).astype(int) - CHANGED.start
    curve = xr.DataArray(mean.values, {"step": step}).sel(step=slice(-BASELINE, SHOWN_AFTER))
    before = curve.sel(step=slice(-1))
    threshold = before.mean() + abs(before - before.mean()).max()
    large = curve.step[(curve > threshold) & (curve.step >= 0)]
    onset = float(large[0]) if large.size else np.nan
    return xr.Dataset({"difference": curve, "threshold": threshold, "onset": onset})


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(2.8)
    close, whole = panels = figure.subplots(1, 2)
    for axes, steps in zip(panels, (slice(-40, 60), slice(-200, SHOWN_AFTER)), strict=True):
        shown = data.difference.sel(step=steps)
        axes.plot(shown.step, shown, label="difference")
        axes.axhline(float(data.threshold), color=plots.RED, linewidth=0.8, label="threshold")
        axes.axvline(0, color=plots.INK, linewidth=0.8, label="input changes")
        plots.guide(axes, x=40, color=plots.INK, linewidth=0.8, label="40 steps later")
        axes.set(xlim=(steps.start, steps.stop), ylim=(0, None))
        axes.set(xlabel="Steps of 0.1 ms since the change", ylabel="Absolute difference (SD)")
    close.set_title(f"The difference is large after {float(data.onset):.0f} steps")
    whole.set_title("The whole response")
    close.legend(loc="upper left")
    plots.letter(panels)
    return figure


def claims(data: xr.Dataset) -> Iterator[Claim]:
    yield Claim(
        "C10",
        "The field registers a new input after about 25 to 30 steps: within a few milliseconds.",
        [
            check("Onset", data.onset, between(25, 30), band=(17, 46), unit="steps"),
            check(
                "The same in milliseconds",
                data.onset / 10,
                below(5),
                band=(1.7, 4.6),
                unit="ms",
                published="a few",
            ),
        ],
        note="Marginal: the onset of 25 pairs varies by about 3 steps around the paper's upper "
        "limit, so the first check holds for some seeds and not for others. The threshold is above "
        "zero only because each run has its own PCA.",
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw, claims)

if __name__ == "__main__":
    SCRIPT.run()
