"""Figure 7: the field answers a change of input within milliseconds.

Chapman, Wright & Bourke (2002), Journal of Mathematical Biology 45, 57–78, section 4.2.4.

Two runs get the same noise, except for 100 steps in which one has its Fourier phases randomised.
The curve is the absolute difference between their standardised first principal components, as a
mean over 25 pairs. It counts as large above the threshold, which is its mean over the 10,000 steps
before the change plus its largest deviation in that time.
"""

from dataclasses import replace
from functools import partial

import numpy as np
import xarray as xr
from brian2 import ms, second
from matplotlib.figure import Figure

from cortisync import analysis
from cortisync.models import simulate
from cortisync.models.chapman2002 import PhysiologicalLattice
from cortisync.reproduce.chapman2002 import PAPER, protocol
from cortisync.reproduce.chapman2002.measures import STEP, modes_of, settled_field
from cortisync.reproduce.harness import Script, over, plots, seeds

PAIRS = 25
CHANGE, CHANGED_FOR, DURATION = 1.5 * second, 10 * ms, 2.5 * second
BASELINE, SHOWN_AFTER = 10_000, 5_000  # Steps of 0.1 ms


def difference(lattice: PhysiologicalLattice, copies: np.ndarray, seed: int) -> xr.DataArray:
    """Between the first three components of two runs, in the whole lattice and in two sections."""
    rng = np.random.default_rng(seed)
    start, stop, steps = (
        round(float(t / lattice.dt)) for t in (CHANGE, CHANGE + CHANGED_FOR, DURATION)
    )
    normal = rng.normal(0, lattice.noise, (steps, len(lattice.sites)))
    aberrant = normal.copy()
    aberrant[start:stop] = analysis.phase_surrogate(normal[start:stop], rng, dt=lattice.dt)

    nodes, sections = np.flatnonzero(copies), protocol.sections(lattice)
    model = protocol.sampled(lattice, every=STEP, noise=0, duration=DURATION, record_cells=nodes)
    runs = (simulate(replace(model, signal=signal), seed) for signal in (normal, aberrant))
    fields = [settled_field(run) * np.sqrt(copies[nodes]) for run in runs]

    def within(part: str) -> xr.DataArray:
        one, other = (modes_of(field[:, sections[part][nodes]], count=3) for field in fields)
        x, y = one.component, analysis.align_modes(other, one).component
        return abs(x / x.std("time") - y / y.std("time"))

    return over("part", sections, within)


def experiment(lattice: PhysiologicalLattice, seed: int) -> xr.Dataset:
    copies = protocol.copies(lattice, seed)  # A symmetric field needs only half its nodes.
    pairs = over("seed", seeds(seed, PAIRS), partial(difference, lattice, copies))
    mean = pairs.mean("seed", skipna=False).rename(time="step")
    mean["step"] = np.rint((mean.step.values - float(CHANGE)) / float(STEP)).astype(int)
    curve = mean.sel(step=slice(-BASELINE, SHOWN_AFTER))
    before = curve.sel(step=slice(-1))
    threshold = before.mean("step") + abs(before - before.mean("step")).max("step")
    onset = curve.step.where((curve > threshold) & (curve.step >= 0)).min("step")
    return xr.Dataset({"difference": curve, "threshold": threshold, "onset": onset})


def draw(data: xr.Dataset) -> Figure:
    data = data.sel(part="whole", mode=1)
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


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
