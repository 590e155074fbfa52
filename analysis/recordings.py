"""The form of a recording, into which other people's data is put and from which measures take."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from .grid import in_window, slack, spacing
from .kinds import is_brian
from .units import Interval, in_si, interval, warn, with_units

Window = tuple[float, float]


class Spikes(NamedTuple):
    """Spikes as flat arrays. A train is the spikes of one cell in one trial."""

    time: np.ndarray  # seconds, in any order
    train: np.ndarray  # each spike's flat position in `layout`
    layout: xr.DataArray  # one labelled element per train, over (trial, cell), (cell) or nothing
    window: Window | None  # the time observed, where it is known

    @property
    def cells(self) -> xr.DataArray:
        """One labelled element per cell, whatever the trials."""
        return self.layout.isel(trial=0, drop=True, missing_dims="ignore")

    def span(self) -> Window:
        """Return the window, for the measures that cannot do without it."""
        if self.window is None:
            raise ValueError("the time these spikes cover is unknown: give window=(start, stop)")
        return self.window

    def per_train(self, values: np.ndarray, units: str) -> xr.DataArray:
        """Label one value per train."""
        return with_units(self.layout.copy(data=values.reshape(self.layout.shape)), units)

    def trials_and_cells(self) -> tuple[np.ndarray, np.ndarray]:
        """Return each spike's position among the trials and among the cells."""
        return np.divmod(self.train, max(1, self.layout.sizes.get("cell", 1)))

    def only(self, kept: np.ndarray) -> "Spikes":
        """Keep the marked spikes."""
        return self if kept.all() else self._replace(time=self.time[kept], train=self.train[kept])

    def during(self, start: float, stop: float) -> "Spikes":
        """Keep the spikes with start <= time < stop."""
        return self.only(in_window(self.time, start, stop))._replace(window=(start, stop))

    def within(self, window: Interval) -> "Spikes":
        """Keep the spikes in a user's window, which must be plausible for them."""
        start, stop = interval(window, "s", "window")
        chosen = self.during(start, stop)
        if self.window:
            first, last = self.window
            if start + slack(start) < first or stop - slack(stop) > last:
                raise ValueError(f"window must lie within the recorded {first:g} to {last:g} s")
        elif self.time.size:
            first, last, inside = self.time.min(), self.time.max(), chosen.time.size
            spikes_in_ms = inside <= self.layout.size and 500 * stop < last <= 1000 * stop
            window_in_ms = inside >= 10 and 0 < last <= stop / 1000 < 2 * last
            if not inside or spikes_in_ms or window_in_ms:
                warn(
                    f"the window is {start:g} to {stop:g} s, but the spikes last from {first:g} to "
                    f"{last:g} s, with {self.time.size - inside} of {self.time.size} outside it. "
                    "Bare numbers are seconds: if they are meant as ms, multiply them by ms"
                )
        return chosen

    def described(self, labels: Mapping[str, Any]) -> "Spikes":
        """Add labels with a value per cell, such as a population."""
        taken = {"cell", "trial", "time", "spike", "channel", "spike_time", "spike_cell"}
        coords = {name: ("cell", _plain(labels[name])) for name in labels if name not in taken}
        return self._replace(layout=self.layout.assign_coords(coords))

    def in_trials_of(self, other: xr.DataArray, names: str) -> "Spikes":
        """Put the trials into the order of `other`, which must have the same ones."""
        counts = [each.sizes.get("trial", 1) for each in (self.layout, other)]
        if counts == [1, 1]:
            return self
        if counts[0] != counts[1] or set(self.layout.trial.values) != set(other.trial.values):
            raise ValueError(f"{names} must have the same trials: choose with .sel(trial=...)")
        trial, cell = self.trials_and_cells()
        train = positions(other.trial.values, self.layout.trial.values)[trial] * self.cells.size
        return self._replace(train=train + cell, layout=self.layout.sel(trial=other.trial.values))


