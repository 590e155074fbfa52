"""What a sweep measures by default, and a user's measures as labelled arrays."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import xarray as xr
from brian2 import Quantity

from ..errors import ParameterError
from ..units import units_of

Measured = dict[str, xr.DataArray]


def summarise(recording: xr.Dataset) -> dict[str, xr.DataArray]:
    """The number of spikes, the mean rate of a cell, and the mean and SD of every trace."""
    measures = {}
    if "spike" in recording.sizes:
        count = recording.sizes["spike"]
        seconds = recording.duration * recording.sizes["cell"] * recording.sizes.get("trial", 1)
        measures["spikes"] = xr.DataArray(count)
        measures["rate"] = xr.DataArray(count / seconds, attrs={"units": "Hz"})
    for name, trace in recording.data_vars.items():
        if {"time", f"{name}_time"} & set(trace.dims):
            measures[f"{name}_mean"] = trace.mean(keep_attrs=True)
            measures[f"{name}_sd"] = trace.std(keep_attrs=True)
    return measures


def as_measures(result: Any, measure: Callable[..., Any]) -> Measured:
    """What `measure` returned, as arrays by name."""
    if hasattr(result, "_asdict"):
        result = result._asdict()
    if not isinstance(result, Mapping):
        name = getattr(measure, "__name__", "")
        result = {name if name.isidentifier() else "value": result}
    return {str(name): _as_array(str(name), value) for name, value in result.items()}


def _as_array(name: str, value: Any) -> xr.DataArray:
    if not isinstance(value, xr.DataArray):
        if isinstance(value, list | tuple) and value and isinstance(value[0], Quantity):
            value = Quantity(value)
        dims = [f"{name}_{axis}" for axis in range(np.ndim(value))]
        value = xr.DataArray(np.asarray(value), dims=dims, attrs={"units": units_of(value)})
    if value.dtype.kind not in "biufcU":
        raise ParameterError(f"The measure {name} must be numbers, not {value.values!r:.60}.")
    positions = {dim: range(size) for dim, size in value.sizes.items() if dim not in value.indexes}
    # A copy, since a slice would keep the whole recording in memory.
    array = value.reset_coords(drop=True).assign_coords(positions).copy()
    for variable in (array, *array.coords.values()):
        variable.attrs.setdefault("units", "1")
    return array
