"""Bring arrays, Brian2 monitors, recordings and Neo objects into one form."""

from typing import Any, NamedTuple

import brian2
import numpy as np
import xarray as xr

from .grid import axis, in_window, slack, spacing
from .units import Interval, Time, in_si, interval, positive, strip_units, with_units

# Whatever `as_signal` and `as_spikes` accept.
SignalLike = Any
SpikesLike = Any

_BARE_DIMENSIONS = {1: ("time",), 2: ("time", "cell"), 3: ("trial", "time", "cell")}


def as_signal(
    signal: SignalLike, dt: Time | None = None, *, variable: str | None = None
) -> xr.DataArray:
    """Return a signal as a float64 DataArray in SI units, over an even `time` axis.

    `signal` is a DataArray, a recording, a Brian2 StateMonitor, a Neo AnalogSignal or an array.
    `variable` picks the trace if a recording or monitor has several. An array needs `dt`, starts
    at time 0, and is laid out as (time), (time, cell) or (trial, time, cell).

    >>> as_signal([1, 2, 3] * brian2.mV, dt=1 * brian2.ms).values
    array([0.001, 0.002, 0.003])
    """
    return _read_signal(signal, dt, "signal", variable)


def as_pair(
    first: SignalLike, second: SignalLike, dt: Time | None
) -> tuple[xr.DataArray, xr.DataArray]:
    """Return two signals whose shared dimensions pair up by position, with the first's labels."""
    first, second = _read_signal(first, dt, "first"), _read_signal(second, dt, "second")
    shared = [dim for dim in first.dims if dim in second.dims]
    for dim in shared:
        if first.sizes[dim] != second.sizes[dim]:
            sizes = f"{first.sizes[dim]} and {second.sizes[dim]}"
            raise ValueError(f"the two signals must be equally long over {dim}, not {sizes}")
    if (np.abs(first.time.values - second.time.values) > slack(first.time.values)).any():
        raise ValueError("the two signals must be sampled at the same times")
    return first, without_labels(second, *shared)


def as_curve(curve: xr.DataArray, dim: str, name: str) -> xr.DataArray:
    """Check a correlogram (over `lag`) or a spectrum (over `frequency`)."""
    if not isinstance(curve, xr.DataArray) or dim not in curve.indexes:
        raise TypeError(f"{name} must be a DataArray with a {dim} coordinate")
    spacing(curve, dim)
    return curve.copy(data=strip_units(curve, name)[0])


def without_labels(array: xr.DataArray, *dims: Any) -> xr.DataArray:
    """Drop every coordinate that lies along one of the dimensions."""
    return array.drop_vars([name for name, c in array.coords.items() if set(c.dims) & set(dims)])


def channel_dimension(signal: xr.DataArray) -> str:
    """Name the dimension that lists a signal's cells, columns or sites."""
    others = [str(dim) for dim in signal.dims if dim not in ("time", "trial")]
    for dim in ("cell", "column"):
        if dim in others:
            return dim
    if len(others) != 1:
        raise ValueError(f"the signal needs a cell or column dimension, but has {signal.dims}")
    return others[0]


def trace_names(recording: xr.Dataset) -> list[str]:
    """List the variables of a recording that have a time axis."""
    return [str(n) for n, v in recording.data_vars.items() if {"time", f"{n}_time"} & set(v.dims)]


def with_plain_dimensions(trace: xr.DataArray) -> xr.DataArray:
    """Rename a trace's private dimensions, such as `v_time` and `v_cell`, to `time` and `cell`."""
    trace = trace.drop_vars([name for name, label in trace.coords.items() if not label.dims])
    for plain in ("time", "cell"):
        private = [dim for dim in trace.dims if str(dim).endswith(f"_{plain}")]
        if len(private) == 1 and plain not in trace.dims:
            trace = trace.rename({private[0]: plain})
    return trace