def labelled_spikes(
    time: np.ndarray,
    cell: Any,
    trial: Any = None,
    *,
    all_cells: Any = None,
    all_trials: Any = None,
    window: Window | None = None,
) -> Spikes:
    """Gather spikes from each one's time, cell and trial. `all_cells` includes silent ones."""
    train, coords = np.zeros(time.size, dtype=np.int64), {}
    for dim, each, listed in (("trial", trial, all_trials), ("cell", cell, all_cells)):
        if each is None:
            continue
        each = as_labels(each, f"{dim}s")
        if each.size != time.size:
            raise ValueError(f"there are {time.size} times but {each.size} {dim}s: give one each")
        labels = np.sort(pd.unique(each)) if listed is None else as_labels(listed, f"all_{dim}s")
        position = positions(labels, each)
        if missing := pd.unique(each[position < 0])[:5].tolist():
            raise ValueError(f"there are spikes of {dim}s {missing}, which all_{dim}s leaves out")
        train, coords[dim] = train * labels.size + position, _plain(labels)
    return Spikes(time, train, _layout(coords, list(coords)), window)


def spikes_from_trains(trains: list[np.ndarray], cells: Any = None) -> Spikes:
    """Gather spikes from a train per cell. The cells count from 0 unless they are given."""
    labels = np.arange(len(trains)) if cells is None else as_labels(cells, "cells")
    _require_distinct(labels)
    train = np.repeat(np.arange(len(trains)), [len(each) for each in trains])
    layout = _layout({"cell": _plain(labels)}, ["cell"])
    return Spikes(np.concatenate([[], *trains]), train, layout, None)


def recorded_spikes(recording: xr.Dataset) -> Spikes:
    """Take the spikes out of a recording."""
    if "spike_time" not in recording:
        raise ValueError("the recording holds no spikes: record them when you simulate")
    dims = ["trial", "cell"] if "spike_trial" in recording else ["cell"]
    if recording.variables["spike_time"].ndim != 1:
        raise ValueError(
            f"spike_time lies along {recording.spike_time.dims}, not along one dimension, as "
            "after .where(). Choose cells with recording.sel(cell=mask) or cells=mask instead"
        )
    time = in_si(recording.spike_time, "s", "spike_time")
    train, kept = np.zeros(time.size, dtype=np.int64), np.ones(time.size, dtype=bool)
    for dim in dims:
        if dim not in recording.coords or f"spike_{dim}" not in recording:
            raise ValueError(
                f"the recording needs spike_{dim}, and a {dim} coordinate that lists every {dim}. "
                "as_spikes(times, cells) makes both"
            )
        # `recording.sel(trial=3)` narrows the labels but not the spikes, so the labels decide.
        labels = recording.variables[dim].values.ravel()
        each = as_labels(recording.variables[f"spike_{dim}"].values, f"spike_{dim}")
        if each.size and labels.size and isinstance(each[0], str) != isinstance(labels[0], str):
            raise ValueError(f"of spike_{dim} and {dim}, one holds text and the other numbers")
        position = positions(labels, each)
        train, kept = train * labels.size + position, kept & (position >= 0)

    dims = [dim for dim in dims if dim in recording.dims]
    variables = {name: recording.variables[name] for name in recording.coords}
    coords = {name: c for name, c in variables.items() if c.ndim == 1 and c.dims[0] in dims}
    # A duration that is missing, or that the spikes contradict, says nothing about the window.
    start = float(recording.attrs.get("start", 0))
    stop = start + float(recording.attrs.get("duration", 0))
    first, last = time.min(initial=start), time.max(initial=stop)
    covered = start < stop and first + slack(first) >= start and last - slack(last) <= stop
    return Spikes(time, train, _layout(coords, dims), (start, stop) if covered else None).only(kept)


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
        trial, cell = spikes.trials_and_cells()
        order = (
            np.lexsort((spikes.time, trial)) if trial.any() else spikes.time.argsort(stable=True)
        )
        recording["spike_time"] = ("spike", spikes.time[order], {"units": "s"})
        for dim, position in (("cell", cell), ("trial", trial)):
            if dim in recording.dims:
                labels = recording[dim].values
                labels = labels.astype(object) if labels.dtype.kind == "U" else labels
                recording[f"spike_{dim}"] = ("spike", labels[position[order]], {"units": "1"})
    for name, trace in (traces or {}).items():
        name = f"{name}_trace" if name in {*recording.variables, *trace.dims} else name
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


