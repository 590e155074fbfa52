"""Read a Block or Segment as a recording, and name all else that it holds."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import xarray as xr

from ...recordings import make_recording
from ...trains import Window
from ...units import warn
from ..files import Options, main_trace, unused, warn_left_out
from ..notes import with_notes
from .labels import are_numbered_in_order, needs_ids
from .segments import GAPS, NOTES, origins_of, segments_of, trial_labels
from .signals import as_trace, stacked
from .spikes import gathered, trains_of

_KINDS = ("analogsignals", "irregularlysampledsignals")


def from_neo(data: Any, options: Options) -> xr.Dataset:
    """Return a Segment as a recording, or a Block as one with a trial per Segment."""
    segments = segments_of(data)
    trials = None if options.trials is False else trial_labels(data)
    origins = origins_of(segments) if trials else [0.0] * len(segments)
    by_id, left_out = any(map(needs_ids, segments)), dict(_unread(segments))
    regular, irregular = (_by_name(segments, kind) for kind in _KINDS)
    signals = regular | {unused(name, regular): parts for name, parts in irregular.items()}
    if trials is None and len(segments) > 1:  # The parts of one session
        signals = {f"{n}_{k}": [s] for n, parts in signals.items() for k, s in enumerate(parts)}

    traces = {}
    for name, parts in signals.items():
        try:
            traces[name] = _joined(name, parts, trials, origins, options.window, by_id)
        except ValueError as error:
            left_out[name] = str(error)
    groups = trains_of(segments)
    spikes = gathered(groups, trials, origins, by_id) if any(groups) else None
    warn_left_out(left_out)
    if spikes is not None and not by_id and are_numbered_in_order(groups[0]):
        cells = set(spikes.layout.cell.values)
        if any("cell" in t.dims and set(t.cell.values) != cells for t in traces.values()):
            warn("the trains name no cells, so the signals may number the cells otherwise")
    attrs = {key: v for key, v in data.annotations.items() if np.isscalar(v)}
    notes, first = attrs.pop(NOTES, None), next(iter(signals), "")
    cause = f"{first} is left out: {left_out[first]}" if regular and first in left_out else None
    attrs |= main_trace([name for name in traces if name in regular], traces, cause)
    recording = make_recording(spikes, traces, attrs)
    return with_notes(recording, str(notes)) if notes else recording


def neo_traces(data: Any) -> xr.Dataset:
    """Return only the signals of a Segment or Block: the regular ones, or else the others."""
    segments, trials = segments_of(data), trial_labels(data)
    signals = _by_name(segments, _KINDS[0]) or _by_name(segments, _KINDS[1])
    origins, by_id = origins_of(segments), any(map(needs_ids, segments))
    traces = {n: _joined(n, parts, trials, origins, None, by_id) for n, parts in signals.items()}
    return make_recording(None, traces)


def _by_name(segments: list[Any], kind: str) -> dict[str, list[Any]]:
    found: dict[str, list[Any]] = {}
    for segment in segments:
        signals = getattr(segment, kind)
        names = [str(signal.name or "signal") for signal in signals]
        for number, (name, signal) in enumerate(zip(names, signals, strict=True)):
            name = name if names.count(name) == 1 else unused(f"{name}_{number}", names)
            found.setdefault(name, []).append(signal)
    return found


def _joined(
    name: str,
    parts: list[Any],
    trials: list[Any] | None,
    origins: list[float],
    window: Window | None,
    by_id: bool,
) -> xr.DataArray:
    if trials is None:
        return as_trace(parts[0], name, window, by_id)
    if len(parts) != len(trials):
        raise ValueError(f"the signal {name!r} is not in every Segment: pass one Segment")
    return stacked([as_trace(part, name, None, by_id) for part in parts], origins, trials, name)


def _unread(segments: list[Any]) -> Iterator[tuple[str, str]]:
    reason = "only spike times and signals are read"
    for segment in segments:
        for item in (*segment.events, *segment.epochs, *segment.imagesequences):
            if item.shape[0] and item.name != GAPS and not item.annotations.get("is_noted"):
                kind = type(item).__name__.removesuffix("Proxy")
                yield f"the {kind} {item.name or 'without a name'}", reason
        for train in segment.spiketrains:
            if getattr(train, "waveforms", None) is not None:
                yield "each spike's waveform", reason
            for name in getattr(train, "array_annotations", ()):
                yield f"each spike's {name}", reason
