"""Hand recordings to other tools, as Neo objects or as CSV."""

import csv
import os
import re
import uuid
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr

from .grid import spacing
from .inputs import as_spikes, trace_names, with_plain_dimensions
from .units import unit_powers, units_of

if TYPE_CHECKING:
    import neo

# Text that a spreadsheet would run as a formula, or read as a number or a date ("2/3", "1e5").
# A leading apostrophe is escaped too, so that removing one always restores the text.
_NOT_PLAIN_TEXT = re.compile(r"[=+\-@'\s].*|[\d.][\d\s.,:/%eE+\-]*", re.DOTALL)


def to_neo(recording: xr.Dataset) -> "neo.Block":
    """Return a Neo Block with a Segment per trial. This needs the `neo` extra.

    Every cell, silent or not, has a SpikeTrain that is annotated with the model, the seed, the
    trial and the cell's coordinates. Every trace becomes an AnalogSignal with a channel per cell
    or column. The Block is annotated with the recording's attributes. The data are copies.

    >>> spikes = {"spike_time": ("spike", [0.25]), "spike_cell": ("spike", [1])}
    >>> block = to_neo(xr.Dataset(spikes, {"cell": [0, 1]}, {"duration": 1.0}))
    >>> [train.magnitude.tolist() for train in block.segments[0].spiketrains]
    [[], [0.25]]
    """
    try:
        import neo
    except ImportError as error:
        raise ImportError("to_neo needs Neo: pip install 'cortisync[neo]'") from error

    block = neo.Block(name=recording.attrs.get("model"))
    block.annotations.update(recording.attrs)
    origin = {name: recording.attrs[name] for name in ("model", "seed") if name in recording.attrs}
    for index in range(recording.sizes.get("trial", 1)):
        trial = recording.isel(trial=index, missing_dims="ignore")
        labels = origin | ({"trial": trial.trial.item()} if "trial" in trial.coords else {})
        segment = neo.Segment(index=index, **labels)
        if "spike_time" in trial:
            segment.spiketrains.extend(_spike_trains(trial, labels))
        for name in trace_names(trial):
            segment.analogsignals.append(_analog_signal(trial[name], labels))
        block.segments.append(segment)
    return block


def save_spikes_csv(recording: xr.Dataset, path: str | os.PathLike) -> None:
    """Write a UTF-8 table with a row per spike, sorted by trial, time and cell.

    The columns are `trial` and `population` (where the recording has them), `cell` and `time_s`.
    Times read back exactly. A label that a spreadsheet would take for a formula, a number or a
    date gets a leading apostrophe. If writing fails, an earlier file at `path` stays whole.
    """
    spikes = as_spikes(recording)
    layout = spikes.layout
    trial, cell = np.divmod(spikes.train, layout.sizes.get("cell", 1))
    order = np.lexsort((cell, spikes.time, trial))

    columns = {}
    if "spike_trial" in recording:
        columns["trial"] = np.ravel(recording.trial)[trial]
    columns["cell"] = np.ravel(recording.cell)[cell]
    if "population" in recording.coords:
        labels = [_as_text(str(label)) for label in np.ravel(recording.population)]
        columns["population"] = np.array(labels, dtype=object)[cell]
    columns["time_s"] = spikes.time

    path = Path(path)
    if not path.parent.is_dir():
        raise FileNotFoundError(f"cannot write {path}: the folder {path.parent} does not exist")
    partial = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with partial.open("w", encoding="utf-8", newline="") as file:
            writer = csv.writer(file)
            writer.writerow(columns)
            writer.writerows(zip(*(c[order].tolist() for c in columns.values()), strict=True))
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def _as_text(label: str) -> str:
    return f"'{label}" if _NOT_PLAIN_TEXT.fullmatch(label) else label


def _spike_trains(trial: xr.Dataset, labels: dict[str, Any]) -> list["neo.SpikeTrain"]:
    import neo

    spikes = as_spikes(trial)
    if spikes.window is None:
        raise ValueError("the recording needs a duration attribute that covers all its spikes")
    start, stop = spikes.window
    # Neo refuses a spike that lies outside the trial, if only by rounding error.
    times = spikes.time[np.lexsort((spikes.time, spikes.train))].clip(start, stop)
    ends = np.bincount(spikes.train, minlength=spikes.layout.size).cumsum()
    coords = {str(name): np.ravel(values).tolist() for name, values in trial.cell.coords.items()}
    trains = []
    for cell, own in enumerate(np.split(times, ends[:-1])):
        train = neo.SpikeTrain(own, units="s", t_start=start, t_stop=stop)
        own_labels = {name: v[cell] for name, v in coords.items() if len(v) == len(ends)}
        train.annotations.update(labels | own_labels)
        trains.append(train)
    return trains


def _analog_signal(trace: xr.DataArray, labels: dict[str, Any]) -> "neo.AnalogSignal":
    import neo
    import quantities

    trace = with_plain_dimensions(trace).transpose("time", ...)
    units = quantities.dimensionless
    for symbol, power in unit_powers(units_of(trace)).items():
        units = units * quantities.Quantity(1, symbol) ** power
    channels = {str(n): np.array(c) for n, c in trace.coords.items() if "time" not in c.dims}
    return neo.AnalogSignal(
        trace.values.astype(float),
        units=units.dimensionality,
        t_start=trace.time.values[0] * quantities.s,
        sampling_period=spacing(trace) * quantities.s,
        name=trace.name,
        array_annotations=channels,
        **labels,
    )
