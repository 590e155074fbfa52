"""The file that `resume` names: the runs of a study so far, each known by its values and seed."""

import json
import os
import time
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from ..definition import Model
from ..errors import ParameterError
from ..recordings import open_dataset, provenance, save
from .measures import Measured
from .tables import tabulate

#: The label of each varied parameter, as a table has it, and then the seed.
Key = tuple[Any, ...]
Runs = dict[Key, Measured]

_SECONDS_BETWEEN_SAVES = 5


@contextmanager
def journal(
    file: str | os.PathLike[str] | None, model: Model, measure: Any, varied: Collection[str]
) -> Iterator[tuple[Runs, Callable[[Key, Measured], None]]]:
    """The runs that the file holds, and a function that adds one. No file keeps them in memory."""
    path = None if file is None else Path(file).expanduser()
    attrs = provenance(model) | {"measure": getattr(measure, "__name__", ""), "varied": [*varied]}
    runs = _held(path, attrs) if path and path.exists() else {}
    saved, due = len(runs), time.monotonic()

    def write() -> None:
        nonlocal saved, due
        if path and len(runs) > saved:
            start, saved = time.monotonic(), len(runs)
            save(_as_table(runs, attrs), path)
            due = time.monotonic() + max(_SECONDS_BETWEEN_SAVES, 10 * (time.monotonic() - start))

    def add(key: Key, measured: Measured) -> None:
        runs[key] = measured
        if time.monotonic() >= due:
            write()

    try:
        yield runs, add
    finally:
        write()


def _as_table(runs: Runs, attrs: Mapping[str, Any]) -> xr.Dataset:
    names = [*attrs["varied"], "seed"]
    table = tabulate([*runs.values()], {"run": xr.Variable("run", range(len(runs)))}, names)
    labels = zip(names, zip(*runs, strict=True), strict=True)
    table = table.assign_coords({name: ("run", list(values)) for name, values in labels})
    return table.assign_attrs(attrs, varied=" ".join(attrs["varied"]))


def _held(path: Path, attrs: Mapping[str, Any]) -> Runs:
    """The finished runs of such a file, or of a sweep's own table."""
    table, names = open_dataset(path), [*attrs["varied"], "seed"]
    if "failed" not in table.coords or ("loss" in table and "point" in table.dims):
        raise ParameterError(f"{path} is not the table of a sweep. Resume from another file.")
    stored = table.attrs.get("varied", " ".join(map(str, table.failed.dims[:-1]))).split()
    old, new = (json.loads(each["parameters"]) for each in (table.attrs, attrs))
    differing = [n for n in ("model", "measure") if table.attrs.get(n, attrs[n]) != attrs[n]]
    differing += ["choice of what to vary"] * (set(stored) != set(attrs["varied"]))
    differing += [n for n in new if n not in stored and old.get(n, new[n]) != new[n]]
    if differing:
        raise ParameterError(
            f"{path} was made with another {', '.join(differing)}. Undo that, or name a new file."
        )
    runs = {}
    for index in np.argwhere(~table.failed.values):
        run = table.isel(dict(zip(table.failed.dims, index, strict=True)))
        runs[tuple(run[name].item() for name in names)] = {
            _own_name(str(name), names): each.reset_coords(drop=True) for name, each in run.items()
        }
    return runs


def _own_name(name: str, taken: Collection[str]) -> str:
    own = name.removeprefix("measured_")
    return own if own in (*taken, "run", "failed", "reason") else name
