"""Bring every form of signal into one."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ..formats import neo_signal, neo_traces
from ..gaps import has_gaps
from ..grid import axis, slack, spacing, with_si_axis
from ..kinds import is_brian, is_neo
from ..labels import as_labels
from ..recordings import require_main_trace, trace_names, with_plain_dimensions
from ..units import Time, positive, strip_units, with_units

SignalLike = Any  # whatever `as_signal` accepts

_BARE_DIMENSIONS = {1: ("time",), 2: ("time", "cell"), 3: ("trial", "time", "cell")}
_FEW = 10  # In an array with no more cells than this, the shape is no sign of the layout.


def as_signal(
    signal: SignalLike, dt: Time | None = None, *, variable: str | None = None
) -> xr.DataArray:
    """Return a signal as a float64 DataArray in SI units, over an even `time` axis.

    `signal` is a DataArray, a recording, a Brian2 StateMonitor, a Neo AnalogSignal, Segment or
    Block, a dict with a trace per cell, or an array. `variable` picks the trace if there are
    several. An array needs `dt`, starts at time 0, and is laid out as (time), (time, cell) or
    (trial, time, cell). In a recording, a DataArray or Neo, NaN is time that was not observed.

    >>> from brian2 import ms, mV
    >>> as_signal([1, 2, 3] * mV, dt=1 * ms).values
    array([0.001, 0.002, 0.003])
    """
    return _read_signal(signal, dt, "signal", variable)


def as_pair(
    first: SignalLike, second: SignalLike, dt: Time | None
) -> tuple[xr.DataArray, xr.DataArray]:
    """Return two signals whose shared dimensions pair up in order, with the first's labels."""
    first, second = _read_signal(first, dt, "first"), _read_signal(second, dt, "second")
    shared = [dim for dim in first.dims if dim in second.dims]
    for dim in shared:
        if first.sizes[dim] != second.sizes[dim]:
            sizes = f"{first.sizes[dim]} and {second.sizes[dim]}"
            raise ValueError(f"the two signals must be equally long over {dim}, not {sizes}")
        if dim != "time" and dim in first.xindexes and dim in second.xindexes:
            one, other = first.get_index(dim), second.get_index(dim)
            if not one.equals(other) and set(one) == set(other):
                raise ValueError(
                    f"the two signals hold the same {dim}s in another order. To pair them by label "
                    f"pass second.sel({dim}=first.{dim}), and by position second.drop_vars({dim!r})"
                )
    for name, signal in (("first", first), ("second", second)):
        if has_gaps(signal.values.flat[:1]) and signal.isnull().all():
            raise ValueError(f"{name} contains NaN alone, so none of it was observed")
    if (np.abs(first.time.values - second.time.values) > slack(first.time.values)).any():
        raise ValueError("the two signals must be sampled at the same times")
    return first, without_labels(second, *shared)


def as_curve(curve: xr.DataArray, dim: str, name: str) -> xr.DataArray:
    """Check a correlogram (over `lag`) or a spectrum (over `frequency`)."""
    if not isinstance(curve, xr.DataArray) or dim not in curve.indexes:
        raise TypeError(f"{name} must be a DataArray with a {dim} coordinate")
    curve = with_si_axis(curve, dim)
    spacing(curve, dim)
    return curve.copy(data=strip_units(curve, name, gaps=True)[0])


def without_labels(array: xr.DataArray, *dims: Any) -> xr.DataArray:
    """Drop every coordinate that lies along one of the dimensions."""
    coords = array.coords.variables
    return array.drop_vars([name for name, c in coords.items() if set(c.dims) & set(dims)])


def channel_dimension(signal: xr.DataArray) -> str:
    """Name the dimension that lists a signal's cells, columns or sites."""
    others = [str(dim) for dim in signal.dims if dim not in ("time", "trial")]
    for dim in ("cell", "column"):
        if dim in others:
            return dim
    if len(others) != 1:
        raise ValueError(f"the signal needs a cell or column dimension, but has {signal.dims}")
    return others[0]


