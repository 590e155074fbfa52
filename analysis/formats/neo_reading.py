"""Read Neo objects, without importing Neo."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ..grid import axis, evened, slack
from ..kinds import is_neo
from ..recordings import Spikes, Window, as_labels, labelled_spikes, make_recording
from ..units import in_si, strip_units, warn

# The annotations by which `to_neo`, SpikeInterface, Phy, PyNN and NEST number a train's cell.
_CELL_KEYS = ("cell", "unit_id", "cluster_id", "source_index", "id")


def from_neo(data: Any, *, spikes: bool = True) -> xr.Dataset:
    """Return a Segment as a recording, or a Block as one with a trial per Segment."""
    segments = _segments(data)
    trials = _trial_labels(data)
    by_name: dict[str, list[xr.DataArray]] = {}
    for segment in segments:
        names = [str(signal.name or "signal") for signal in segment.analogsignals]
        for number, (name, signal) in enumerate(zip(names, segment.analogsignals, strict=True)):
            name = name if names.count(name) == 1 else f"{name}_{number}"
            by_name.setdefault(name, []).append(_trace(_loaded(signal), name))

    traces = {}
    for name, parts in by_name.items():
        if len(parts) != len(segments):
            raise ValueError(f"the signal {name!r} is not in every Segment: pass one Segment")
        traces[name] = parts[0] if trials is None else _stacked(parts, segments, trials, name)
    has_spikes = spikes and any(len(segment.spiketrains) for segment in segments)
    attrs = {key: v for key, v in data.annotations.items() if isinstance(v, str | int | float)}
    return make_recording(neo_spikes(data) if has_spikes else None, traces, attrs)


def neo_signal(signal: Any, name: str) -> xr.DataArray:
    """Return an AnalogSignal over (time, cell)."""
    values, units = strip_units(signal, name)
    times = in_si(signal.times, "s", f"the times of {name}")
    if is_neo(signal, "IrregularlySampledSignal") or signal.times.dtype != float:
        times = times if (even := evened(times)) is None else even
    annotations = signal.array_annotations
    cells = annotations.get("cell", annotations.get("channel_index", np.arange(values.shape[1])))
    coords = {"time": axis("time", times), "cell": cells}
    return xr.DataArray(values, coords, ("time", "cell"), attrs={"units": units or "1"})


def neo_spikes(data: Any) -> Spikes:
    """Read a list of SpikeTrains, a Segment or a Block."""
    if is_neo(data, "Block", "Segment"):
        segments, trials = _segments(data), _trial_labels(data)
        groups = [[_loaded(train) for train in segment.spiketrains] for segment in segments]
    else:
        groups, trials = _by_trial(list(data))
        segments = []
    trains = [train for group in groups for train in group]
    if not trains:
        raise ValueError("these Neo objects hold no spike trains")
    cells = _cell_labels(groups)

    windows = [_shared_time(group) for group in groups if group]
    origins = _origins(segments) if segments else [0.0] * len(groups)
    shifts = [origin for origin, group in zip(origins, groups, strict=True) if group]
    edges = (np.array(windows) - np.array(shifts)[:, None]).round(12 if any(shifts) else 20)
    start, stop = float(edges[:, 0].max()), float(edges[:, 1].min())
    if start >= stop:
        raise ValueError("the trials share no time: pass one of them")
    if len(edges) > 1 and np.ptp(edges, axis=0).max() > slack(stop):
        warn(f"the trials differ in length, so only {start:g} to {stop:g} s of each is kept")

    group = np.repeat(np.arange(len(groups)), [len(each) for each in groups])
    counts = [len(train) for train in trains]
    time = np.concatenate([in_si(train, "s", "spikes") for train in trains])
    spikes = labelled_spikes(
        time - np.repeat(np.take(origins, group), counts),
        np.repeat(cells, counts),
        None if trials is None else np.repeat(np.take(trials, group), counts),
        all_cells=pd.unique(cells),
        all_trials=trials,
        window=(start, stop),
    ).described(_descriptions(trains, cells))
    margin = slack(spikes.time)  # Neo counts a spike at t_stop as inside.
    return spikes.only((spikes.time + margin >= start) & (spikes.time - margin <= stop))


def _segments(data: Any) -> list[Any]:
    return list(data.segments) if is_neo(data, "Block") else [data]


def _loaded(item: Any) -> Any:
    return item.load() if type(item).__name__.endswith("Proxy") else item


def _trial_labels(data: Any) -> list[Any] | None:
    """The label of each of a Block's trials, or None if it is one continuous recording."""
    if not is_neo(data, "Block"):
        return None
    labels = [segment.annotations.get("trial") for segment in data.segments]
    if labels and None not in labels and len(set(labels)) == len(labels):
        return labels
    return list(range(len(labels))) if len(labels) > 1 else None


