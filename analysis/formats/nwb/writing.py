"""Save a recording as NWB."""

import io
import os
import uuid
from collections.abc import Sequence
from datetime import datetime
from importlib.metadata import version
from typing import Any

import numpy as np
import xarray as xr

from ...base.writing import write_file
from ...grid import spacing, with_si_axis
from ...recordings import take_apart, time_covered
from ...stretches import Stretches
from ...trains import Spikes, Window
from ...units import units_of
from ..notes import as_json, notes_of

SOURCE = "cortisync"  # Marks the files whose notes and comments hold a recording's layout.
LABELS = "misc"  # The processing module with a table for each dimension, by NWB's conventions.


def import_pynwb() -> Any:
    try:
        import pynwb
    except ImportError as error:
        raise ImportError("NWB files need pynwb: pip install 'cortisync[nwb]'") from error
    return pynwb


def save_nwb(recording: xr.Dataset, path: str | os.PathLike) -> None:
    """Write a recording as an NWB file, which `read` opens again. This needs the `nwb` extra.

    Every cell, silent or not, is a unit with the cell's number as its id and its labels as columns.
    Trials lie end to end and are listed in the table of trials. Each trace is a TimeSeries in
    `acquisition`, and final values and the state are tables in `processing`. Single values and the
    attributes, with the model's parameters, are JSON in `notes`. If writing fails, an earlier file
    at `path` stays whole.
    """
    import h5py

    pynwb = import_pynwb()
    if "unobserved_trial" in recording:  # After `.sel(trial=3)` it still lists the others' gaps.
        recording = recording.isel(unobserved=np.isin(recording.unobserved_trial, recording.trial))
    spikes, traces = take_apart(recording)
    traces = {name: with_si_axis(trace, "time") for name, trace in traces.items()}
    start, stop = _extent(recording, spikes, traces)
    trials = recording.trial.values if "trial" in recording.dims else None
    # What turns a time within each trial into the time of the session.
    shifts = np.zeros(1) if trials is None else np.arange(trials.size) * (stop - start) - start

    file = _empty_file(pynwb, recording, start)
    if trials is not None:
        edges = [_seconds("start_time", shifts + start), _seconds("stop_time", shifts + stop)]
        file.trials = _table(pynwb.epoch.TimeIntervals, "trials", recording, "trial", edges)
    if spikes is not None:
        file.units = _units(pynwb, recording, spikes, shifts, (start, stop))
    for place, (name, trace) in enumerate(traces.items()):
        own = dict(zip(trace.dims, recording[name].dims, strict=True))
        about = {"name": name, "place": place, "dims": own}
        file.add_acquisition(_series(pynwb, trace, shifts, about))
    dims = {str(each.dims[0]) for each in recording.variables.values() if each.ndim == 1}
    dims -= {"spike", "trial", "time"} | ({"cell"} if spikes is not None else set())
    if dims := {dim for dim in dims if _columns(recording, dim)}:
        module = file.create_processing_module(LABELS, "Labels and final values, by dimension")
        for dim in sorted(dims):
            module.add(_table(pynwb.core.DynamicTable, dim, recording, dim))

    # The file is made in memory, because HDF5 does not survive a full disk cleanly.
    memory = io.BytesIO()
    with h5py.File(memory, "w") as hdf5, pynwb.NWBHDF5IO(file=hdf5, mode="w") as writer:
        writer.write(file)
    write_file(path, memory.getvalue())


def _extent(
    recording: xr.Dataset, spikes: Spikes | None, traces: dict[str, xr.DataArray]
) -> Window:
    """The time that one trial takes."""
    if spikes is not None and spikes.window:
        return spikes.window
    if spikes is None and "duration" in recording.attrs:
        start = float(recording.attrs.get("start", 0))
        return start, start + float(recording.attrs["duration"])
    edges = [edge for trace in traces.values() for edge in time_covered(trace)]
    if spikes is not None:
        edges += [spikes.time.min(initial=0), np.floor(spikes.time.max(initial=0)) + 1]
    if not edges:
        raise ValueError("the recording holds neither spikes nor traces")
    return float(min(edges)), float(max(edges))


def _empty_file(pynwb: Any, recording: xr.Dataset, start: float) -> Any:
    attrs = recording.attrs
    model, seed = attrs.get("model"), attrs.get("seed")
    description = f"A simulation of {model} with seed {seed}" if model else "A recording"
    subject = pynwb.file.Subject(
        subject_id=str(model or "unknown").replace("/", "_"),
        description="A simulated network" if model else "Not stated",
        sex="U",
        age="P0D/",  # NWB's way to say "any age".
    )
    in_tables = [name for name, each in recording.variables.items() if each.ndim == 1]
    rest = notes_of(recording.drop_attrs(deep=False), in_tables)
    notes = {"attributes": attrs, "trials_start_at": start, "rest": rest}
    return pynwb.NWBFile(
        session_description=description,
        experiment_description=description,
        identifier=str(uuid.uuid4()),
        session_start_time=datetime.now().astimezone(),
        subject=subject,
        notes=as_json(notes),
        source_script=f"{SOURCE} {version('cortisync')}",
        source_script_file_name=SOURCE,
    )