def _read_signal(data: Any, dt: Time, name: str, variable: str | None = None) -> xr.DataArray:
    if isinstance(data, xr.Dataset):
        data = data[_choose_trace(trace_names(data), variable)]

    if isinstance(data, xr.DataArray):
        values, units = strip_units(data, name)
        signal = with_plain_dimensions(data.copy(data=values))
        if "time" not in signal.dims:
            raise ValueError(f"{name} needs a time dimension, but has {signal.dims}")
    elif isinstance(data, brian2.StateMonitor):
        values, units = strip_units(
            getattr(data, _choose_trace(data.record_variables, variable)), name
        )
        coords = {"time": axis("time", data.t_[:]), "cell": np.array(data.record)}
        signal = xr.DataArray(values.T, coords, ("time", "cell"))
    else:
        values, units = strip_units(data, name)
        if values.ndim not in _BARE_DIMENSIONS:
            raise ValueError(f"{name} must have one to three dimensions, not {values.ndim}")
        signal = xr.DataArray(values, dims=_BARE_DIMENSIONS[values.ndim])
        signal = signal.assign_coords({d: range(n) for d, n in signal.sizes.items() if d != "time"})
        if hasattr(data, "times"):  # a Neo signal
            signal["time"] = axis("time", in_si(data.times, "s", f"the times of {name}"))
            signal["cell"] = data.array_annotations.get("cell", signal.cell.values)

    if "time" not in signal.coords:
        if dt is None:
            raise ValueError(f"{name} has no time axis: give dt, the time between its samples")
        signal["time"] = axis("time", np.arange(signal.sizes["time"]) * positive(dt, "s", "dt"))
    step = spacing(signal)
    if dt is not None and not np.isclose(positive(dt, "s", "dt"), step, rtol=1e-6, atol=0):
        raise ValueError(f"dt contradicts the time axis of {name}, whose step is {step:g} s")
    return with_units(signal, units or "1")


def _choose_trace(names: list[str], variable: str | None) -> str:
    if variable is None and len(names) == 1:
        return names[0]
    if variable is None or variable not in names:
        recorded = ", ".join(names) or "none"
        raise ValueError(f"choose a trace with as_signal(..., variable=NAME); recorded: {recorded}")
    return variable


class Spikes(NamedTuple):
    """Spikes as flat arrays. A train is the spikes of one cell in one trial."""

    time: np.ndarray  # seconds, in any order
    train: np.ndarray  # each spike's flat position in `layout`
    layout: xr.DataArray  # one labelled element per train, over (trial, cell), (cell) or nothing
    window: tuple[float, float] | None  # the time observed, where it is known

    def per_train(self, values: np.ndarray, units: str) -> xr.DataArray:
        """Label one value per train."""
        return with_units(self.layout.copy(data=values.reshape(self.layout.shape)), units)

    @property
    def cells(self) -> xr.DataArray:
        """One labelled element per cell, whatever the trials."""
        return self.layout.isel(trial=0, drop=True, missing_dims="ignore")

    def trials_and_cells(self) -> tuple[np.ndarray, np.ndarray]:
        """Return each spike's position among the trials and among the cells."""
        return np.divmod(self.train, max(1, self.layout.sizes.get("cell", 1)))

    def only(self, kept: np.ndarray) -> "Spikes":
        """Keep the marked spikes."""
        return self if kept.all() else self._replace(time=self.time[kept], train=self.train[kept])

    def in_trials_of(self, other: xr.DataArray, names: str) -> "Spikes":
        """Put the trials into the order of `other`, which must have the same ones."""
        counts = [each.sizes.get("trial", 1) for each in (self.layout, other)]
        if counts == [1, 1]:
            return self
        if counts[0] != counts[1] or set(self.layout.trial.values) != set(other.trial.values):
            raise ValueError(f"{names} must have the same trials: choose with .sel(trial=...)")
        trial, cell = self.trials_and_cells()
        train = _positions(other.trial.values, self.layout.trial.values)[trial] * self.cells.size
        return self._replace(train=train + cell, layout=self.layout.sel(trial=other.trial.values))

    def span(self) -> tuple[float, float]:
        """Return the window, for the measures that cannot do without it."""
        if self.window is None:
            raise ValueError("the time these spikes cover is unknown: give window=(start, stop)")
        return self.window


def as_spikes(data: SpikesLike, cells: Any = None, window: Interval | None = None) -> Spikes:
    """Read spikes, keeping those of `cells` with start <= time < stop.

    `data` is a recording, a SpikeMonitor, one train (a Neo SpikeTrain or an array of times), or a
    list with a train per cell. `cells` is a cell's number, several numbers, or a Boolean mask.
    """
    if isinstance(data, xr.Dataset):
        spikes = _recorded_spikes(data)
    elif isinstance(data, brian2.SpikeMonitor):
        if not data.record:
            raise ValueError("the SpikeMonitor holds no spike times: create it with record=True")
        spikes = Spikes(np.array(data.t_), np.array(data.i), _cell_layout(len(data.source)), None)
    else:
        spikes = _listed_spikes(data)
    if cells is not None:
        spikes = _select_cells(spikes, cells)
    return spikes if window is None else _select_window(spikes, *interval(window, "s", "window"))