def take_apart(recording: xr.Dataset) -> tuple[Spikes | None, dict[str, xr.DataArray]]:
    """Return what `make_recording` takes."""
    spikes = recorded_spikes(recording) if "spike_time" in recording else None
    return spikes, {name: with_plain_dimensions(recording[name]) for name in trace_names(recording)}


def trace_names(recording: xr.Dataset) -> list[str]:
    """List the variables of a recording that have a time axis."""
    variables = ((str(name), recording.variables[name].dims) for name in recording.data_vars)
    return [name for name, dims in variables if "time" in dims or f"{name}_time" in dims]


def with_plain_dimensions(trace: xr.DataArray) -> xr.DataArray:
    """Rename a trace's private dimensions, such as `v_time` and `v_cell`, to `time` and `cell`."""
    if scalars := [name for name, label in trace.coords.variables.items() if not label.dims]:
        trace = trace.drop_vars(scalars)
    for plain, ending in (
        ("time", "_time"),
        ("cell", "_cell"),
        ("channel", f"{trace.name}_channel"),
    ):
        private = [dim for dim in trace.dims if str(dim).endswith(ending)]
        if len(private) == 1 and plain not in trace.dims:
            trace = trace.rename({private[0]: plain})
    return trace


def time_covered(trace: xr.DataArray) -> Window:
    """Return the time from a trace's first sample to one step past its last."""
    times = trace.time.values
    return float(times[0]), float(times[-1]) + spacing(trace)


def as_labels(labels: Any, name: str) -> np.ndarray:
    """Return labels of cells or trials as whole numbers, or else as text."""
    if is_brian(labels, "VariableView"):
        labels = labels[:]
    values = np.asarray(list(labels) if isinstance(labels, set | Mapping) else labels)
    if sum(size > 1 for size in values.shape) > 1:
        raise ValueError(f"{name} must be one list of labels, but has the shape {values.shape}")
    values = values.ravel()
    if values.dtype.kind == "O" and not pd.api.types.is_string_dtype(values):
        if pd.isna(values).any():
            raise ValueError(f"{name} has missing values")
        values = np.array(values.tolist())
    if values.dtype.kind == "f":
        if not (is_whole := np.isfinite(values) & (values == np.rint(values))).all():
            raise ValueError(
                f"{name} must be whole numbers or text, not {values[~is_whole][0]:g}. "
                "Are they swapped with the times?"
            )
        return values.astype(np.int64)
    if values.dtype.kind == "u" and values.max(initial=0) < 2**63:
        return values.astype(np.int64)
    return np.char.decode(values) if values.dtype.kind == "S" else values


def positions(labels: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """Find each wanted label, with -1 for those that are missing."""
    counts_from_zero = labels.dtype.kind == "i" and np.array_equal(labels, np.arange(labels.size))
    if counts_from_zero and wanted.dtype.kind == "i":  # A simulation's cells need no search.
        return np.where((wanted >= 0) & (wanted < labels.size), wanted, np.int64(-1))
    _require_distinct(labels)
    return pd.Index(labels).get_indexer(wanted)


def _require_distinct(labels: np.ndarray) -> None:
    if repeated := labels[pd.Index(labels).duplicated()][:5].tolist():
        raise ValueError(f"each cell and trial needs a label of its own, but {repeated} recur")


def _plain(labels: Any) -> np.ndarray:
    values = np.asarray(labels)
    return values.astype(str) if values.dtype.kind in "OS" else values


def _layout(coords: Mapping[Any, Any], dims: list[str]) -> xr.DataArray:
    return xr.DataArray(np.zeros([len(coords[dim]) for dim in dims]), coords, dims)
