"""Save tables that a spreadsheet opens unharmed, and get back the recording that one holds."""

import csv
import io
import os
import re
from collections.abc import Mapping
from itertools import zip_longest

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from ..base.wording import for_spreadsheet
from ..base.writing import write_file
from ..recordings import recorded_spikes
from .notes import notes_of, with_notes

# The notes are cut into parts that fit a spreadsheet's cell. Their numbers survive sorting, and
# their quotation marks make every program quote them.
_PART_LENGTH, _PART = 30_000, re.compile(rb'"Recording ""(\d+) of (\d+)"" ((?:[^"]|"")*+)"')


def save_spikes_csv(recording: xr.Dataset, path: str | os.PathLike) -> None:
    """Write a UTF-8 table with a row per spike, sorted by trial, time and cell.

    The columns are `trial` and `population` (where the recording has them), `cell` and `time_s`.
    The top of a last column, `notes`, holds all else but the traces, so that `read` gets back the
    duration, silent cells, empty trials and gaps. Times read back exactly. A label that a
    spreadsheet would take for a formula, a number or a date gets a leading apostrophe. If writing
    fails, an earlier file at `path` stays whole.
    """
    spikes = recorded_spikes(recording)
    trial, cell = spikes.trials_and_cells()
    order = np.lexsort((cell, spikes.time, trial))

    columns = {}
    if "spike_trial" in recording:
        columns["trial"] = np.ravel(recording.trial)[trial[order]]
    columns["cell"] = np.ravel(recording.cell)[cell[order]]
    if "population" in recording.coords:
        populations = np.ravel(recording.population).astype(str).astype(object)
        columns["population"] = populations[cell[order]]
    text = notes_of(recording)
    parts = [text[start : start + _PART_LENGTH] for start in range(0, len(text), _PART_LENGTH)]
    notes = [f'Recording "{n} of {len(parts)}" {part}' for n, part in enumerate(parts, 1)]
    write_file(path, as_csv(columns | {"time_s": spikes.time[order], "notes": notes}))


def without_notes(content: bytes) -> tuple[bytes, str]:
    """Take out of a table the notes that `save_spikes_csv` wrote."""
    parts = sorted((int(n), int(count), text) for n, count, text in _PART.findall(content))
    if parts and [n for n, _, _ in parts] != list(range(1, parts[0][1] + 1)):
        raise ValueError("rows that hold its notes are missing or repeated. Delete that column")
    notes = b"".join(text for _, _, text in parts).replace(b'""', b'"').decode()
    return _PART.sub(b"", content) if parts else content, notes


def restored(table: xr.Dataset, notes: str) -> xr.Dataset:
    """The table's spikes among the cells and trials of its notes."""
    spikes = xr.Dataset({name: each.variable for name, each in table.items()})
    recording = with_notes(spikes, notes)
    if recorded_spikes(recording).time.size < table.sizes["spike"]:
        raise ValueError("it has cells or trials that its notes do not list. Delete that column")
    return recording


def as_csv(columns: Mapping[str, ArrayLike]) -> bytes:
    """Columns as a file, with exact numbers, text that stays text, and nothing for NaN."""
    writer = csv.writer(file := io.StringIO(newline=""))
    writer.writerow(map(for_spreadsheet, columns))
    writer.writerows(zip_longest(*map(_fields, columns.values())))
    return file.getvalue().encode(errors="replace")


def _fields(column: ArrayLike) -> list:
    values = np.asarray(column)
    if values.dtype.kind in "biuf":
        return [value if value == value else "" for value in values.tolist()]
    codes, labels = pd.factorize(values, use_na_sentinel=False)
    return np.array([for_spreadsheet(str(label)) for label in labels], dtype=object)[codes].tolist()
