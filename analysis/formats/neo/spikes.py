"""Read Neo's spike trains."""

from typing import Any

import numpy as np
import pandas as pd

from ...kinds import is_neo
from ...labels import as_labels, positions
from ...limits import MAX_SPIKES, require_at_most
from ...stretches import Stretches
from ...trains import Spikes, labelled_spikes
from ...units import in_si
from .labels import cell_labels, descriptions, train_ids
from .segments import edges_of, gaps_of, is_proxy, origins_of, segments_of, trial_labels


def neo_spikes(data: Any) -> Spikes:
    """Read a list of SpikeTrains, a Segment or a Block."""
    if is_neo(data, "Block", "Segment"):
        segments = segments_of(data)
        return gathered(trains_of(segments), trial_labels(data), origins_of(segments), False)
    groups, trials = _by_trial(list(data))
    return gathered(groups, trials, [0.0] * len(groups), False)


def trains_of(segments: list[Any]) -> list[list[Any]]:
    count = sum(train.shape[0] for segment in segments for train in segment.spiketrains)
    require_at_most(count, MAX_SPIKES, "spikes")
    return [[t.load() if is_proxy(t) else t for t in segment.spiketrains] for segment in segments]


def gathered(
    groups: list[list[Any]], trials: list[Any] | None, origins: list[float], by_id: bool
) -> Spikes:
    """Read each train over its own time. Without `trials`, the groups make one session."""
    trains = [train for group in groups for train in group]
    if not trains:
        raise ValueError("these Neo objects hold no spike trains")
    cells = as_labels(train_ids(trains), "channel_id") if by_id else cell_labels(groups)
    group = np.repeat(np.arange(len(groups)), [len(each) for each in groups])
    counts, shift = [len(train) for train in trains], np.take(origins, group)
    time = np.concatenate([in_si(train, "s", "spikes") for train in trains])
    spikes = labelled_spikes(
        time - np.repeat(shift, counts),
        np.repeat(cells, counts),
        None if trials is None else np.repeat(np.take(trials, group), counts),
        all_cells=pd.unique(cells),
        all_trials=trials,
    ).described(descriptions(trains, cells))

    # A cell is observed while it has a train.
    own = positions(pd.unique(cells), cells) + (group * spikes.cells.size if trials else 0)
    edges = edges_of(trains) - shift[:, None]
    spikes = spikes.seen_in(Stretches.of(own, *edges.T))
    segments, gaps = {id(train.segment): train.segment for train in trains}, []
    listed = {key: gaps_of(segment) for key, segment in segments.items()}
    for train, number, origin in zip(trains, own, shift, strict=True):
        labels, times = listed[id(train.segment)]
        if labels.size:
            times = times[labels == str(train.annotations.get("cell"))] - origin
            gaps.append(Stretches.of(number, *times.T))
    edges = np.concatenate([edges.ravel(), *(np.append(g.start, g.stop) for g in gaps)])
    start, stop = round(float(edges.min()), 12), round(float(edges.max()), 12)
    return spikes._replace(window=(start, stop), gaps=spikes.gaps.union(*gaps).clipped(start, stop))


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
    if None in cells[0] and (edges := edges_of(trains))[:, 0].max() >= edges[:, 1].min():
        raise ValueError(
            "the trains share no time. Pass a Block with a Segment for each if they are trials, "
            "or one Segment if they are cells"
        )
    return [trains], None
