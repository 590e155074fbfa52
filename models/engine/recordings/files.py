"""Save datasets, and open stored ones with a check of their format."""

import os
import sys
from contextlib import nullcontext
from pathlib import Path
from typing import Any

import xarray as xr

from cortisync.analysis.base.writing import write_file

from ..errors import ParameterError
from .origin import FORMAT_VERSION


def save(dataset: xr.Dataset, path: str | os.PathLike[str]) -> None:
    """Save a recording or sweep as netCDF. An earlier file survives if writing fails."""
    write_file(path, as_netcdf(dataset))


def as_netcdf(dataset: xr.Dataset) -> bytes:
    """A dataset's file, made in memory because HDF5 does not survive a full disk cleanly."""
    # Near a Dask client, xarray would ask the scheduler for a lock on that memory, and fail.
    dask = sys.modules.get("dask")
    with dask.config.set(scheduler="synchronous") if dask else nullcontext():
        return bytes(dataset.to_netcdf(engine="h5netcdf"))


def open_dataset(path: Path) -> xr.Dataset:
    try:
        with path.open("rb") as file:
            dataset = xr.load_dataset(file, engine="h5netcdf", decode_timedelta=False)
    except (OSError, ValueError) as error:
        reason = "It is damaged or not netCDF." if path.exists() else "There is no such file."
        raise ParameterError(f"Cannot open {path}. {reason}") from error
    check_format(dataset.attrs.get("format_version"), path)
    return dataset


def check_format(found: Any, path: Path) -> None:
    """Refuse a file that cortisync did not write, or that a later release wrote."""
    if not str(found).isdecimal():
        raise ParameterError(f"{path} has no valid format_version; cortisync did not write it.")
    if int(found) > FORMAT_VERSION:
        raise ParameterError(
            f"{path} has format version {found}, but this release reads up to version "
            f"{FORMAT_VERSION}. Upgrade cortisync to open it."
        )
