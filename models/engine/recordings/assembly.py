"""Assemble a run's arrays into a recording."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from .plan import Layout

Arrays = Mapping[str, np.ndarray]
Parts = list[dict[str, Any]]


def make_recording(layout: Layout, arrays: Arrays) -> xr.Dataset:
    """The dataset that `layout` plans, filled from the arrays that the run wrote."""
    labels = {
        name: ("cell", label["values"], {"units": label["units"]})
        for name, label in layout.cell_labels.items()
    }
    cells = np.arange(len(layout.cell_labels["population"]["values"]))
    recording = xr.Dataset(
        coords={"cell": _axis("cell", cells), **labels}, attrs=dict(layout.attrs)
    )
    if layout.trials:
        recording.coords["trial"] = _axis("trial", np.arange(int(layout.trials[0])))

    traces = {name: _trace(layout, parts, arrays) for name, parts in layout.traces.items()}
    finals = {name: _join(parts, arrays, ()) for name, parts in layout.finals.items()}
    variables = traces | finals
    traced = {tuple(each["cell"].values) for each in variables.values() if "cell" in each.dims}
    if len(traced) == 1 and "spike" not in layout.spikes:
        recording = recording.sel(cell=list(traced.pop()))

    for name, parts in layout.spikes.items():
        recording.update(_spikes(layout, name, parts, arrays))
    for name, variable in variables.items():
        # A variable with other cells or times than the rest gets an axis of its own.
        own = {
            axis: f"{name}_{axis}"
            for axis, index in variable.indexes.items()
            if axis in recording.indexes and not index.equals(recording.indexes[axis])
        }
        recording[name] = variable.rename(own)
    return recording


def _axis(name: str, values: np.ndarray, units: str = "1") -> xr.Variable:
    return xr.Variable(name, values, {"units": units})


def _spikes(layout: Layout, name: str, parts: Parts, arrays: Arrays) -> dict[str, xr.Variable]:
    times = np.concatenate([arrays[part["time"]] for part in parts])
    cells = np.concatenate([arrays[part["index"]] + part["first"] for part in parts])
    if len(parts) > 1:
        order = np.lexsort((cells, times))
        times, cells = times[order], cells[order]
    spikes = {f"{name}_time": _axis(name, times, "s"), f"{name}_cell": _axis(name, cells)}
    if layout.trials:
        # Whole steps, because a remainder of floats would put spikes in the wrong trial.
        dt = layout.attrs["dt"]
        trials, steps = np.divmod(np.rint(times / dt).astype(int), round(layout.trials[1] / dt))
        spikes[f"{name}_time"] = _axis(name, steps * dt, "s")
        spikes[f"{name}_trial"] = _axis(name, trials.astype(np.int32))
        within = steps < round(layout.attrs["duration"] / dt)
        return {key: variable[within] for key, variable in spikes.items()}
    return spikes


def _trace(layout: Layout, parts: Parts, arrays: Arrays) -> xr.DataArray:
    trace = _join(parts, arrays, ("time",))
    every = parts[0]["every"]
    if layout.trials:
        values = trace.values.reshape(int(layout.trials[0]), -1, *trace.shape[1:])
        samples = int(np.ceil(layout.attrs["duration"] / every - 1e-6))
        trace = xr.DataArray(
            values[:, :samples], trace.coords, ("trial", *trace.dims), attrs=trace.attrs
        )
    return trace.assign_coords(time=_axis("time", np.arange(trace.sizes["time"]) * every, "s"))


def _join(parts: Parts, arrays: Arrays, leading: tuple[str, ...]) -> xr.DataArray:
    """The parts of one variable side by side, in the order of their elements."""
    first = parts[0]
    attrs = {"units": first["units"]}
    if first["indices"] is None:
        values = arrays[first["values"]] + first.get("first", 0)
        dims = (*leading, first["over"]) if first["over"] else leading
        return xr.DataArray(values if dims else values[0], dims=dims, attrs=attrs)
    parts = sorted(parts, key=lambda part: part["indices"][0])
    blocks = [arrays[part["values"]] for part in parts]
    indices = np.concatenate([part["indices"] for part in parts])
    return xr.DataArray(
        np.concatenate(blocks, axis=-1) if len(blocks) > 1 else blocks[0],
        {first["over"]: _axis(first["over"], indices)},
        (*leading, first["over"]),
        attrs=attrs,
    )