def _cell_layout(count: int) -> xr.DataArray:
    return xr.DataArray(np.zeros(count), {"cell": np.arange(count)}, "cell")


def _recorded_spikes(recording: xr.Dataset) -> Spikes:
    if "spike_time" not in recording:
        raise ValueError("the recording holds no spikes: record them when you simulate")
    time = in_si(recording.spike_time, "s", "spike_time")
    dims = ["trial", "cell"] if "spike_trial" in recording else ["cell"]
    train, kept = np.zeros(time.size, dtype=np.int64), np.ones(time.size, dtype=bool)
    layout = xr.DataArray(0.0)
    for dim in dims:
        if dim not in recording.coords:
            raise ValueError(f"the recording needs a {dim} coordinate that lists every {dim}")
        # `recording.sel(trial=3)` narrows the labels but not the spikes, so the labels decide.
        labels = recording[dim].reset_coords(drop=True).values.ravel()
        position = _positions(labels, recording[f"spike_{dim}"].values)
        train, kept = train * labels.size + position, kept & (position >= 0)
        layout = layout + xr.zeros_like(recording[dim], dtype=float)
    layout = layout.drop_vars([name for name, label in layout.coords.items() if not label.dims])

    # A duration that is missing, or that the spikes contradict, says nothing about the window.
    duration = float(recording.attrs.get("duration", 0))
    covered = duration > 0 and ((time + slack(time) >= 0) & (time - slack(time) <= duration)).all()
    return Spikes(time[kept], train[kept], layout, (0.0, duration) if covered else None)


def _listed_spikes(data: Any) -> Spikes:
    is_list = isinstance(data, list | tuple) or hasattr(data, "multiplexed")  # a SpikeTrainList
    several = is_list and len(data) > 0 and np.ndim(data[0]) > 0
    trains = list(data) if several else [data]
    times = [in_si(train, "s", "spikes") for train in trains]
    if any(train.ndim != 1 for train in times):
        raise ValueError("spikes must be one train of times, or a list with a train per cell")
    window = None
    if all(hasattr(train, "t_stop") for train in trains):
        edges = in_si([(train.t_start, train.t_stop) for train in trains], "s", "spikes")
        window = float(edges[:, 0].max()), float(edges[:, 1].min())
    train = np.repeat(np.arange(len(times)), [len(train) for train in times])
    layout = _cell_layout(len(times)) if several else xr.DataArray(0.0)
    return Spikes(np.concatenate(times), train, layout, window)


def _positions(labels: np.ndarray, wanted: np.ndarray) -> np.ndarray:
    """Find each wanted label, with -1 for those that are missing."""
    return xr.IndexVariable("label", labels).to_index().get_indexer(wanted)


def _select_cells(spikes: Spikes, cells: Any) -> Spikes:
    if "cell" not in spikes.layout.dims:
        raise ValueError("cells cannot be chosen from a single spike train")
    known, cells = spikes.layout.cell.values, np.asarray(cells)
    if cells.dtype == bool:
        if cells.shape != known.shape:
            raise ValueError(f"a mask of cells needs {known.size} values, not {cells.size}")
        cells = known[cells]
    if missing := cells[~np.isin(cells, known)].tolist():
        raise ValueError(f"cells {missing} are not among the {known.size} recorded cells")
    if cells.size == 0 or np.unique(cells).size != cells.size:
        raise ValueError("cells must name at least one cell, and each only once")

    numbered = spikes.per_train(np.arange(spikes.layout.size), "1")
    chosen = numbered.sel(cell=cells.ravel() if cells.ndim else cells, drop=True)
    train = _positions(chosen.values.ravel(), spikes.train)
    return Spikes(spikes.time[train >= 0], train[train >= 0], chosen, spikes.window)


def _select_window(spikes: Spikes, start: float, stop: float) -> Spikes:
    first, last = spikes.window or (start, stop)
    if start + slack(start) < first or stop - slack(stop) > last:
        raise ValueError(f"window must lie within the recorded {first:g} to {last:g} s")
    kept = in_window(spikes.time, start, stop)
    return Spikes(spikes.time[kept], spikes.train[kept], spikes.layout, (start, stop))
