"""Calibration: where s, r_RS, pulse_interval and iRR_contacts come from.

(a, b) The points tried for the alpha and beta rhythms of Figure 2 and the synchrony of Figure 5.
One search is drawn towards the printed values, and seven more hold s fixed to find fits far apart.
Six that also hold on fresh seeds are the fits. Fit 1, the default, is the nearest to print of those
that have the bursts of Figure 2c. (c) Four more searches ask for those bursts and the 40 Hz of
Figure 2d, which is the grey box. Dots are their points that have the alpha and beta rhythms, and
diamonds their best on fresh seeds. (d) Each fit's verdicts on the claims that were not fitted.
"""

from collections.abc import Iterable
from itertools import islice
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle
from matplotlib.ticker import LogLocator

from cortisync.models.li2005 import Columns
from cortisync.reproduce.harness import Script, Target, plots, verdicts_on
from cortisync.reproduce.li2005 import PAPER
from cortisync.reproduce.li2005.search import (
    PRINTED,
    Point,
    afresh,
    as_table,
    at,
    confirmed,
    distance,
    meets,
    search,
    values_at,
)
from cortisync.reproduce.li2005.targets import BURSTS, GAMMA, RHYTHMS, TARGETS

#: `drive` stands for pulse_interval. It is the mean input current over the cell's threshold.
RANGES = {
    "s": (0.2, 2.5),
    "r_RS": (0.001, 0.03),
    "drive": (0.6, 1.5),
    "iRR_contacts": (3, 6),
    "g_RR": (2, 8),
}
FIXED_S = (2.0, 1.4, 1.0, 0.7, 0.5, 0.35, 0.25)
BUDGET, BUDGET_AT_FIXED_S, FITS = 160, 48, 6
PULL = 0.02  # Towards print: a value off by a factor of e weighs as a miss by 14 % of a range.

#: The searches for Figures 2c and 2d: further targets, free values and budget.
PATTERN_SEARCHES = {
    "40 Hz": (GAMMA, ("s", "drive"), 32),
    "bursts": (BURSTS, ("r_RS", "drive"), 32),
    "both": (GAMMA + BURSTS, ("s", "r_RS", "drive"), 56),
    "both, with g_RR free": (GAMMA + BURSTS, ("s", "r_RS", "drive", "g_RR"), 88),
}
JUDGED = [f"li2005/fig{number}" for number in range(2, 7)]
VERDICT_COLORS = {"reproduced": plots.GREEN, "partly": plots.ORANGE, "not reproduced": plots.GREY}


def wanted(targets: Iterable[Target]) -> dict[str, Any]:
    return {target.name: target.wanted for target in targets}


def experiment(model: Columns, seed: int, *, jobs: int | None, scheduler: str | None) -> xr.Dataset:
    def look(s: Any, free: Iterable[str], targets: Any, pull: float, budget: int) -> xr.Dataset:
        ranges = {name: RANGES[name] for name in free if name != "s"}
        options = {"budget": budget, "jobs": jobs, "scheduler": scheduler}
        return search(model, s, ranges, targets, pull, seed, **options)

    free, targets = ("r_RS", "drive", "iRR_contacts"), wanted(TARGETS)
    tables = [look(s, free, targets, 0, BUDGET_AT_FIXED_S) for s in FIXED_S]
    tables.append(look(RANGES["s"], free, targets, PULL, BUDGET))
    tried = xr.concat(tables, "point")
    fits = list(islice(confirmed(model, tried, targets, seed), FITS))
    if not fits:
        raise ValueError("No point met the targets on its own seed and on fresh ones.")
    fits = [each | afresh(model, each, wanted(BURSTS + GAMMA), seed) for each in fits]
    fits.sort(key=lambda each: (not meets(each, wanted(BURSTS)), distance(each, PRINTED)))

    searched, answers = [tried.assign(search=xr.full_like(tried.s, "defaults", object))], []
    for name, (further, varied, budget) in PATTERN_SEARCHES.items():
        s, aims = RANGES["s"] if "s" in varied else PRINTED["s"], wanted(RHYTHMS + further)
        table = look(s, varied, aims, PULL, budget)
        searched.append(table.assign(search=xr.full_like(table.s, name, object)))
        answers.append(answer(model, table, aims, seed))

    models = [at(model, each) for each in fits]
    return xr.merge(
        [
            as_table(fits, "fit").drop_vars(["g_RR", "burst_frequency", "burst_amplitude"]),
            verdicts_on(JUDGED, models, seed, jobs, scheduler),
            prefixed("tried", xr.concat(searched, "point", data_vars="all")),
            prefixed("best", as_table(answers, "search")),
        ]
    ).assign_coords(search=list(PATTERN_SEARCHES))


