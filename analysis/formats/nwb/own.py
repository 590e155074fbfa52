"""Read back the files that `save_nwb` wrote."""

import json
from typing import Any

import numpy as np
import xarray as xr

from ...grid import axis
from ...limits import MAX_SAMPLES, require_at_most
from ...recordings import make_recording
from ..notes import with_notes
from .tables import cut_spikes, plain_columns, starts_and_stops, unit_spikes
from .writing import LABELS, SOURCE


def is_own(file: Any) -> bool:
    """A file of ours to which a user has added a series or invalid times is read as any other."""
    comments = (getattr(each, "comments", "") for each in file.acquisition.values())
    is_unchanged = file.invalid_times is None and all(c.startswith('{"name"') for c in comments)
    return file.source_script_file_name == SOURCE and is_unchanged


def own_tables(file: Any) -> dict[str, Any]:
    """The table along each dimension."""
    others = file.processing[LABELS].data_interfaces if LABELS in file.processing else {}
    ours = {dim: table for dim, table in others.items() if hasattr(table, "colnames")}
    named = {"trial": file.trials, "cell": file.units}
    return ours | {dim: table for dim, table in named.items() if table is not None}


def own_recording(file: Any) -> xr.Dataset:
    """Undo `save_nwb`."""
    notes = json.loads(file.notes)
    spikes, tables = None if file.units is None else unit_spikes(file.units), own_tables(file)
    if spikes is not None and file.trials is not None:
        starts, stops = starts_and_stops(file.trials)
        spikes = cut_spikes(spikes, starts, np.full(starts.size, stops[0] - starts[0]))
        spikes = spikes._replace(time=spikes.time + notes["trials_start_at"])
    columns = {dim: _noted_columns(table, dim) for dim, table in tables.items()}
    labels = {
        dim: own.pop(dim)[0].values if dim in own else tables[dim].id.data[:]
        for dim, own in columns.items()
    }
    if spikes is not None:
        layout = spikes.layout.assign_coords({dim: labels[str(dim)] for dim in spikes.layout.dims})
        # The attributes and the table `unobserved` state the time observed exactly.
        spikes = spikes._replace(layout=layout, window=None)

    recording = make_recording(spikes, {}, notes["attributes"])
    noted = [(json.loads(series.comments), series) for series in file.acquisition.values()]
    for about, series in sorted(noted, key=lambda each: each[0]["place"]):
        require_at_most(series.data.size, MAX_SAMPLES, f"values of {series.name}")
        sizes = about["sizes"]
        time = axis("time", about["start"] + about["step"] * np.arange(sizes["time"]))
        values, coords = series.data[:].reshape(*sizes.values()), {"time": time, **about["labels"]}
        trace = xr.DataArray(values, coords, list(sizes), attrs={"units": series.unit})
        recording[about["name"]] = trace.rename({k: v for k, v in about["dims"].items() if k != v})
    for own in columns.values():
        for name, (variable, is_label) in own.items():
            (recording.coords if is_label else recording)[name] = variable
    return with_notes(recording, notes["rest"]) if "rest" in notes else recording


def _noted_columns(table: Any, dim: str) -> dict[str, tuple[xr.Variable, bool]]:
    """The columns of a table, each with whether it is a label."""
    found = {}
    for name, values in plain_columns(table).items():
        if table[name].description.startswith("{"):
            about = json.loads(table[name].description)
            label, is_label = about.pop("name"), about.pop("label")
            found[label] = (xr.Variable(dim, values, about), is_label)
        elif name not in ("start_time", "stop_time"):  # A user has added it.
            found[name] = (xr.Variable(dim, values), True)
    return found