def _origins(segments: list[Any]) -> list[float]:
    """The time that becomes 0 in each trial: its start, unless all trials start together."""
    if len(segments) == 1:
        return [0.0]
    starts = [
        0.0 if s.t_start is None else float(in_si(s.t_start, "s", "t_start")) for s in segments
    ]
    return starts if np.ptp(starts) > slack(starts[0]) else [0.0] * len(starts)


def _by_trial(trains: list[Any]) -> tuple[list[list[Any]], list[Any] | None]:
    """Group trains by trial, if their annotations name several trials and the cells."""
    groups: dict[Any, list[Any]] = {}
    for train in trains:
        trial = train.annotations.get("trial") if "cell" in train.annotations else None
        groups.setdefault(trial, []).append(train)
    cells = [[train.annotations.get("cell") for train in group] for group in groups.values()]
    is_grid = all(len(set(each)) == len(each) and set(each) == set(cells[0]) for each in cells)
    if len(groups) > 1 and None not in groups and is_grid:
        return list(groups.values()), list(groups)
    return [trains], None


def _cell_labels(groups: list[list[Any]]) -> np.ndarray:
    """Label each train by the first annotation that tells a trial's cells apart, else in order."""
    keys = [*_CELL_KEYS, "name"] if len(groups) > 1 else _CELL_KEYS
    for key in keys:
        labels = [[t.name if key == "name" else t.annotations.get(key) for t in g] for g in groups]
        flat = [label for group in labels for label in group]
        if not all(isinstance(label, str | int | np.integer) for label in flat):
            continue
        # A name that recurs in no other trial is that of a train, not of a cell.
        is_of_cell = key != "name" or len(set(flat)) < len(flat)
        if is_of_cell and all(len(set(group)) == len(group) for group in labels):
            is_number = key != "cell" and all(str(label).isdecimal() for label in flat)
            return as_labels([int(label) for label in flat] if is_number else flat, key)
        if key == "cell":
            warn("several trains are annotated as the same cell, so they are not labelled by that")
    if len({len(group) for group in groups}) > 1:
        raise ValueError("the Segments differ in their trains: annotate each train with its cell")
    return np.tile(np.arange(len(groups[0])), len(groups))


def _descriptions(trains: list[Any], cells: np.ndarray) -> dict[str, list[Any]]:
    """The annotations that describe a cell: those that all have, and that no trial changes."""
    found = {}
    for key in trains[0].annotations.keys() - {"model", "seed", *_CELL_KEYS}:
        values = [train.annotations.get(key) for train in trains]
        if all(isinstance(value, str | int | float | np.number) for value in values):
            own = dict(zip(cells.tolist(), values, strict=True))
            if [own[cell] for cell in cells.tolist()] == values:
                found[key] = list(own.values())
    return dict(sorted(found.items()))


def _shared_time(trains: list[Any]) -> Window:
    edges = in_si([(train.t_start, train.t_stop) for train in trains], "s", "t_start and t_stop")
    start, stop = float(edges[:, 0].max()), float(edges[:, 1].min())
    if start >= stop:
        raise ValueError(
            f"the trains share no time: one has t_stop {stop:g} s, and one t_start {start:g} s. "
            "If they are trials, pass a Block with a Segment for each"
        )
    return start, stop


def _trace(signal: Any, name: str) -> xr.DataArray:
    """A signal along the dimension that `to_neo` noted. Other tools' signals have channels."""
    trace = neo_signal(signal, name)
    annotations = signal.array_annotations
    of_cells = "cell" in annotations or "channel_index" in annotations
    dim = signal.annotations.get("dimension", "cell" if of_cells else "channel")
    if not dim:
        return trace.isel(cell=0, drop=True)
    labels = annotations if "dimension" in signal.annotations else {}
    return trace.rename(cell=dim).assign_coords({key: (dim, each) for key, each in labels.items()})


def _stacked(
    parts: list[xr.DataArray], segments: list[Any], trials: list[Any], name: str
) -> xr.DataArray:
    samples = min(part.sizes["time"] for part in parts)
    if any(part.sizes["time"] > samples + 1 for part in parts):
        warn(f"the trials differ in length, so only {samples} samples of {name!r} are kept of each")
    times = [
        part.time.values[:samples] - t for part, t in zip(parts, _origins(segments), strict=True)
    ]
    if np.ptp(times, axis=0).max() > np.ptp(times[0]) / max(samples - 1, 1):
        raise ValueError(f"the signal {name!r} has other times in each Segment: pass one Segment")
    aligned = [part[:samples].assign_coords(time=axis("time", times[0])) for part in parts]
    return xr.concat(aligned, "trial", join="exact").assign_coords(trial=trials)