def _columns(recording: xr.Dataset, dim: str) -> dict[str, xr.Variable]:
    """The labels and values along a dimension. Its own whole numbers go into the ids instead."""
    if dim.endswith("_time"):
        return {}
    return {
        str(name): variable
        for name, variable in recording.variables.items()
        if variable.dims == (dim,) and (name != dim or variable.dtype.kind not in "iu")
    }


def _seconds(name: str, values: np.ndarray) -> Any:
    from hdmf.common import VectorData

    return VectorData(name=name, description="In seconds", data=values)


def _table(kind: Any, name: str, recording: xr.Dataset, dim: str, first: Sequence = ()) -> Any:
    """A table with the columns `first`, and then all that lies along `dim`."""
    from hdmf.common import VectorData

    labels, columns = recording[dim].values, list(first)
    for key, variable in _columns(recording, dim).items():
        is_text = variable.dtype.kind in "OU"
        data = [str(each) for each in variable.values] if is_text else variable.values
        about = {"units": "1", **variable.attrs, "name": key, "label": key in recording.coords}
        # A table has attributes called `name` and `description`, so such a column needs another.
        column = f"{key}_" if hasattr(kind, key) else key.replace("/", "_").replace(":", "_")
        columns.append(VectorData(name=column, description=as_json(about), data=data))
    ids = labels if labels.dtype.kind in "iu" else np.arange(labels.size)
    return kind(name=name, description=f"A row for each {dim}", id=ids, columns=columns)


def _units(
    pynwb: Any, recording: xr.Dataset, spikes: Spikes, shifts: np.ndarray, extent: Window
) -> Any:
    from hdmf.common import VectorIndex

    def ragged(name: str, values: np.ndarray, counts: np.ndarray) -> list[Any]:
        data, ends = _seconds(name, values), counts.cumsum().astype(np.uint64)
        return [data, VectorIndex(name=f"{name}_index", data=ends, target=data)]

    trial, cell = spikes.trials_and_cells()
    # A spike at the very end of a trial must not slip into the next.
    time = spikes.time.clip(max=extent[1] - 2e-9) if shifts.size > 1 else spikes.time
    time, cells = time + shifts[trial], spikes.cells.size
    order = np.lexsort((time, cell))
    columns = ragged("spike_times", time[order], np.bincount(cell, minlength=cells))
    if spikes.window:
        trial, cell = np.divmod(spikes.gaps.train, cells)
        gaps = Stretches.of(cell, *(edge + shifts[trial] for edge in spikes.gaps[1:]))
        seen = gaps.complement(cells).clipped(shifts[0] + extent[0], shifts[-1] + extent[1])
        edges = np.column_stack([seen.start, seen.stop])
        columns += ragged("obs_intervals", edges, np.bincount(seen.train, minlength=cells))
    if "cell" not in recording.dims:
        recording = xr.Dataset(coords={"cell": [recording.cell.item()]})
    units = _table(pynwb.misc.Units, "units", recording, "cell", columns)
    if "dt" in recording.attrs:
        units.resolution = float(recording.attrs["dt"])
    return units


def _series(pynwb: Any, trace: xr.DataArray, shifts: np.ndarray, about: dict[str, Any]) -> Any:
    name = about["name"]
    trace = trace.transpose(*[dim for dim in ("trial", "time") if dim in trace.dims], ...)
    others = [str(dim) for dim in trace.dims if dim not in ("trial", "time")]
    step, times = spacing(trace), trace.time.values
    shifts = shifts if "trial" in trace.dims else shifts[:1]
    is_unbroken = shifts.size == 1 or np.isclose(times.size * step, shifts[1] - shifts[0], 1e-9, 0)
    timing = (
        {"starting_time": float(times[0] + shifts[0]), "rate": 1 / step}
        if is_unbroken
        else {"timestamps": (shifts[:, None] + times).ravel()}
    )
    layout = about | {
        "sizes": dict(trace.sizes),
        "labels": {dim: trace[dim].values.tolist() for dim in trace.indexes if dim != "time"},
        "start": float(times[0]),
        "step": step,
    }
    return pynwb.TimeSeries(
        name=name.replace("/", "_").replace(":", "_"),
        description=f"{name}, over {', '.join(['time', *others])}",
        comments=as_json(layout),
        data=trace.values.reshape(-1, *(trace.sizes[dim] for dim in others)),
        unit=units_of(trace),
        **timing,
    )
