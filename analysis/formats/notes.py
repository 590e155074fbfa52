"""The parts of a recording for which a format has no place of its own, as JSON."""

import json
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
import xarray as xr

from ..recordings import trace_names


def as_json(value: Any) -> str:
    return json.dumps(value, default=lambda each: np.asarray(each).tolist(), separators=(",", ":"))


def notes_of(recording: xr.Dataset, without: Iterable[Hashable] = ()) -> str:
    """All but the spikes, the traces and the variables `without`."""
    rest = recording.drop_vars([*trace_names(recording), *without], errors="ignore")
    rest = rest.drop_dims([d for d in rest.dims if d == "spike" or str(d).endswith("time")])
    types = {name: each.dtype.str for name, each in rest.variables.items()}
    return as_json(rest.to_dict() | {"types": types})


def with_notes(recording: xr.Dataset, text: str) -> xr.Dataset:
    """Put back what `notes_of` took. Where the recording differs, it was edited, and it holds."""
    notes = json.loads(text)
    for name, each in (notes["coords"] | notes["data_vars"]).items():
        each["data"] = np.array(each["data"], notes["types"][name])
    rest = xr.Dataset.from_dict(notes)
    known = [name for name in rest.variables if name in recording.variables]
    for name in known:
        recording[name].attrs = rest[name].attrs | recording[name].attrs
    rest = rest.drop_vars([name for name in known if name not in rest.indexes])
    merged = recording.merge(rest, join="left", compat="override")
    return merged.assign_attrs(rest.attrs | recording.attrs)
