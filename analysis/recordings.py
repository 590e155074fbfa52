"""The form of a recording, into which other people's data is put and from which measures take."""

from collections.abc import Mapping
from typing import Any

import numpy as np
import xarray as xr

from .grid import slack, spacing
from .labels import as_labels, positions
from .stretches import Stretches
from .trains import Spikes, Window, empty_layout
from .units import in_si


def recorded_spikes(recording: xr.Dataset) -> Spikes:
    if "spike_time" not in recording:
        raise ValueError("the recording holds no spikes: record them when you simulate")
    dims = ["trial", "cell"] if "spike_trial" in recording else ["cell"]
    if recording.variables["spike_time"].ndim != 1:
        raise ValueError(
            f"spike_time lies along {recording.spike_time.dims}, not along one dimension, as "
            "after .where(). Choose cells with recording.sel(cell=mask) or cells=mask instead"
        )
    time = in_si(recording.spike_time, "s", "spike_time")
    train = _trains_of(recording, "spike", dims)
    gaps = Stretches.of()
    if "unobserved_start" in recording.variables:
        own = _trains_of(recording, "unobserved", dims)
        edges = (recording[f"unobserved_{edge}"].values[own >= 0] for edge in ("start", "stop"))
        gaps = Stretches.of(own[own >= 0], *edges)

    dims = [dim for dim in dims if dim in recording.dims]
    variables = {name: recording.variables[name] for name in recording.coords}
    coords = {name: c for name, c in variables.items() if c.ndim == 1 and c.dims[0] in dims}
    # A duration that is missing, or that the spikes contradict, says nothing about the window.
    start = float(recording.attrs.get("start", 0))
    stop = start + float(recording.attrs.get("duration", 0))
    first, last = time.min(initial=start), time.max(initial=stop)
    covered = start < stop and first + slack(first) >= start and last - slack(last) <= stop
    window = (start, stop) if covered else None
    return Spikes(time, train, empty_layout(coords, dims), window, gaps).only(train >= 0)


def _trains_of(recording: xr.Dataset, kind: str, dims: list[str]) -> np.ndarray:
    """The train of each spike or gap, or -1 if its cell or trial is no longer in the recording."""
    train, kept = np.zeros(1, dtype=np.int64), np.ones(1, dtype=bool)
    for dim in dims:
        if dim not in recording.coords or f"{kind}_{dim}" not in recording:
            raise ValueError(
                f"the recording needs {kind}_{dim}, and a {dim} coordinate that lists every {dim}. "
                "as_spikes(times, cells) makes both"
            )
        # `recording.sel(trial=3)` narrows the labels but not the spikes, so the labels decide.
        labels = recording.variables[dim].values.ravel()
        each = as_labels(recording.variables[f"{kind}_{dim}"].values, f"{kind}_{dim}")
        if each.size and labels.size and isinstance(each[0], str) != isinstance(labels[0], str):
            raise ValueError(f"of {kind}_{dim} and {dim}, one holds text and the other numbers")
        position = positions(labels, each)
        train, kept = train * labels.size + position, kept & (position >= 0)
    return np.where(kept, train, -1)


def make_recording(
    spikes: Spikes | None,
    traces: Mapping[str, xr.DataArray] | None = None,
    attrs: Mapping[str, Any] | None = None,
) -> xr.Dataset:
    """Put spikes and traces together as `simulate` does."""
    recording, window = xr.Dataset(attrs=dict(attrs or {})), None
    if spikes is not None:
        layout, window = spikes.layout, spikes.window
        recording = recording.assign_coords({"cell": [0], **layout.coords})
        trial = spikes.trials_and_cells()[0]
        order = (
            np.lexsort((spikes.time, trial)) if trial.any() else spikes.time.argsort(stable=True)
        )
        recording["spike_time"] = ("spike", spikes.time[order], {"units": "s"})
        recording.update(_labels_of(recording, "spike", spikes.train[order]))
        gaps = spikes.gaps.clipped(*window) if window else spikes.gaps
        if gaps.train.size:
            recording["unobserved_start"] = ("unobserved", gaps.start, {"units": "s"})
            recording["unobserved_stop"] = ("unobserved", gaps.stop, {"units": "s"})
            recording.update(_labels_of(recording, "unobserved", gaps.train))
    for name, trace in (traces or {}).items():
        while name in {*recording.variables, *recording.dims, *trace.dims}:
            name = f"{name}_trace"
        # A trace with other cells or times than the rest gets axes of its own.
        own = [
            dim
            for dim, index in trace.indexes.items()
            if dim in recording.indexes and not index.equals(recording.indexes[dim])
        ]
        trace = trace.reset_coords(drop=True) if own else trace
        recording[name] = trace.rename({dim: f"{name}_{dim}" for dim in own})
    if window:
        recording.attrs.pop("start", None)
        recording.attrs |= {"start": window[0]} if window[0] else {}
        recording.attrs["duration"] = window[1] - window[0]
    return recording


def _labels_of(recording: xr.Dataset, kind: str, train: np.ndarray) -> dict[str, Any]:
    """Undo `_trains_of`."""
    trial, cell = np.divmod(train, max(1, recording.sizes["cell"]))
    found = {}
    for dim, position in (("cell", cell), ("trial", trial)):
        if dim in recording.dims:
            labels = recording[dim].values
            labels = labels.astype(object) if labels.dtype.kind == "U" else labels
            found[f"{kind}_{dim}"] = (kind, labels[position], {"units": "1"})
    return found


def take_apart(recording: xr.Dataset) -> tuple[Spikes | None, dict[str, xr.DataArray]]:
    """Return what `make_recording` takes."""
    spikes = recorded_spikes(recording) if "spike_time" in recording else None
    return spikes, {name: with_plain_dimensions(recording[name]) for name in trace_names(recording)}


def trace_names(recording: xr.Dataset) -> list[str]:
    """List the variables of a recording that have a time axis."""
    variables = ((str(name), recording.variables[name].dims) for name in recording.data_vars)
    return [name for name, dims in variables if "time" in dims or f"{name}_time" in dims]


def require_main_trace(recording: xr.Dataset) -> None:
    """Another trace must not stand in for the neural signal that `read` had to leave out."""
    if cause := recording.attrs.get("unread_trace"):
        raise ValueError(f"{cause}. To measure another trace, name it, as in recording[NAME]")


def with_plain_dimensions(trace: xr.DataArray) -> xr.DataArray:
    """Rename a trace's private dimensions, such as `v_time` and `v_cell`, to `time` and `cell`."""
    if scalars := [name for name, label in trace.coords.variables.items() if not label.dims]:
        trace = trace.drop_vars(scalars)
    endings = {"time": "_time", "cell": "_cell", "channel": f"{trace.name}_channel"}
    for usual, ending in endings.items():
        private = [dim for dim in trace.dims if str(dim).endswith(ending)]
        if len(private) == 1 and usual not in trace.dims:
            prefix = f"{private[0]}_"  # Of its labels, such as `v_cell_x`.
            labels = {k: k[len(prefix) :] for k in map(str, trace.coords) if k.startswith(prefix)}
            trace = trace.rename(labels | {str(private[0]): usual})
    return trace


def time_covered(trace: xr.DataArray) -> Window:
    """Return the time from a trace's first sample to one step past its last."""
    times = trace.time.values
    return float(times[0]), float(times[-1]) + spacing(trace)
