"""Read NWB's tables: units with the time in which they were observed, and plain columns."""

from typing import Any

import numpy as np

from ...grid import slack
from ...labels import as_labels
from ...limits import MAX_SPIKES, require_at_most
from ...stretches import Stretches
from ...trains import Spikes, spikes_from_trains
from ...units import warn


def place_of(item: Any) -> str:
    """Name an object by the objects that hold it, as in `ecephys/LFP/probe`."""
    return f"{place_of(item.parent)}/{item.name}" if item.parent.parent else item.name


def starts_and_stops(table: Any) -> tuple[np.ndarray, np.ndarray]:
    if table is None or not len(table):
        return np.empty(0), np.empty(0)
    return np.array(table["start_time"].data[:]), np.array(table["stop_time"].data[:])


def plain_columns(table: Any) -> dict[str, np.ndarray]:
    """The columns of a table that hold one number or word in each row."""
    found = {}
    for name in table.colnames:
        column = table[name]
        if type(column).__name__ == "VectorData" and len(getattr(column.data, "shape", ())) == 1:
            values = np.asarray(column.data[:])
            if values.dtype.kind in "biuf":
                found[name] = values
            elif all(isinstance(value, str | bytes) for value in values):
                words = [v.decode() if isinstance(v, bytes) else v for v in values]
                found[name] = np.array(words, str)
    return found


def other_columns(table: Any) -> dict[str, str]:
    """The columns that are not read, each with the reason."""
    known = {"spike_times", "obs_intervals", *plain_columns(table)}
    names = (f"{place_of(table)}/{name}" for name in table.colnames if name not in known)
    return dict.fromkeys(names, "only columns with one number or word in each row become labels")


def unit_spikes(units: Any) -> Spikes:
    time, counts = _ragged(units["spike_times"], "spike times")
    ids = as_labels(units.id.data[:], "the ids of the units")
    if is_repeated := np.unique(ids).size < ids.size:
        warn("several units have the same id, so the cells are numbered by row. See `unit_id`")
    spikes = spikes_from_trains(np.split(time, counts.cumsum())[:-1], None if is_repeated else ids)
    spikes = spikes.described({"unit_id": ids} if is_repeated else {})
    if not np.isfinite(time).all():
        warn(f"{np.sum(~np.isfinite(time))} spike times are NaN, and are left out")
    return spikes.only(np.isfinite(time))


def _ragged(index: Any, what: str) -> tuple[np.ndarray, np.ndarray]:
    """A column's values, and how many of them each row has."""
    require_at_most(len(index.target.data), MAX_SPIKES, what)
    counts = np.diff(np.asarray(index.data[:], np.int64), prepend=0)
    if (counts < 0).any() or counts.sum() != len(index.target.data):
        raise ValueError(f"its units are damaged: their index does not fit their {what}")
    return np.asarray(index.target.data[:], dtype=float), counts


def as_observed(spikes: Spikes, units: Any) -> Spikes:
    """The window reaches over the obs_intervals of all units, and the rest of it are gaps."""
    if "obs_intervals" not in units.colnames:
        return spikes
    edges, counts = _ragged(units["obs_intervals"], "obs_intervals")
    seen = Stretches.of(np.repeat(np.arange(counts.size), counts), *edges.reshape(-1, 2).T)
    finite = edges[np.isfinite(edges)]
    if not seen.train.size or finite.size < 2:
        return spikes
    # A unit that fires was observed, even if the file does not say when.
    unstated = np.setdiff1d(spikes.train, seen.train)
    spikes = spikes.seen_in(seen.union(Stretches.of(unstated, -np.inf, np.inf)))
    is_outside = spikes.gaps.hold(spikes.train, spikes.time)
    if is_outside.any():
        warn(f"{is_outside.sum():,} spikes lie outside their obs_intervals, and count in no rate")
    covered = np.append(finite, spikes.time)
    return spikes._replace(window=(float(covered.min()), float(covered.max())))


def cut_spikes(spikes: Spikes, starts: np.ndarray, lengths: np.ndarray) -> Spikes:
    """Count time from the start of each trial. The rest of a short trial is a gap."""
    order, length, cells = spikes.time.argsort(stable=True), lengths.max(), spikes.layout.size
    nudged = spikes.time[order] + slack(spikes.time[order])
    edges = nudged.searchsorted(np.column_stack([starts, starts + lengths]))
    parts = [order[first:end] for first, end in edges]  # A spike in two trials is in both.
    index, trial = np.concatenate(parts), np.repeat(np.arange(starts.size), list(map(len, parts)))
    time = (spikes.time[index] - starts[trial]).round(12).clip(0)
    layout = spikes.layout.expand_dims(trial=np.arange(starts.size))
    train = trial * cells + spikes.train[index]
    rest = Stretches.of(np.arange(layout.size), lengths.repeat(cells), length)
    gaps = spikes.gaps.in_trials(starts, length, cells).union(rest)
    return Spikes(time, train, layout, (0.0, float(length)), gaps)
