"""How each model's synchrony depends on the delay.

For four models, the conduction delay between two sites is swept, and the same correlogram gives
the lag and height of the main peak nearest to zero. Points are five seeds, lines their medians,
and the grey band is the range of the uncoupled control. Wells's columns have no conduction
delays, so the last row shows how much spread in input timing is left in the spikes of the input
kernel, with and without the linking field.
"""

import numpy as np
import xarray as xr
from brian2 import Quantity, ms
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from scipy.signal import find_peaks

from cortisync.analysis import correlogram, smooth
from cortisync.models.wells2006 import Chain
from cortisync.reproduce.comparison import PAPER, sites
from cortisync.reproduce.harness import Script, over, plots, seeds
from cortisync.reproduce.wells2006.measures import Neurons
from cortisync.reproduce.wells2006.protocol import run_many

SEEDS = 5
DELAYS = [1, 2, 4, 7, 10, 14, 20]  # ms
MAX_LAG = 30 * ms
#: Each model's sites, and the delay in ms that its paper has between them.
MODELS = {
    "Chapman": (sites.lattice_nodes, 0.6),
    "Li": (sites.column_fields, 0.24),
    "Wilson": (sites.sheet_sites, 7.1),
    "Mougeot": (sites.hemisphere_cells, 9),
}
#: Each of Wells's columns, and an input period in ms within its passband.
COLUMNS = {"highpass": 25, "bandpass": 45}
SPREADS = range(9)  # ms


def experiment(seed: int) -> xr.Dataset:
    realisations = seeds(seed, SEEDS)

    def sweep_delay(model: str) -> xr.Dataset:
        def at(delay: Quantity | None) -> xr.Dataset:
            return over("run", realisations, lambda each: synchrony(*MODELS[model][0](delay, each)))

        control = at(None)
        coupled = over("delay", DELAYS, lambda delay: at(delay * ms), "ms")
        return coupled.assign({f"control_{name}": control[name] for name in control})

    left = over("kind", COLUMNS, lambda kind: over("run", realisations, lambda s: linking(kind, s)))
    return over("model", MODELS, sweep_delay).assign(spread_left=left)


def synchrony(first: xr.DataArray, second: xr.DataArray) -> xr.Dataset:
    """The one analysis for all models: the correlation coefficient against lag, smoothed."""
    curve = correlogram(first, second, MAX_LAG)
    curve = smooth(curve.mean("trial") if "trial" in curve.dims else curve, 1 * ms)
    # A rhythm has a peak every cycle, so the lag is that of the main peak nearest to zero.
    peaks = curve[find_peaks(curve, height=float(curve.max()) / 2)[0]]
    lag, height = min(
        zip(abs(peaks.lag.values), peaks.values, strict=True), default=(np.nan, np.nan)
    )
    at_zero = float(curve.sel(lag=0))
    return xr.Dataset(
        {"lag": ((), 1000 * lag, {"units": "ms"}), "peak": height, "at_zero": at_zero}
    )


def linking(kind: str, seed: int) -> xr.DataArray:
    """The spread of L-IV's spikes when the four inputs are phase-locked but spread in time."""
    rng, period, gains = np.random.default_rng(seed), COLUMNS[kind], (Chain().V_l, 0)
    volleys = np.arange(period, 1000 - period, period)
    offsets = [rng.permutation([0, each, *rng.integers(0, each + 1, 2)]) for each in SPREADS]
    inputs = [np.add.outer(each, volleys) for each in offsets]
    columns = [Chain(kind=kind, columns=1, V_l=gain) for gain in gains]
    left = [[spike_spread(N, volleys) for N in run_many(each, inputs, seed)] for each in columns]
    coords = {"spread": ("spread", list(SPREADS), {"units": "ms"}), "V_l": list(gains)}
    return xr.DataArray(np.transpose(left), coords, tuple(coords), attrs={"units": "ms"})


def spike_spread(N: Neurons, volleys: np.ndarray) -> float:
    """From the first of N1 to N4 to answer a volley to the last, averaged where all four do."""
    spreads = []
    for start in volleys:
        answers = [N[n][(N[n] > start) & (N[n] <= start + max(SPREADS) + 2)] for n in (1, 2, 3, 4)]
        if all(map(len, answers)):
            spreads.append(np.ptp([times[0] for times in answers]))
    return float(np.mean(spreads)) if spreads else np.nan


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(5.8)
    top, bottom = figure.subfigures(2, height_ratios=[1.75, 1], squeeze=False).flat
    grid = top.subplots(2, len(MODELS), sharex=True, sharey="row")
    for (lag, strength), (model, (_, published)) in zip(grid.T, MODELS.items(), strict=True):
        own = data.sel(model=model)
        lag.plot([0, 20], [0, 20], "--", color=plots.GREY, linewidth=0.6, label="lag = delay")
        scatter(lag, own.lag, "delay", plots.BLUE)
        scatter(strength, own.peak, "delay", plots.BLUE, "at the peak")
        scatter(strength, own.at_zero, "delay", plots.RED, "at lag zero")
        control = np.concatenate([own.control_at_zero, own.control_peak])
        strength.axhspan(
            np.nanmin(control),
            np.nanmax(control),
            color=plots.CONTROL,
            alpha=0.3,
            linewidth=0,
            label="uncoupled",
        )
        plots.guide(lag, x=published, label="the paper's delay")
        plots.guide(strength, x=published)
        lag.set_title(model)
        strength.set_xlabel("Delay (ms)")
    grid[0, 0].set(ylabel="|Lag| of the peak (ms)", ylim=(-1, 31))
    grid[1, 0].set(ylabel="Correlation", ylim=(-0.75, 1.05))
    grid[0, -1].legend(loc="upper right", frameon=True, edgecolor="none", framealpha=1)
    grid[1, -1].legend(loc="lower right", frameon=True, edgecolor="none", framealpha=1)

    pair = bottom.subplots(1, 2, sharey=True)
    for axes, (kind, period) in zip(pair, COLUMNS.items(), strict=True):
        left = data.spread_left.sel(kind=kind)
        scatter(axes, left.isel(V_l=1), "spread", plots.CONTROL, "without linking")
        scatter(axes, left.isel(V_l=0), "spread", plots.GREEN, "with linking")
        axes.set(title=f"Wells, {kind} column at {period} ms", xlabel="Spread of the input (ms)")
    pair[0].set_ylabel("Spread of L-IV's spikes (ms)")
    pair[0].legend(loc="upper left")
    plots.letter([*grid[0], *pair])
    return figure


def scatter(axes: Axes, values: xr.DataArray, x: str, color: str, label: str = "") -> None:
    axes.plot(values[x], values.transpose(x, "run"), ".", color=color, markersize=2.5, alpha=0.5)
    axes.plot(values[x], values.median("run"), color=color, label=label)


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
