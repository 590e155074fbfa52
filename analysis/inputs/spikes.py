"""Bring every form of spikes into one, and choose among them."""

import os
from collections.abc import Iterator, Mapping, Set, ValuesView
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ..formats import neo_spikes
from ..kinds import is_brian, is_neo
from ..labels import positions
from ..recordings import make_recording, recorded_spikes
from ..trains import Spikes, labelled_spikes, spikes_from_trains
from ..units import Interval, in_si

SpikesLike = Any  # whatever `select_spikes` accepts

_USE_AS_SPIKES = "For each spike's time and cell, pass as_spikes(times, cells)"
_COLUMNS = {"t", "time", "times", "spike_time", "spike_times", "timestamps", "time_ms", "time_s"}


def as_spikes(
    times: Any,
    cells: Any = None,
    window: Interval | None = None,
    *,
    trials: Any = None,
    all_cells: Any = None,
) -> xr.Dataset:
    """Return a recording made from each spike's time, cell and, if there are any, trial.

    Cells and trials are labelled by whole numbers or by text, and keep these labels. `all_cells`
    lists every cell, so that silent ones count too. `window` is the time observed, as
    (start, stop); spikes outside it are left out. Without `cells`, `times` may be any form of
    spikes that the measures take.

    >>> from brian2 import ms
    >>> data = as_spikes([10, 30, 20] * ms, [7, 7, 12], window=(0, 0.1))
    >>> data.cell.values, data.spike_time.values, data.spike_cell.values
    (array([ 7, 12]), array([0.01, 0.02, 0.03]), array([ 7, 12,  7]))
    """
    if cells is None and trials is None and all_cells is None:
        spikes = _read_spikes(times)
    elif _has_units(cells):
        raise ValueError("cells holds times: the order is as_spikes(times, cells)")
    else:
        seconds = in_si(times, "s", "times")
        if sum(size > 1 for size in seconds.shape) > 1:
            raise ValueError(f"times must be one list of times, but has the shape {seconds.shape}")
        cells = np.zeros(seconds.size, dtype=int) if cells is None else cells
        spikes = labelled_spikes(seconds.ravel(), cells, trials, all_cells=all_cells)
    return make_recording(spikes if window is None else spikes.within(window))


def select_spikes(data: SpikesLike, cells: Any = None, window: Interval | None = None) -> Spikes:
    """Read spikes, keeping those of `cells` that were observed, with start <= time < stop.

    `data` is a recording, a SpikeMonitor or its `it`, Neo objects, one array of times, or a list
    or dict with a train per cell. `cells` is a cell's label, several labels, or a Boolean mask.
    """
    spikes = _read_spikes(data).observed()
    if window is not None and spikes.window is None:
        spikes, window = spikes.within(window), None  # All cells show best whether it fits.
    if cells is not None:
        spikes = _select_cells(spikes, cells)
    return spikes if window is None else spikes.within(window)


def _read_spikes(data: Any) -> Spikes:
    if isinstance(data, Spikes):
        return data
    if isinstance(data, xr.Dataset):
        return recorded_spikes(data)
    if is_brian(data, "SpikeMonitor"):
        if not data.record:
            raise ValueError("the SpikeMonitor holds no spike times: create it with record=True")
        all_cells = np.arange(len(data.source))
        return labelled_spikes(np.array(data.t_), np.array(data.i), all_cells=all_cells)
    if isinstance(data, str | os.PathLike):
        raise TypeError(f"spikes is the name of a file: pass read({str(data)!r})")
    if isinstance(data, pd.DataFrame):
        raise TypeError(f"the columns of a DataFrame could mean anything. {_USE_AS_SPIKES}")
    if isinstance(data, Mapping) or (isinstance(data, pd.Series) and _is_nested(data.values)):
        return _keyed_spikes(dict(data))
    if isinstance(data, Iterator | ValuesView) or _is_nested(data):
        data = list(data)

    is_list = isinstance(data, list | tuple) and len(data) > 0
    if is_neo(data, "Block", "Segment", "SpikeTrainList") or (
        is_list and all(is_neo(each, "SpikeTrain") for each in data)
    ):
        return neo_spikes(data)
    if is_list and np.ndim(data[0]) > 0:
        return _listed_spikes(data)
    if is_neo(data, "SpikeTrain"):
        return neo_spikes([data])._replace(layout=xr.DataArray(0.0))
    time = _train(data)
    return Spikes(time, np.zeros(time.size, dtype=np.int64), xr.DataArray(0.0), None)


def _is_nested(data: Any) -> bool:
    """Whether this is an array of arrays, as MATLAB's cell arrays and pandas' groups become."""
    is_objects = isinstance(data, np.ndarray) and data.dtype == object and data.ndim == 1
    return is_objects and data.size > 0 and np.ndim(data[0]) > 0


def _has_units(values: Any) -> bool:
    values = values[:] if is_brian(values, "VariableView") else values
    return is_brian(values, "Quantity") or hasattr(values, "dimensionality")


