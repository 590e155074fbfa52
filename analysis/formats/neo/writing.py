"""Turn a recording into Neo objects."""

from typing import TYPE_CHECKING, Any

import numpy as np
import xarray as xr

from ...grid import spacing, with_si_axis
from ...recordings import recorded_spikes, trace_names, with_plain_dimensions
from ...units import unit_powers, units_of
from ..notes import notes_of
from .segments import GAPS, NOTES

if TYPE_CHECKING:
    import neo


def to_neo(recording: xr.Dataset) -> "neo.Block":
    """Return a Neo Block with a Segment per trial. This needs the `neo` extra.

    Every cell, silent or not, has a SpikeTrain that is annotated with the model, the seed, the
    trial and the cell's coordinates. Every trace becomes an AnalogSignal with a channel per cell
    or column, and the spikes of each further monitor an Event. A train starts and stops when its
    cell was observed, and the Epoch "unobserved" lists all gaps. The Block is annotated with the
    recording's attributes, and with its final values and state as JSON. The data are copies.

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
    notes = notes_of(recording.drop_dims(GAPS, errors="ignore").drop_attrs(deep=False))
    block.annotations.update(recording.attrs | {NOTES: notes})
    monitors = [
        dim for dim in recording.dims if dim != "spike" and f"{dim}_time" in recording.data_vars
    ]
    origin = {name: recording.attrs[name] for name in ("model", "seed") if name in recording.attrs}
    for index in range(recording.sizes.get("trial", 1)):
        trial = recording.isel(trial=index, missing_dims="ignore")
        labels = origin | ({"trial": trial.trial.item()} if "trial" in trial.coords else {})
        segment = neo.Segment(index=index, **labels)
        if "spike_time" in trial:
            segment.add(*_spike_trains(trial, labels))
        for dim in monitors:
            own = trial.get(f"{dim}_trial", 0 * trial[f"{dim}_cell"]) == labels.get("trial", 0)
            times, cells = (trial[f"{dim}_{part}"].values[own] for part in ("time", "cell"))
            segment.add(neo.Event(times, cells.astype(str), "s", name=dim, is_noted=True))
        for name in trace_names(trial):
            segment.analogsignals.append(_analog_signal(trial[name], labels))
        block.segments.append(segment)
    return block


def _spike_trains(trial: xr.Dataset, labels: dict[str, Any]) -> list[Any]:
    """A train for each cell, and an Epoch if there are gaps."""
    import neo

    spikes = recorded_spikes(trial)
    if spikes.window is None:
        raise ValueError(
            "the recording needs a duration that covers all its spikes: "
            "give window=(start, stop) to read or as_spikes"
        )
    (start, stop), gaps = spikes.window, spikes.gaps.clipped(*spikes.window)
    seen = gaps.complement(spikes.layout.size).clipped(start, stop)
    # Neo refuses a spike that lies outside the trial, if only by rounding error.
    times = spikes.time[np.lexsort((spikes.time, spikes.train))].clip(start, stop)
    ends = np.bincount(spikes.train, minlength=spikes.layout.size).cumsum()
    coords = {str(name): np.ravel(values).tolist() for name, values in trial.cell.coords.items()}
    trains = []
    for cell, own in enumerate(np.split(times, ends[:-1])):
        held = slice(*seen.train.searchsorted([cell, cell + 1]))
        edges = [*seen.start[held], *seen.stop[held], *own[:1], *(own[-1:] + 1e-6)] or [start]
        train = neo.SpikeTrain(own, units="s", t_start=min(edges), t_stop=min(max(edges), stop))
        own_labels = {name: v[cell] for name, v in coords.items() if len(v) == len(ends)}
        train.annotations.update(labels | own_labels)
        trains.append(train)
    cells = np.array(coords["cell"], dtype=str)[gaps.train]
    epoch = neo.Epoch(gaps.start, gaps.stop - gaps.start, cells, "s", name=GAPS)
    return [*trains, epoch] if cells.size else trains


def _analog_signal(trace: xr.DataArray, labels: dict[str, Any]) -> "neo.AnalogSignal":
    import neo
    import quantities

    trace = with_si_axis(with_plain_dimensions(trace), "time").transpose("time", ...)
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
        dimension=str(trace.dims[1]) if trace.ndim > 1 else "",
        **labels,
    )
