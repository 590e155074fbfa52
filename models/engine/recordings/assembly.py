"""Assemble a run's arrays into a recording. The plan of an earlier release has fewer keys."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import xarray as xr

from ..definition import STATE_MARK, STATE_VERSION
from .plan import Layout, Part

Arrays = Mapping[str, np.ndarray]


class _Labelled(NamedTuple):
    """An array with its axes, each of which has its labels or None. Faster than a DataArray."""

    values: np.ndarray
    axes: dict[str, np.ndarray | None]
    units: str


def make_recording(layout: Layout, arrays: Arrays) -> xr.Dataset:
    """The dataset that `layout` plans, filled from the arrays that the run wrote."""
    start = float(arrays["start"][0]) if "start" in arrays else 0.0
    attrs = dict(layout.attrs)
    if start and not layout.trials:
        attrs["duration"] -= layout.earlier
    if layout.from_zero:
        arrays, start = _earlier_by(start, layout, arrays), 0.0
    traces = {name: _trace(layout, parts, arrays) for name, parts in layout.traces.items()}
    finals = {name: _final(parts, arrays) for name, parts in layout.finals.items()}
    variables = traces | finals

    cells = np.arange(len(layout.cell_labels["population"]["values"]))
    traced = [np.asarray(each.axes["cell"]) for each in variables.values() if "cell" in each.axes]
    if (
        traced
        and "spike" not in layout.spikes
        and all(np.array_equal(traced[0], each) for each in traced)
    ):
        cells = traced[0]
    coords = {"cell": _variable("cell", cells)}
    for name, label in layout.cell_labels.items():
        coords[name] = _variable("cell", np.asarray(label["values"])[cells], label["units"])
    if layout.trials:
        first = round(start / layout.trials[1])
        coords["trial"] = _variable("trial", first + np.arange(int(layout.trials[0])))

    data: dict[str, xr.Variable] = {}
    for name, parts in layout.spikes.items():
        data |= _spikes(layout, name, parts, arrays)
    # The axis of all synapses has no labels. Some of them cannot share it.
    whole = {
        axis: np.arange(each.values.size)
        for each in finals.values()
        for axis, labels in each.axes.items()
        if labels is None
    }
    for name, variable in variables.items():
        dims = []
        for axis, labels in variable.axes.items():
            dim, usual = axis, coords[axis].values if axis in coords else whole.get(axis)
            if labels is not None and usual is not None and not np.array_equal(labels, usual):
                # A variable with other cells or times than the rest gets an axis of its own.
                dim = f"{name}_{axis}"
                while any(
                    dim in names for names in (coords, data, variables, whole, layout.spikes)
                ):
                    dim += "_"
            if labels is not None:
                coords[dim] = _variable(dim, labels, "s" if axis == "time" else "1")
            if axis == "cell" != dim:
                for key, label in layout.cell_labels.items():
                    own = np.asarray(label["values"])[labels]
                    coords.setdefault(f"{dim}_{key}", _variable(dim, own, label["units"]))
            dims.append(dim)
        data[name] = xr.Variable(dims, variable.values, {"units": variable.units})
    if "state" in arrays:
        name = "end_state"
        while name in data or name in coords:
            name += "_"
        marks = {"units": "1", STATE_MARK: STATE_VERSION}
        data[name] = xr.Variable(f"{name}_byte", arrays["state"], marks)
    if start and not layout.trials:
        attrs["start"] = start
    return xr.Dataset(data, coords, attrs)


def _earlier_by(start: float, layout: Layout, arrays: Arrays) -> Arrays:
    """The arrays with `start` taken off all times, so that whole steps stay exactly that."""
    moved, dt = dict(arrays), layout.attrs["dt"]
    for parts in (*layout.spikes.values(), *layout.traces.values()):
        for part in parts:
            name, step = part.get("time") or part["times"], part.get("every") or dt
            times = arrays[name] - start
            on_grid = np.rint(times / step).astype(int) * step
            moved[name] = np.where(abs(times - on_grid) < 1e-6 * step, on_grid, times)
    return moved


def _variable(dim: str, values: np.ndarray, units: str = "1") -> xr.Variable:
    return xr.Variable(dim, values, {"units": units})


def _renumbered(indices: np.ndarray, part: Part) -> np.ndarray:
    if "numbers" in part:
        return np.asarray(part["numbers"], indices.dtype)[indices]
    return indices + part["first"]


def _spikes(layout: Layout, name: str, parts: list[Part], arrays: Arrays) -> dict[str, xr.Variable]:
    times = np.concatenate([arrays[part["time"]] for part in parts])
    cells = np.concatenate([_renumbered(arrays[part["index"]], part) for part in parts])
    if len(parts) > 1:
        order = np.lexsort((cells, times))
        times, cells = times[order], cells[order]
    spikes = {f"{name}_time": _variable(name, times, "s"), f"{name}_cell": _variable(name, cells)}
    for key, each in parts[0].get("variables", {}).items():
        spikes[key] = _variable(name, arrays[each["values"]], each["units"])
    if layout.trials:
        # Whole steps, because a remainder of floats would put spikes in the wrong trial.
        dt = layout.attrs["dt"]
        trials, steps = np.divmod(np.rint(times / dt).astype(int), round(layout.trials[1] / dt))
        spikes[f"{name}_time"] = _variable(name, steps * dt, "s")
        spikes[f"{name}_trial"] = _variable(name, trials.astype(np.int32))
        within = steps < round(layout.attrs["duration"] / dt)
        return {key: variable[within] for key, variable in spikes.items()}
    return spikes


def _trace(layout: Layout, parts: list[Part], arrays: Arrays) -> _Labelled:
    first, blocks = parts[0], [arrays[part["values"]] for part in parts]
    if "times" in first:
        times, blocks = _on_common_times(parts, blocks, arrays)
    else:
        times = np.arange(len(blocks[0])) * first["every"]
    values, axes, units = _side_by_side(parts, blocks)
    if not layout.trials:
        return _Labelled(values, {"time": times, **axes}, units)
    samples = int(np.ceil(layout.attrs["duration"] / first["every"] - 1e-6))
    values = values.reshape(int(layout.trials[0]), -1, *values.shape[1:])[:, :samples]
    times = np.arange(values.shape[1]) * first["every"]
    return _Labelled(values, {"trial": None, "time": times, **axes}, units)


def _on_common_times(
    parts: list[Part], blocks: list[np.ndarray], arrays: Arrays
) -> tuple[np.ndarray, list[np.ndarray]]:
    """The times of all parts, and their blocks with NaN for when a monitor was switched off."""
    own = [arrays[part["times"]] for part in parts]
    times = (
        own[0]
        if all(np.array_equal(own[0], each) for each in own)
        else np.unique(np.concatenate(own))
    )
    filled = []
    for part, block, sampled in zip(parts, blocks, own, strict=True):
        if part["indices"] is not None and not 0 < len(sampled) == len(times):
            shape = (len(sampled), len(part["indices"]))
            filled.append(np.full((len(times), shape[1]), np.nan))
            filled[-1][np.searchsorted(times, sampled)] = block.reshape(shape)
        else:
            filled.append(block)
    return times, filled


def _final(parts: list[Part], arrays: Arrays) -> _Labelled:
    blocks = []
    for part in parts:
        values = arrays[part["values"]]
        if "through" in part:
            values = values[arrays[part["through"]]]
        if "first" in part:
            values = _renumbered(values, part)
        if "step" in part:  # Brian2 rounds a delay to whole steps.
            used = np.floor(values / part["step"] + 0.5) * part["step"]
            values = np.where(np.isclose(used, values, rtol=1e-9, atol=0), values, used)
        if part["over"] is None:
            values = values[0]
        elif part["indices"] is not None:
            start, size = part.get("start", 0), len(part["indices"])
            # One value stands for all in a variable that is linked to a single cell.
            values = values.repeat(size) if values.size == 1 else values[start : start + size]
        blocks.append(values)
    return _side_by_side(parts, blocks)


def _side_by_side(parts: list[Part], blocks: list[np.ndarray]) -> _Labelled:
    """The parts of one variable, in the order of their elements."""
    first = parts[0]
    if first["indices"] is None:
        return _Labelled(blocks[0], {first["over"]: None} if first["over"] else {}, first["units"])
    order = sorted(range(len(parts)), key=lambda n: parts[n]["indices"][0])
    values = np.concatenate([blocks[n] for n in order], axis=-1) if parts[1:] else blocks[0]
    indices = np.concatenate([parts[n]["indices"] for n in order])
    return _Labelled(values, {first["over"]: indices}, first["units"])
