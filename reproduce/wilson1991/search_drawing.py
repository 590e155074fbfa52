"""The picture of the calibration's searches."""

from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

from cortisync.reproduce.harness import plots
from cortisync.reproduce.wilson1991.protocol import COHERENT, INCOHERENT, UNLOCKED, ZERO_LAG
from cortisync.reproduce.wilson1991.search import RANGES, margin, part

PAIRS = {
    "c": ("w_input", "w_horizontal"),
    "d": ("w_P_FB", "w_FB_P"),
    "e": ("w_input_FF", "w_FF_P"),
    "f": ("w_P_FF", "w_FF_P"),
}
LOOKS: dict[str, dict[str, Any]] = {
    "tried": {"marker": ".", "color": plots.GREY, "markersize": 3},
    "meets the targets": {"marker": "o", "color": plots.GREEN, "markersize": 2.5},
    "fit, measured again": {"marker": "D", "color": plots.BLUE, "markersize": 3.5},
    "default": {"marker": "*", "color": plots.ORANGE, "markersize": 10, "mec": plots.INK},
    "best point": {"marker": "o", "color": plots.RED, "markersize": 4},
    "the same, measured again": {"marker": "o", "color": plots.RED, "mfc": "none", "markersize": 6},
}


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(6.8)
    panels = figure.subplot_mosaic("aabb;cdef;gghh", height_ratios=[1.3, 1, 1.3])
    wide, narrow = part(data, "wide"), part(data, "narrow")
    lesion = xr.concat([wide, narrow], "point", data_vars="all")
    lesion["point"] = np.arange(lesion.sizes["point"])
    met = lesion.isel(point=(margin(lesion) > 0).values)
    groups = dict(zip(LOOKS, (lesion, met, data, data.isel(fit=0)), strict=False))

    for kind in ("tried", "meets the targets"):
        _mark(panels["a"], kind, groups[kind].point, groups[kind].loss)
    plots.guide(panels["a"], x=wide.sizes["point"] - 0.5)
    panels["a"].set(
        title="The wide search, then the narrow one",
        xlabel="Point",
        ylabel="Distance from the aims",
    )
    panels["a"].set_yscale("symlog", linthresh=0.01)
    panels["a"].set_ylim(bottom=0)
    for kind, points in groups.items():
        _mark(panels["b"], kind, points.coherence, points.cut_coherence)
        for panel, (x, y) in PAIRS.items():
            _mark(panels[panel], kind, points[x] * 1e9, points[y] * 1e9)
    _aim(panels["b"], (COHERENT, 1), (0, INCOHERENT))
    panels["b"].set(title="The lesion", xlabel="|ρ|, intact", ylabel="|ρ|, cut at 1 mm")
    for panel, names in PAIRS.items():
        for axis, name in zip("xy", names, strict=True):
            limits = np.asarray(RANGES[name]) * 1e9 * [0.9, 1.1]
            panels[panel].set(**{f"{axis}scale": "log", f"{axis}lim": limits})
            panels[panel].set(**{f"{axis}label": f"{name} (nS)"})
            ends = np.round(np.asarray(RANGES[name]) * 1e9, 6)
            getattr(panels[panel], f"set_{axis}ticks")(ends, [f"{end:g}" for end in ends])
        panels[panel].tick_params(which="minor", labelbottom=False, labelleft=False)

    _further(panels["g"], part(data, "W17"), ["coherence"], "locking", 1)
    _aim(panels["g"], (COHERENT, 1), (0, UNLOCKED))
    panels["g"].set(title="Search for W17", xlabel="|ρ|", ylabel="Locking of single trials")
    _further(panels["h"], part(data, "W14"), ["strong_coherence", "slow_coherence"], "growth", 1000)
    _aim(panels["h"], (COHERENT, 1), (ZERO_LAG, 15))
    panels["h"].set(
        title="Search for W14",
        xlabel="The lower |ρ| of the two velocities",
        ylabel="Growth of the lag (ms)",
    )
    plots.letter(panels.values())
    key = {line.get_label(): line for axes in panels.values() for line in axes.lines}
    figure.legend([key[kind] for kind in LOOKS], LOOKS, loc="outside lower center", ncols=3)
    return figure


def _further(axes: Axes, table: xr.Dataset, coherences: list[str], y: str, scale: float) -> None:
    """A further search's points, and its best one on the search's networks and on fresh ones."""

    def place(points: xr.Dataset, prefix: str = "") -> tuple[Any, Any]:
        lowest = np.min([points[prefix + name] for name in coherences], axis=0)
        return lowest, points[prefix + y] * scale

    _mark(axes, "tried", *place(table))
    _mark(axes, "best point", *place(table.isel(point=int(table.best))))
    _mark(axes, "the same, measured again", *place(table, "fresh_"))


def _mark(axes: Axes, kind: str, x: Any, y: Any) -> None:
    axes.plot(x, y, linestyle="", label=kind, markeredgewidth=0.6, **LOOKS[kind])


def _aim(axes: Axes, x: tuple[float, float], y: tuple[float, float]) -> None:
    """Shade the corner of a panel in which the claim holds."""
    look: dict[str, Any] = {"color": plots.GREEN, "alpha": 0.15, "linewidth": 0, "zorder": 0}
    axes.add_patch(Rectangle((x[0], y[0]), x[1] - x[0], y[1] - y[0], **look))
    axes.set_xlim(0, 0.8)
