"""How the Segments of a Block make trials."""

from typing import Any

import numpy as np

from ...grid import slack
from ...kinds import is_neo
from ...units import in_si, warn

# The names of the Epoch that lists each cell's gaps, and of a Block's annotation with the notes.
GAPS, NOTES = "unobserved", "cortisync_notes"


def segments_of(data: Any) -> list[Any]:
    return list(data.segments) if is_neo(data, "Block") else [data]


def is_proxy(item: Any) -> bool:
    return type(item).__name__.endswith("Proxy")


def trial_labels(data: Any) -> list[Any] | None:
    """The label of each of a Block's trials, or None if it is one continuous recording."""
    if not is_neo(data, "Block"):
        return None
    labels = [segment.annotations.get("trial") for segment in data.segments]
    if labels and None not in labels and len(set(labels)) == len(labels):
        return labels
    return list(range(len(labels))) if len(labels) > 1 else None


def origins_of(segments: list[Any]) -> list[float]:
    """The time that becomes 0 in each trial: its start, unless the trials are aligned already."""
    extents = [extent_of(segment) for segment in segments]
    starts, stops = np.reshape([each for each in extents if each], (-1, 2)).T
    if starts.size < 2 or np.ptp(starts) <= slack(starts[0]):
        return [0.0] * len(segments)
    if starts.max() + 1e-6 < stops.min():  # They overlap, so they do not follow one another.
        if starts.max() <= 0 <= stops.min() or np.ptp(stops - starts) > 1e-6:
            return [0.0] * len(segments)
        warn("the trials overlap but start at different times. Each is counted from its own start")
    return [extent[0] if extent else 0.0 for extent in extents]


def extent_of(segment: Any) -> tuple[float, float] | None:
    """The time that the trains and signals cover. A Segment's own `t_start` counts events too."""
    parts = [*segment.spiketrains, *segment.analogsignals] or segment.irregularlysampledsignals
    if not len(parts):
        return None
    edges = np.append(edges_of(parts), gaps_of(segment)[1])
    return float(edges.min()), float(edges.max())


def gaps_of(segment: Any) -> tuple[np.ndarray, np.ndarray]:
    """The cell of each gap that a Segment lists, as text, and its start and stop."""
    for epoch in getattr(segment, "epochs", ()):
        if epoch.name == GAPS and not is_proxy(epoch):
            start, length = (in_si(each, "s", GAPS) for each in (epoch.times, epoch.durations))
            return epoch.labels, np.column_stack([start, start + length])
    return np.empty(0, str), np.empty((0, 2))


def edges_of(parts: Any) -> np.ndarray:
    return in_si([(each.t_start, each.t_stop) for each in parts], "s", "t_start and t_stop")
