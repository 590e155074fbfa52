"""Open a file or folder of any supported kind as a recording."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from ..grid import in_window
from ..kinds import is_neo
from ..labels import as_labels, plain, positions
from ..recordings import make_recording, take_apart
from ..trains import Spikes, empty_layout, filled
from ..units import PER_SECOND, Frequency, Interval, interval, positive
from .files import Options, noted
from .format_detection import read_path
from .joining import joined, paths_of
from .neo.reading import from_neo
from .text.roles import ROLES


def read(
    source: Any,
    *,
    time_unit: Any = None,
    columns: Sequence[str] | None = None,
    sampling_rate: Frequency | None = None,
    window: Interval | None = None,
    all_cells: Any = None,
    trials: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> xr.Dataset:
    """Return the spikes and signals of a file as a recording, which every measure takes.

    `source` is a table (CSV, NEST, PySpike), an NWB, SONATA or netCDF file, a Kilosort or Phy
    folder, NEST's files of several threads (a folder, a list or a pattern), a Neo Block or Segment,
    or a recording system's file. Cells keep their labels, and a warning names whatever is left out.
    What is unclear raises a ValueError that names the option:

    - `time_unit` is "s", "ms", "us" or "samples", where the header names none.
    - `columns` names each column in order as "time", "cell", "trial", "signal", "label" or "skip".
      `["trains"]` means a cell's spike times on each line, or under each heading, and `["traces"]`
      a cell's samples on each line.
    - `sampling_rate` is that of times in samples, or of a signal without times.
    - `window` is the time observed, which few files state. What lies outside it is left out.
    - `all_cells` lists every cell, since a table of spikes cannot show the silent ones.
    - `trials` cuts an NWB session into its trials, or not. By default it does if nothing is lost.
      With False, the Segments of a Neo Block are the parts of one session.
    - `decimal` and `encoding` are those of a table, where it does not show them.
    """
    options = Options(
        time_unit=_checked_unit(time_unit),
        columns=_checked_columns(columns),
        sampling_rate=None if sampling_rate is None else positive(sampling_rate, "Hz", "the rate"),
        window=None if window is None else interval(window, "s", "window"),
        trials=trials,
        decimal=decimal,
        encoding=encoding,
    )
    if decimal not in (None, ".", ","):
        raise ValueError(f'the decimal mark must be decimal="." or decimal=",", not {decimal!r}')
    if is_neo(source, "Block", "Segment"):
        recording = from_neo(source, options)
    elif isinstance(source, xr.Dataset):
        recording = source
    else:
        parts = {path: read_path(path, options) for path in paths_of(source)}
        recording = joined(parts) if len(parts) > 1 else next(iter(parts.values()))
    if window is None and all_cells is None:
        return recording
    remarks = recording.encoding.get("read_as", [])
    return noted(_restricted(recording, options, all_cells), *remarks)


def _checked_unit(unit: Any) -> str | None:
    if unit is None:
        return None
    name = str(getattr(unit, "dimensionality", unit)).strip().lower()
    if name not in (*PER_SECOND, "samples"):
        raise ValueError(f'time_unit={unit} is unknown. Choose "s", "ms", "us" or "samples"')
    return name


def _checked_columns(columns: Sequence[str] | None) -> list[str] | None:
    if columns is None:
        return None
    text = columns if isinstance(columns, str) else " ".join(role or "skip" for role in columns)
    roles = text.lower().replace(",", " ").split()
    if unknown := [role for role in roles if role not in ROLES]:
        raise ValueError(f"a column cannot be {unknown[0]!r}. Choose from {', '.join(ROLES)}")
    return roles


def _restricted(recording: xr.Dataset, options: Options, all_cells: Any) -> xr.Dataset:
    spikes, traces = take_apart(recording)
    if spikes is not None and all_cells is not None:
        spikes = _among(spikes, np.ravel(recording.cell), as_labels(all_cells, "all_cells"))
    if options.window:
        spikes = None if spikes is None else spikes.within(options.window)
        for name, trace in traces.items():
            traces[name] = trace.isel(time=in_window(trace.time.values, *options.window))
            if not traces[name].size:
                raise ValueError(f"the window holds no sample of {name}")
    restricted = make_recording(spikes, traces, recording.attrs)
    cut = [dim for dim in recording.dims if re.fullmatch("spike|unobserved|.*time", str(dim))]
    # Final values and tables of trials have no time to be cut by.
    return restricted.merge(recording.drop_dims(cut), compat="override", join="left")


def _among(spikes: Spikes, known: np.ndarray, cells: np.ndarray) -> Spikes:
    """Put the spikes into a list of all cells, of which the others are silent."""
    place, firing = positions(cells, known), spikes.trials_and_cells()[1]
    if missing := pd.unique(known[firing][place[firing] < 0])[:5].tolist():
        raise ValueError(f"there are spikes of cells {missing}, which all_cells leaves out")
    coords = {"trial": spikes.layout.trial.values} if "trial" in spikes.layout.dims else {}
    firsts = np.arange(spikes.layout.sizes.get("trial", 1))[:, None] * cells.size
    numbers = np.where(place < 0, -1, firsts + place).ravel()
    labels = filled(pd.DataFrame(spikes.descriptions(), known).reindex(cells))
    layout = empty_layout(coords | {"cell": plain(cells)}, [*coords, "cell"])
    return spikes.renumbered(numbers, layout).described(labels)
