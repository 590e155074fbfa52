"""The pictures of where claims hold: a map or curve for each, and claims against parameters."""

import math
import textwrap
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from cortisync.analysis.base.wording import counted
from cortisync.analysis.plot.canvas import label, readable

from . import plots

SHARE = "Share of seeds reproduced"
COLORS = LinearSegmentedColormap.from_list("", ["#f3e3d3", "#8fc7b0", "#00694c"]).with_extremes(
    bad="white"
)
OWN: dict[str, Any] = {
    "marker": "*",
    "color": plots.ORANGE,
    "mec": plots.INK,
    "mew": 0.5,
    "ms": 10,
    "ls": "",
}
FAILED: dict[str, Any] = {"marker": "x", "color": plots.RED, "ms": 4, "ls": ""}


def draw(table: xr.Dataset) -> Figure:
    """The picture of what `claim_map` gave for one or two parameters, or of `sensitivity`."""
    return _sensitivity(table) if "value" in table.coords else _maps(table)


def _maps(table: xr.Dataset) -> Figure:
    names = [str(dim) for dim in table.reproduced.dims if dim != "claim"]
    table = table.sortby([name for name in names if table[name].dtype.kind in "if"] or "seed")
    count = table.sizes["claim"]
    columns = 2 if count == 4 else min(count, 3)
    rows = math.ceil(count / columns)
    figure = plots.new_figure(0.8 + (2.05 if columns > 1 else 3) * rows)
    for number in range(count):
        axes, claim = figure.add_subplot(rows, columns, number + 1), table.isel(claim=number)
        failed = (claim.verdict == "").any("seed").values
        own = [_own_place(table[name]) for name in names]
        if len(names) == 1:
            axes.plot(claim.reproduced.values, "o-", color=plots.GREEN)
            axes.plot(np.flatnonzero(failed), np.full(failed.sum(), -0.1), **FAILED)
            axes.plot(own, [1.13], **OWN)
            axes.set(ylim=(-0.2, 1.25), yticks=[0, 0.5, 1], ylabel="Share of seeds")
        else:
            image = _shares(axes, claim.reproduced.values.T, failed.T)
            axes.plot(*own, **OWN)
        for axis, name in zip((axes.xaxis, axes.yaxis), names, strict=False):
            _name_values(axis, table[name])
        flag = " (calibrated)" if claim.calibrated else ""
        title = f"{claim.claim.item()}{flag}: {claim.statement.item()}"
        title = textwrap.fill(title, 110 // columns, max_lines=3, placeholder=" …")
        axes.set_title(title, size=7, parse_math=False)
    if len(names) == 2:
        figure.colorbar(image, ax=figure.axes, label=SHARE, shrink=min(1, 1.4 / rows), aspect=25)
    _key(
        figure,
        table,
        "The value of the variant" if table.attrs["variant"] else "The model's own value",
    )
    return figure


def _sensitivity(table: xr.Dataset) -> Figure:
    """A row for each claim, and for each parameter a block with a column for each factor."""
    claims, names = table.claim.values, table.parameter.values
    across = min(len(names), 9)
    rows = math.ceil(len(names) / across)
    figure = plots.new_figure(0.6 + rows * (1.2 + 0.14 * len(claims)))
    marked = [
        f"{id} (calibrated)" if flag else id
        for id, flag in zip(claims, table.calibrated.values, strict=True)
    ]
    for number, name in enumerate(names):
        axes, own = figure.add_subplot(rows, across, number + 1), table.sel(parameter=name)
        image = _shares(axes, own.reproduced.values, (own.verdict == "").any("seed").values)
        axes.set_xticks(
            range(own.sizes["factor"]),
            [textwrap.shorten(v, 14, placeholder="…") for v in own.value.values],
            rotation=90,
            size=6.5,
        )
        axes.set_yticks(
            range(len(claims)),
            marked if number % across == 0 else [""] * len(claims),
            size=6.5,
            parse_math=False,
        )
        axes.set_title(
            name.replace("_", "_\n") if len(name) * across > 90 else name,
            size=7,
            loc="center",
            parse_math=False,
        )
        axes.invert_yaxis()
    figure.colorbar(
        image, ax=figure.axes, label=SHARE, shrink=min(1, 22 / len(claims) / rows), aspect=30
    )
    _key(figure, table, "")
    return figure


def _shares(axes: Axes, shares: np.ndarray, failed: np.ndarray) -> Any:
    edges = [np.arange(size + 1) - 0.5 for size in shares.shape[::-1]]
    image = axes.pcolormesh(*edges, shares, cmap=COLORS, vmin=0, vmax=1, edgecolors="white", lw=0.5)
    axes.plot(*np.nonzero(failed)[::-1], **FAILED)
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0)
    return image


def _own_place(values: xr.DataArray) -> float:
    """Where the model's own value lies among values at equal distances, or NaN if beyond them."""
    own = values.attrs["own"]
    if isinstance(own, str):
        texts = [str(each) for each in values.values]
        return texts.index(own) if own in texts else np.nan
    own = next((each for each in values.values if np.isclose(each, own, 1e-9, 0)), own)
    return float(np.interp(own, values, range(values.size), np.nan, np.nan))


def _name_values(axis: Axis, values: xr.DataArray) -> None:
    texts, name = [str(each) for each in values.values], str(values.name)
    own = values.attrs["own"]
    if values.dtype.kind in "if":
        scaled, units = readable(values)
        texts, name = [f"{each:g}".replace("-", "−") for each in scaled.values], label(name, units)
        own = (
            own
            if isinstance(own, str)
            else f"{own * float(abs(scaled).max() / (abs(values).max() or 1)):g}"
        )
    if np.isnan(_own_place(values)):
        name += f"; the model has {own}"
    every = math.ceil(len(texts) / 7)
    axis.set_ticks(range(0, len(texts), every), texts[::every], parse_math=False)
    if axis.axis_name == "x" and sum(map(len, texts[::every])) > 24:  # type: ignore[attr-defined]
        axis.set_tick_params(labelrotation=30)
    axis.set_label_text(name)


def _key(figure: Figure, table: xr.Dataset, own: str) -> None:
    entries = {own: OWN} if own else {}
    if (table.verdict == "").any():
        entries["Diverged, or could not be run"] = FAILED
    seeds = table.sizes["seed"]
    figure.suptitle(f"Where the claims hold, with {counted(seeds, 'seed')} at each point")
    if entries:
        handles = [Line2D([], [], **look) for look in entries.values()]
        figure.legend(handles, entries, loc="outside lower center", ncols=2)