def _is_integer_array(values: Any) -> bool:
    return getattr(getattr(values, "dtype", None), "kind", "f") in "iu" or (
        is_brian(values, "VariableView") and _is_integer_array(values[:])
    )


def _train(data: Any) -> np.ndarray:
    if isinstance(data, xr.DataArray) and "time" in data.dims and data.name != "time":
        raise ValueError("spikes must be times, but this is a signal over time")
    time = in_si(data, "s", "spikes")
    if time.ndim != 1:
        raise ValueError(
            f"spikes must be one train of times, or a list with a train per cell. {_USE_AS_SPIKES}"
        )
    return time


def _keyed_spikes(trains: dict[Any, Any]) -> Spikes:
    if columns := [key for key in trains if str(key).casefold() in _COLUMNS]:
        raise ValueError(
            f"a dict must hold a train per cell, but {columns[0]!r} is no cell. {_USE_AS_SPIKES}, "
            "with the times in seconds or with their unit (NEST's are in ms)"
        )
    return spikes_from_trains([_train(each) for each in trains.values()], list(trains))


def _listed_spikes(data: list | tuple) -> Spikes:
    """Read a train per cell, unless the list holds cell numbers beside times."""
    sizes = {len(each) if np.ndim(each) else 0 for each in data}
    if len(data) == 2 and len(sizes) == 1:
        for numbers, times in (data, data[::-1]):
            if _has_units(numbers):
                continue
            if _is_integer_array(numbers) and _has_units(times):  # as in `monitor.it`
                source = getattr(getattr(numbers, "group", None), "source", None)
                all_cells = None if source is None else np.arange(len(source))
                return labelled_spikes(_train(times), numbers, all_cells=all_cells)
            # No cell fires twice at one time, so whole numbers that recur are no train.
            is_suspect = _is_integer_array(numbers) or _has_units(times)
            _check_for_cell_numbers(_train(numbers), _train(times), True, is_suspect)

    trains = [_train(each) for each in data]
    if len(data) > 2 and sizes == {2}:  # as in `zip(cells, times)`
        columns = np.transpose(trains)
        are_rows = isinstance(data[0], tuple) or (columns[0] > columns[1]).any()
        for numbers, times in (columns, columns[::-1]):
            _check_for_cell_numbers(numbers, times, are_rows, are_rows or np.ptp(numbers) > 0)
    return spikes_from_trains(trains)


def _check_for_cell_numbers(
    numbers: np.ndarray, times: np.ndarray, must_differ: bool, is_suspect: bool
) -> None:
    """Refuse whole numbers that recur where times could not, or that stand beside fractions."""
    recur = must_differ and np.unique(numbers).size < numbers.size
    if not (numbers % 1).any() and (recur or (is_suspect and (times % 1).any())):
        raise ValueError(
            f"spikes looks like cell numbers beside times. {_USE_AS_SPIKES}. "
            "If it does hold a train per cell, pass dict(enumerate(trains))"
        )


def _select_cells(spikes: Spikes, cells: Any) -> Spikes:
    if "cell" not in spikes.layout.dims:
        raise ValueError("cells cannot be chosen from a single spike train")
    known = spikes.layout.cell.values
    wanted = np.asarray(sorted(cells) if isinstance(cells, Set) else cells)
    if wanted.dtype == bool:
        wanted = known[_mask_by_label(cells, known)]
    place = positions(known, wanted.ravel())
    if missing := wanted.ravel()[place < 0][:10].tolist():
        raise ValueError(f"cells {missing} are not among the {known.size} recorded cells")
    if place.size == 0 or np.unique(place).size != place.size:
        raise ValueError("cells must name at least one cell, and each only once")

    numbered = spikes.layout.copy(False, np.arange(spikes.layout.size).reshape(spikes.layout.shape))
    chosen = numbered.isel(cell=place if wanted.ndim else place[0], drop=True)
    renumbered = np.full(spikes.layout.size, -1)
    renumbered[chosen.values.ravel()] = np.arange(chosen.size)
    return spikes.renumbered(renumbered, chosen)


def _mask_by_label(mask: Any, known: np.ndarray) -> np.ndarray:
    """Return a value for each known cell: by its label if the mask has labels, else in order."""
    values, labels = np.asarray(mask), None
    if isinstance(mask, xr.DataArray) and mask.ndim == 1:
        if mask.dims[0] in ("trial", "spike", "time"):
            raise ValueError(f"a mask of cells must lie along cell, not along {mask.dims[0]}")
        labels = mask.indexes.get(mask.dims[0])
    elif isinstance(mask, pd.Series) and not isinstance(mask.index, pd.RangeIndex):
        labels = mask.index
    if labels is None:
        if values.shape != known.shape:
            raise ValueError(f"a mask of cells needs {known.size} values, not {values.size}")
        return values
    place = positions(np.asarray(labels), known)
    if missing := known[place < 0][:10].tolist():
        raise ValueError(f"the mask is labelled by cell, but has no value for the cells {missing}")
    return values[place]
