"""Open netCDF files, and tell them from NWB, which is HDF5 too."""

from pathlib import Path

import xarray as xr

from ..grid import with_si_axis
from ..recordings import trace_names
from ..units import in_si
from .files import MAX_SAMPLES, MAX_SPIKES, Options, require_at_most
from .nwb_reading import read_nwb

FORMAT_VERSION = 1  # the latest version of cortisync's recordings that is understood here


def read_hdf5(path: Path, options: Options, *, is_classic: bool) -> xr.Dataset:
    import h5py

    try:
        if is_classic:
            return _read_netcdf(path, "scipy", options)
        with h5py.File(path) as file:
            is_nwb = "nwb_version" in file.attrs or "nwb_version" in file
        return read_nwb(path, options) if is_nwb else _read_netcdf(path, "h5netcdf", options)
    except PermissionError:
        raise
    except (OSError, KeyError, RuntimeError) as error:
        raise ValueError(
            f"it is damaged, cut short, or neither NWB nor netCDF ({error})"
        ) from error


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
