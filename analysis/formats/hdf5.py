"""Open netCDF and SONATA files, and tell them from NWB and others, which are HDF5 too."""

from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from ..grid import with_si_axis
from ..limits import MAX_SAMPLES, MAX_SPIKES, require_at_most
from ..recordings import make_recording, trace_names
from ..trains import Spikes, as_populations, labelled_spikes
from ..units import PER_SECOND, in_si
from .files import Options, noted, warn_left_out
from .neo.opening import neo_readers, open_with_neo
from .nwb.reading import read_nwb

FORMAT_VERSION = 1  # the latest version of cortisync's recordings that is understood here
_SONATA_ARRAYS = ("timestamps", "node_ids", "gids")


def read_hdf5(path: Path, options: Options, *, is_classic: bool) -> xr.Dataset:
    import h5py

    try:
        if is_classic:
            return _read_netcdf(path, "scipy", options)
        with h5py.File(path) as file:
            is_nwb = "nwb_version" in file.attrs or "nwb_version" in file
            if not is_nwb and (populations := _sonata_populations(file)):
                return _read_sonata(file, populations, options)
            groups = [name for name, item in file.items() if isinstance(item, h5py.Group)]
            is_netcdf = "_NCProperties" in file.attrs or "spike_time" in file or "time" in file
        if is_nwb:
            return read_nwb(path, options)
        if not is_netcdf and (groups or path.suffix.lower() != ".nc"):
            return _read_other(path, groups, options)
        recording = _read_netcdf(path, "h5netcdf", options)
        warn_left_out(dict.fromkeys(groups, "of a netCDF file only the top group is read"))
        return recording
    except PermissionError:
        raise
    except (OSError, KeyError, RuntimeError) as error:
        raise ValueError(
            f"it is damaged, cut short, or neither NWB nor netCDF ({error})"
        ) from error


def _read_other(path: Path, groups: list[str], options: Options) -> xr.Dataset:
    way_in = "Load its arrays with h5py, and call as_spikes or as_signal"
    if {"report", "mapping", "nodes", "edges"} & set(groups):
        raise ValueError(f"of SONATA's files only that of spikes is read. {way_in}")
    try:
        return open_with_neo(path, neo_readers(path), options)
    except ValueError as error:
        raise ValueError(f"it is HDF5, but not NWB, netCDF or SONATA. {way_in}. {error}") from error


def _sonata_populations(file: Any) -> dict[str, Any]:
    """The groups with each spike's time and node. An early file has one, without a name."""
    top = file.get("spikes")
    groups = {"": top, **top} if hasattr(top, "keys") else {}
    return {
        name: group
        for name, group in groups.items()
        if hasattr(group, "keys") and "timestamps" in group and {"node_ids", "gids"} & set(group)
    }


def _read_sonata(file: Any, populations: dict[str, Any], options: Options) -> xr.Dataset:
    require_at_most(sum(len(g["timestamps"]) for g in populations.values()), MAX_SPIKES, "spikes")
    parts: dict[str, Spikes] = {}
    for name, group in populations.items():
        times, nodes = group["timestamps"], group["node_ids" if "node_ids" in group else "gids"]
        stated = np.ravel(times.attrs.get("units", "")).astype(str)[0].lower()
        units = {PER_SECOND.get(unit) for unit in (stated, options.time_unit) if unit}
        if len(units) != 1 or None in units:
            found = f"are in {stated!r}" if stated else "state no unit"
            usual = 'SONATA\'s usual is time_unit="ms"'
            advice = "Leave time_unit out" if len(units) > 1 else usual
            raise ValueError(f"its SONATA timestamps {found}. {advice}")
        seconds = in_si(times[:], "s", "timestamps") / (units.pop() or 1)
        parts[name] = labelled_spikes(seconds, nodes[:])
    spikes = as_populations(parts)
    if len(parts) == 1 and name:
        spikes = spikes.described({"population": [name] * spikes.layout.size})

    taken = {f"{g.name}/{key}" for g in populations.values() for key in _SONATA_ARRAYS}
    others: list[str] = []
    file.visit(others.append)
    others = [n for n in others if f"/{n}" not in taken and not hasattr(file[n], "keys")]
    warn_left_out(dict.fromkeys(others, "of a SONATA file only the spikes are read"))
    return noted(make_recording(spikes), "SONATA's timestamps as spikes, and its nodes as cells")


def _read_netcdf(path: Path, engine: str, options: Options) -> xr.Dataset:
    extra: dict = {"phony_dims": "access"} if engine == "h5netcdf" else {}
    with xr.open_dataset(path, engine=engine, decode_cf=False, **extra) as raw:
        version = raw.attrs.get("format_version", FORMAT_VERSION)
        if "model" in raw.attrs and int(version) > FORMAT_VERSION:
            raise ValueError(f"it has format version {version}. Upgrade cortisync to open it")
        if "spike_time" not in raw and not trace_names(raw):
            raise ValueError("it holds neither spike_time nor a variable over time")
        require_at_most(raw.sizes.get("spike", 0), MAX_SPIKES, "spikes")
        for name, variable in raw.variables.items():
            require_at_most(variable.size, MAX_SAMPLES, f"values of {name}")
        recording = xr.decode_cf(raw, decode_times=False, decode_timedelta=False).load()

    for name in ("time", "spike_time"):
        if name in recording.variables and "units" not in recording[name].attrs:
            if not options.time_unit and "duration" not in recording.attrs:  # So no recording.
                raise ValueError(f'{name} has no units. Give time_unit="s", "ms" or "us"')
            recording[name].attrs["units"] = options.time_unit or "s"
    if "spike_time" in recording:
        seconds = in_si(recording.spike_time, "s", "spike_time")
        recording["spike_time"] = recording.spike_time.copy(data=seconds).assign_attrs(units="s")
        recording.spike_time.encoding.clear()
    if "time" in recording.coords:
        recording["time"] = with_si_axis(recording.time, "time").time.variable
    return recording
