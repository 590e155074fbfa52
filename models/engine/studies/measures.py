"""What a sweep measures by default, and a user's measures as labelled arrays."""

import json
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import xarray as xr
from brian2 import Quantity

from cortisync.analysis.base.units import scale_and_dimension

from ..definition import from_plain
from ..errors import ParameterError
from ..units import units_of
from .rhythms import script_measures, trial_lengths

Measured = dict[str, xr.DataArray]


def summarise(recording: xr.Dataset) -> dict[str, xr.DataArray]:
    """The number of spikes, the mean rate of a cell that can fire, and each trace's mean and SD."""
    measures = {}
    if "spike" in recording.sizes:
        count = recording.sizes["spike"]
        cells = (
            int(recording.can_fire.sum()) if "can_fire" in recording else recording.sizes["cell"]
        )
        seconds = cells * trial_lengths(recording).sum()
        measures["spikes"] = xr.DataArray(count)
        measures["rate"] = xr.DataArray(count / seconds, attrs={"units": "Hz"})
    if "script" in recording.attrs:
        measures |= script_measures(recording)
    for name, trace in recording.data_vars.items():
        if {"time", f"{name}_time"} & set(trace.dims):
            measures[f"{name}_mean"] = trace.mean(keep_attrs=True)
            measures[f"{name}_sd"] = trace.std(keep_attrs=True)
    return measures


def parameter_values(recording: xr.Dataset) -> dict[str, Any]:
    """The parameters of the run that gave a recording, with their units."""
    if "parameters" not in recording.attrs:
        raise ParameterError("This is no recording of a model, so it has no parameters.")
    return {
        name: from_plain(each) for name, each in json.loads(recording.attrs["parameters"]).items()
    }


def as_measures(result: Any, measure: Callable[..., Any]) -> Measured:
    """What `measure` returned, as arrays by name."""
    if hasattr(result, "_asdict"):
        result = result._asdict()
    if not isinstance(result, Mapping):
        name = getattr(measure, "__name__", "")
        result = {name if name.isidentifier() else "value": result}
    return {str(name): _as_array(str(name), value) for name, value in result.items()}


def in_brian_units(name: str, value: Any) -> Any:
    """`value`, with Brian2's units in place of those of `quantities`, Neo and Elephant."""
    if isinstance(value, list | tuple):
        return [in_brian_units(name, item) for item in value]
    if isinstance(value, xr.DataArray) or not hasattr(value, "dimensionality"):
        return value
    try:
        scale, dim = scale_and_dimension(value)
    except (AttributeError, KeyError):
        raise ParameterError(
            f"{name} is in {value.units}, which cannot be converted. Give it a unit of Brian2's."
        ) from None
    return Quantity(np.asarray(value.magnitude) * scale, dim=dim)


def units_in(value: Any) -> str:
    return value.attrs.get("units", "1") if isinstance(value, xr.DataArray) else units_of(value)


def tells_its_unit(measure: xr.DataArray) -> bool:
    """A bare NaN or zero, as code returns where nothing fired, suits any unit."""
    values = measure.values
    return units_in(measure) != "1" or bool(((values == values) & (values != 0)).any())


def _as_array(name: str, value: Any) -> xr.DataArray:
    if not isinstance(value, xr.DataArray):
        value = _joined(name, in_brian_units(name, value))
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


def _joined(name: str, value: Any) -> Any:
    """Nested lists as one array. NumPy would silently drop the units of their items."""
    if not isinstance(value, list):
        return value
    items = [_joined(name, item) for item in value]
    dims = {item.dim for item in items if isinstance(item, Quantity)}
    if not dims:
        return items
    bare = (item for item in items if not isinstance(item, Quantity))
    if len(dims) > 1 or any(np.nan_to_num(item).any() for item in bare):
        raise ParameterError(f"The values of the measure {name} must all have the same unit.")
    return Quantity(np.array([np.asarray(item) for item in items]), dim=dims.pop())
