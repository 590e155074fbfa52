"""Read NWB's TimeSeries of every kind as traces."""

from typing import Any

import numpy as np
import xarray as xr

from ...grid import axis, evened, spacing
from ...limits import MAX_SAMPLES, require_at_most
from ...stretches import Stretches
from ...trains import Window
from ..text.headings import Heading

_SYMBOLS = {"volts": "V", "volt": "V", "millivolts": "mV", "microvolts": "uV", "amperes": "A"}
_SYMBOLS |= {"ampere": "A", "picoamperes": "pA", "nanoamperes": "nA"}


def rank(pynwb: Any, series: Any, acquired: set[str]) -> int:
    """0 for LFP, 1 for other electrodes or a plain recording, 2 for patch clamp, and else 3."""
    if isinstance(series, pynwb.ecephys.ElectricalSeries):
        return 0 if isinstance(series.parent, pynwb.ecephys.LFP) else 1
    if series.object_id not in acquired:
        return 3
    if type(series) is pynwb.TimeSeries:
        return 1
    return 2 if isinstance(series, pynwb.icephys.PatchClampSeries) else 3


def is_sampled(pynwb: Any, series: Any) -> bool:
    """Whether a series holds numbers over time and channel, and not events, words or images."""
    events = (pynwb.ecephys.SpikeEventSeries, pynwb.misc.IntervalSeries, pynwb.image.IndexSeries)
    shape = list(getattr(series.data, "shape", ()))
    is_table = len(shape) in (1, 2) and shape[0] > 1 and series.data.dtype.kind in "biuf"
    return is_table and not isinstance(series, events)


def lies_within(series: Any, stretches: Stretches) -> bool:
    """Whether cutting a series to these stretches loses nothing, but for a sample at an edge."""
    if series.timestamps is not None:
        stamps = np.asarray(series.timestamps[:-1], dtype=float)
        return bool(stretches.hold(0, stamps).all())
    start, step = float(series.starting_time or 0), 1 / (series.rate or np.nan)
    length = len(series.data) * step
    return bool(stretches.clipped(start, start + length).lengths(1)[0] >= length - 1.001 * step)


def read_trace(series: Any, window: Window | None, limit: int) -> xr.DataArray:
    """Read a series in SI. Only the part in `window` is taken from the disk."""
    shape = series.data.shape
    first, last = 0, shape[0]
    times: np.ndarray | None
    if series.timestamps is None:
        start, rate = float(series.starting_time or 0), float(str(series.rate))
        if not rate > 0:
            raise ValueError("it has no sampling rate")
        if window:
            places = np.ceil((np.subtract(window, start) - 1e-9) * rate)
            first, last = places.clip(0, last).astype(int)
    else:
        require_at_most(last, MAX_SAMPLES, "samples")
        stamps = np.asarray(series.timestamps[:], dtype=float)
        if stamps.size != last:
            raise ValueError(f"it has {last} samples but {stamps.size} timestamps")
        if window:
            first, last = stamps.searchsorted(np.subtract(window, 1e-9))
    if last - first < 2:
        raise ValueError("the window holds none of it, or only one sample")
    size = int(last - first) * int(np.prod(shape[1:]))
    require_at_most(size, limit, "values", "Read a part with window=(start, stop)")
    if series.timestamps is None:
        times = start + np.arange(first, last) / rate
    elif (times := evened(stamps[first:last])) is None:
        raise ValueError("it has gaps or uneven steps. Read a part with window=(start, stop)")

    factor, units = Heading("", None, _SYMBOLS.get(series.unit.lower(), series.unit)).in_si()
    values = np.asarray(series.data[first:last], dtype=float)
    values *= float(str(series.conversion)) * factor
    if getattr(series, "channel_conversion", None) is not None:
        values *= np.asarray(series.channel_conversion[:])
    values += float(series.offset or 0) * factor
    coords: dict[str, Any] = {"time": axis("time", times)}
    if values.ndim == 2:
        coords["channel"] = np.arange(shape[1])
        for kind in ("electrodes", "rois"):
            if (rows := getattr(series, kind, None)) is not None:
                if len(rows.data) != shape[1]:
                    raise ValueError(f"it has {shape[1]} channels but {len(rows.data)} {kind}")
                coords["channel"] = np.asarray(rows.table.id.data[:])[rows.data[:]]
    return xr.DataArray(values, coords, list(coords), attrs={"units": units})


def cut_trace(trace: xr.DataArray, starts: np.ndarray, lengths: np.ndarray) -> xr.DataArray:
    """Take each trial from the sample nearest to its start. What it lacks was not observed."""
    step = spacing(trace)
    counts = (lengths / step + 1e-6).astype(int)
    samples = np.arange(counts.max())
    require_at_most(starts.size * samples.size * trace[0].size, MAX_SAMPLES, "values in its trials")
    index = np.rint((starts - trace.time.values[0]) / step).astype(int)[:, None] + samples
    coords = {**trace.coords, "time": axis("time", samples * step), "trial": np.arange(starts.size)}
    values = trace.values.take(index, axis=0, mode="clip")
    values[(index < 0) | (index >= trace.sizes["time"]) | (samples >= counts[:, None])] = np.nan
    return xr.DataArray(values, coords, ("trial", *trace.dims), attrs=trace.attrs)