def _read_signal(data: Any, dt: Time, name: str, variable: str | None = None) -> xr.DataArray:
    if is_neo(data, "Block", "Segment"):
        data = neo_traces(data)
    if isinstance(data, xr.Dataset):
        if variable is None:
            require_main_trace(data)
        names, main = trace_names(data), data.attrs.get("main_trace")
        data = data[_choose_trace(names, variable or (main if main in names else None))]

    if isinstance(data, xr.DataArray):
        values, units = strip_units(data, name, gaps=True)
        signal = with_plain_dimensions(data.copy(deep=False, data=values))
        if "time" not in signal.dims:
            raise ValueError(f"{name} needs a time dimension, but has {signal.dims}")
        signal.attrs = {"units": units or "1"}
    elif is_brian(data, "StateMonitor"):
        trace = getattr(data, _choose_trace(data.record_variables, variable))
        values, units = strip_units(trace, name)
        coords = {"time": axis("time", data.t_[:]), "cell": np.array(data.record)}
        signal = xr.DataArray(values.T, coords, ("time", "cell"), attrs={"units": units or "1"})
    elif is_neo(data, "AnalogSignal", "IrregularlySampledSignal"):
        signal = neo_signal(data, name)
    elif is_brian(data, "SpikeMonitor") or is_neo(data, "SpikeTrain", "SpikeTrainList"):
        raise TypeError(f"{name} holds spikes, not a signal: count them with bin_spikes first")
    elif isinstance(data, str | os.PathLike):
        raise TypeError(f"{name} is the name of a file: pass read({str(data)!r})")
    elif isinstance(data, Mapping | pd.DataFrame) or _lists_signals(data):
        signal = _side_by_side(data, dt, name)
    else:
        signal = _bare_signal(data, name)

    if "time" in signal.coords:
        signal = with_si_axis(signal, "time")
    elif dt is None:
        raise ValueError(f"{name} has no time axis: give dt, the time between its samples")
    else:
        signal["time"] = axis("time", np.arange(signal.sizes["time"]) * positive(dt, "s", "dt"))
    step = spacing(signal)
    if dt is not None and not np.isclose(positive(dt, "s", "dt"), step, rtol=1e-6, atol=0):
        raise ValueError(f"dt contradicts the time axis of {name}, whose step is {step:g} s")
    return with_units(signal, signal.attrs["units"])


def _choose_trace(names: list[str], variable: str | None) -> str:
    if variable is None and len(names) == 1:
        return names[0]
    if not names:
        raise ValueError("no trace was recorded. To make one of spikes, use bin_spikes")
    if variable is None or variable not in names:
        recorded = ", ".join(names)
        raise ValueError(f"choose a trace with as_signal(..., variable=NAME); recorded: {recorded}")
    return variable


def _bare_signal(data: Any, name: str) -> xr.DataArray:
    is_list = isinstance(data, list | tuple) and len(data) > 0
    if is_list and np.ndim(data[0]) and len({len(each) for each in data}) > 1:
        raise ValueError(f"the parts of {name} differ in length. If they are spikes, bin them")
    values, units = strip_units(data, name)
    if values.ndim not in _BARE_DIMENSIONS:
        raise ValueError(f"{name} must have one to three dimensions, not {values.ndim}")
    if values.ndim > 1:
        samples, cells = values.shape[-2:]
        if cells > max(_FEW, 0 if is_list and values.ndim == 2 else samples):
            raise ValueError(
                f"laid out as (time, cell), {name} has {samples} samples of {cells} cells. If it "
                "has a row per cell, pass dict(enumerate(traces)). If not, pass a DataArray with "
                'dims=("time", "cell")'
            )
    dims = _BARE_DIMENSIONS[values.ndim]
    coords = {dim: np.arange(n) for dim, n in zip(dims, values.shape, strict=True) if dim != "time"}
    return xr.DataArray(values, coords, dims, attrs={"units": units or "1"})


def _lists_signals(data: Any) -> bool:
    """Whether this is a list of things that each have a time axis, and so are no rows of one."""
    if not isinstance(data, list | tuple) or not data:
        return False
    if isinstance(data[0], xr.DataArray):
        return data[0].ndim == 1 and str(data[0].dims[0]).endswith("time")
    return is_neo(data[0], "AnalogSignal", "SpikeTrain")


def _side_by_side(data: Any, dt: Time, name: str) -> xr.DataArray:
    """Join a trace per cell, labelled by its key, by its own `cell` or else by its place."""
    if isinstance(data, list | tuple):
        own = [each.coords.get("cell") if hasattr(each, "coords") else None for each in data]
        known = {label.item() for label in own if label is not None}
        labels = [each.cell.item() for each in data] if len(known) == len(data) else None
        data = dict(zip(labels or range(len(data)), data, strict=True))
    labels = list(data.keys())
    if times := [key for key in labels if str(key).casefold().startswith("time") or key == "t"]:
        raise ValueError(
            f"{times[0]!r} in {name} would be taken for a cell: leave it out and give dt, "
            "or open the file with read"
        )
    traces = [_read_signal(data[key], dt, f"{name}[{key!r}]").squeeze(drop=True) for key in labels]
    if not traces or any(
        each.ndim > 1 or each.units != traces[0].units or not each.time.equals(traces[0].time)
        for each in traces
    ):
        raise ValueError(f"{name} must hold one trace per cell, all with the same times and unit")
    coords = {"time": traces[0].time, "cell": as_labels(labels, f"the keys of {name}")}
    return xr.DataArray(np.column_stack(traces), coords, ("time", "cell"), attrs=traces[0].attrs)
