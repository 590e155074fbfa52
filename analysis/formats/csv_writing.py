"""Save tables that a spreadsheet opens unharmed."""

import csv
import io
import os
from collections.abc import Mapping

import numpy as np
import pandas as pd
import xarray as xr
from numpy.typing import ArrayLike

from ..base.wording import for_spreadsheet
from ..base.writing import write_file
from ..recordings import recorded_spikes


def save_spikes_csv(recording: xr.Dataset, path: str | os.PathLike) -> None:
    """Write a UTF-8 table with a row per spike, sorted by trial, time and cell.

    The columns are `trial` and `population` (where the recording has them), `cell` and `time_s`.
    Times read back exactly. A label that a spreadsheet would take for a formula, a number or a
    date gets a leading apostrophe. If writing fails, an earlier file at `path` stays whole.
    """
    spikes = recorded_spikes(recording)
    spikes.warn_of_gaps("a table of spikes cannot say so. Save the recording as NWB")
    trial, cell = spikes.trials_and_cells()
    order = np.lexsort((cell, spikes.time, trial))

    columns = {}
    if "spike_trial" in recording:
        columns["trial"] = np.ravel(recording.trial)[trial[order]]
    columns["cell"] = np.ravel(recording.cell)[cell[order]]
    if "population" in recording.coords:
        columns["population"] = (
            np.ravel(recording.population).astype(str).astype(object)[cell[order]]
        )
    write_file(path, as_csv(columns | {"time_s": spikes.time[order]}))


def as_csv(columns: Mapping[str, ArrayLike]) -> bytes:
    """Columns as a file, with exact numbers, text that stays text, and nothing for NaN."""
    writer = csv.writer(file := io.StringIO(newline=""))
    writer.writerow(map(for_spreadsheet, columns))
    writer.writerows(zip(*map(_fields, columns.values()), strict=True))
    return file.getvalue().encode(errors="replace")


def _fields(column: ArrayLike) -> list:
    values = np.asarray(column)
    if values.dtype.kind in "biuf":
        return [value if value == value else "" for value in values.tolist()]
    codes, labels = pd.factorize(values, use_na_sentinel=False)
    return np.array([for_spreadsheet(str(label)) for label in labels], dtype=object)[codes].tolist()