def answer(model: Columns, table: xr.Dataset, targets: dict[str, Any], seed: int) -> Point:
    """The confirmed point that is nearest to print, or else the nearest miss, on fresh seeds."""
    hit = next(confirmed(model, table, targets, seed), None)
    point = hit or values_at(table.isel(point=table.loss.argmin("point")))
    judged = afresh(model, point, wanted(RHYTHMS + GAMMA + BURSTS), seed)
    return judged | {"met": meets(judged, targets)}


def prefixed(prefix: str, table: xr.Dataset) -> xr.Dataset:
    return table.rename({name: f"{prefix}_{name}" for name in table.data_vars})


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(5.6)
    panels = figure.subplot_mosaic("abc;ddd", height_ratios=[1.7, 1])
    region(panels["a"], data, "r_RS", r"$r_\mathrm{RS}$", 1)
    region(panels["b"], data, "pulse_interval", "Pulse interval (µs)", 1e6)
    panels["a"].set_title("Adaptation")
    panels["b"].set_title("Input")
    panels["a"].legend(loc="upper left", bbox_to_anchor=(0, -0.2), frameon=False)
    trade_off(panels["c"], data)
    verdict_grid(panels["d"], data.verdict)
    plots.letter(panels.values())
    return figure


def region(axes: Axes, data: xr.Dataset, name: str, label: str, scale: float) -> None:
    own = data.isel(point=data.tried_search.values == "defaults")
    s, values, met = own.tried_s, scale * own[f"tried_{name}"], own.tried_met.astype(bool)
    axes.plot(s, values, ".", color=plots.GREY, alpha=0.4, ms=2, label=f"{s.size} points tried")
    axes.plot(
        s[met], values[met], ".", color=plots.BLUE, label=f"{int(met.sum())} meet the targets"
    )
    axes.plot(PRINTED["s"], scale * float(PRINTED[name]), "*", color=plots.RED, label="Printed")
    box = {"boxstyle": "circle,pad=0.1", "facecolor": "white", "linewidth": 0.6}
    for number, place in enumerate(zip(data.s, scale * data[name], strict=True), start=1):
        axes.annotate(str(number), place, ha="center", va="center", size=6.5, bbox=box)
    axes.set(xscale="log", yscale="log", xlabel="s", ylabel=label)
    axes.set_xticks([0.25, 0.5, 1, 2], ["0.25", "0.5", "1", "2"])
    axes.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
    axes.yaxis.set_major_formatter("{x:g}")
    axes.tick_params(which="minor", labelbottom=False, labelleft=False)


def trade_off(axes: Axes, data: xr.Dataset) -> None:
    has_rhythms = np.all(
        [
            (data[f"tried_{name}"] >= float(low)) & (data[f"tried_{name}"] <= float(high or np.inf))
            for name, (low, high) in wanted(RHYTHMS).items()
        ],
        axis=0,
    )
    colors = plots.PINK, plots.SKY, plots.ORANGE, plots.GREEN
    for name, color in zip(data.search.values, colors, strict=True):
        own = data.isel(point=has_rhythms & (data.tried_search.values == name)).sel(search=name)
        axes.plot(own.tried_gamma_frequency, own.tried_burst_hyperactive, ".", color=color, ms=3)
        label = f"{name}: {'met' if own.best_met else 'nearest miss'}"
        best = own.best_gamma_frequency, own.best_burst_hyperactive
        axes.plot(*best, "D", color=color, markeredgecolor=plots.INK, ms=5, label=label)
    aims = wanted(GAMMA + BURSTS)
    (left, right), (low, high) = map(float, aims["gamma_frequency"]), aims["burst_hyperactive"]
    axes.add_patch(Rectangle((left, low), right - left, high - low, color=plots.GREY, alpha=0.3))
    axes.set(xlabel="Frequency of Figure 2d (Hz)", ylabel="Hyperactive share of Figure 2c")
    axes.set_title("Bursts against 40 Hz")
    axes.legend(loc="upper left", bbox_to_anchor=(-0.2, -0.2), frameon=False)


def verdict_grid(axes: Axes, verdict: xr.DataArray) -> None:
    verdict = verdict.sel(claim=sorted(verdict.claim.values, key=lambda id: int(id[1:])))
    kinds = np.select([verdict == each for each in VERDICT_COLORS], range(3), np.nan)
    colors = ListedColormap(list(VERDICT_COLORS.values()))
    axes.pcolormesh(kinds, cmap=colors, vmin=0, vmax=2, edgecolors="white")
    axes.set_xticks(np.arange(kinds.shape[1]) + 0.5, verdict.claim.values)
    axes.set_yticks(np.arange(len(kinds)) + 0.5, [f"Fit {n + 1}" for n in range(len(kinds))])
    axes.invert_yaxis()
    axes.set_title("Claims that were not fitted")
    key = [Patch(color=color, label=name) for name, color in VERDICT_COLORS.items()]
    axes.legend(handles=key, loc="lower right", bbox_to_anchor=(1, 1), ncols=3, borderaxespad=0)


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw)

if __name__ == "__main__":
    SCRIPT.run()
