"""Save spikes as a table."""

import csv
import os
import re

import numpy as np
import xarray as xr

from ..recordings import recorded_spikes
from .files import replacing

# Text that a spreadsheet would run as a formula, or read as a number or a date ("2/3", "1e5").
# A leading apostrophe is escaped too, so that removing one always restores the text.
_NOT_PLAIN_TEXT = re.compile(r"[=+\-@'\s].*|[\d.][\d\s.,:/%eE+\-]*", re.DOTALL)


def save_spikes_csv(recording: xr.Dataset, path: str | os.PathLike) -> None:
    """Write a UTF-8 table with a row per spike, sorted by trial, time and cell.

    The columns are `trial` and `population` (where the recording has them), `cell` and `time_s`.
    Times read back exactly. A label that a spreadsheet would take for a formula, a number or a
    date gets a leading apostrophe. If writing fails, an earlier file at `path` stays whole.
    """
    spikes = recorded_spikes(recording)
    trial, cell = spikes.trials_and_cells()
    order = np.lexsort((cell, spikes.time, trial))

    columns = {}
    if "spike_trial" in recording:
        columns["trial"] = _written(recording.trial)[trial]
    columns["cell"] = _written(recording.cell)[cell]
    if "population" in recording.coords:
        columns["population"] = _as_text(np.ravel(recording.population))[cell]
    columns["time_s"] = spikes.time

    with replacing(path) as partial, partial.open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(columns)
        writer.writerows(zip(*(c[order].tolist() for c in columns.values()), strict=True))


def _written(labels: xr.DataArray) -> np.ndarray:
    """Labels for a table, in which numbers stay numbers and text stays text."""
    values = np.ravel(labels)
    return values if values.dtype.kind in "iuf" else _as_text(values)


def _as_text(labels: np.ndarray) -> np.ndarray:
    texts = map(str, labels)
    return np.array([f"'{t}" if _NOT_PLAIN_TEXT.fullmatch(t) else t for t in texts], dtype=object)
