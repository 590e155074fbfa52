"""Read Neo's signals."""

from typing import Any

import numpy as np
import xarray as xr

from ...grid import axis, evened, spacing
from ...kinds import is_neo
from ...limits import MAX_SAMPLES, require_at_most
from ...trains import Window
from ...units import in_si, strip_units
from .labels import signal_ids
from .segments import edges_of, is_proxy


def neo_signal(signal: Any, name: str) -> xr.DataArray:
    """Return an AnalogSignal over (time, cell)."""
    values, units = strip_units(signal, name, gaps=True)
    times = in_si(signal.times, "s", f"the times of {name}")
    if is_neo(signal, "IrregularlySampledSignal") or signal.times.dtype != float:
        times = times if (even := evened(times)) is None else even
    annotations = signal.array_annotations
    cells = annotations.get("cell", annotations.get("channel_index", np.arange(values.shape[1])))
    coords = {"time": axis("time", times), "cell": cells}
    return xr.DataArray(values, coords, ("time", "cell"), attrs={"units": units or "1"})


def as_trace(signal: Any, name: str, window: Window | None, by_id: bool) -> xr.DataArray:
    """A signal along the dimension that `to_neo` noted. Other tools' signals have channels."""
    trace = neo_signal(_from_disk(signal, window) if is_proxy(signal) else signal, name)
    if is_neo(signal, "IrregularlySampledSignal"):
        spacing(trace)
    annotations = signal.array_annotations
    if by_id and "channel_index" in annotations:
        trace = trace.assign_coords(cell=signal_ids(signal))
    if "channel_names" in annotations:
        trace.attrs["channel_names"] = [str(each) for each in annotations["channel_names"]]
    of_cells = "cell" in annotations or "channel_index" in annotations
    dim = signal.annotations.get("dimension", "cell" if of_cells else "channel")
    if not dim:
        return trace.isel(cell=0, drop=True)
    labels = annotations if "dimension" in signal.annotations else {}
    return trace.rename(cell=dim).assign_coords({key: (dim, each) for key, each in labels.items()})


def _from_disk(proxy: Any, window: Window | None) -> Any:
    """Load only the part in `window`, and only if it is not too large."""
    ((first, last),) = edges_of([proxy])
    start, stop = np.clip(window or (first, last), first, last)
    if start >= stop:
        raise ValueError("the window holds none of it")
    size = round(np.prod(proxy.shape, dtype=float) * (stop - start) / (last - first))
    require_at_most(size, MAX_SAMPLES, "values", "Read a part with window=(start, stop)")
    if window is None:
        return proxy.load()
    second = (1 / proxy.sampling_rate).rescale("s").units
    return proxy.load(time_slice=(start * second, stop * second), strict_slicing=False)


def stacked(
    parts: list[xr.DataArray], origins: list[float], trials: list[Any], name: str
) -> xr.DataArray:
    """Join the trials of a signal. Time that only other trials cover was not observed."""
    starts = np.array([part.time.values[0] for part in parts]) - origins
    step = spacing(max(parts, key=len))
    offsets = np.rint((starts - starts.min()) / step).astype(int)
    if any(abs(np.ptp(part.time.values) - step * (len(part) - 1)) > step for part in parts):
        raise ValueError(f"the signal {name!r} has another rate in each Segment: pass one Segment")
    numbered = [
        part.assign_coords(time=first + np.arange(len(part)))
        for part, first in zip(parts, offsets, strict=True)
    ]
    samples = np.arange(max(part.time.values[-1] for part in numbered) + 1)
    require_at_most(len(parts) * samples.size * parts[0][0].size, MAX_SAMPLES, "values")
    whole = xr.concat([part.reindex(time=samples) for part in numbered], "trial", join="exact")
    return whole.assign_coords(trial=trials, time=axis("time", starts.min() + step * samples))
