"""What is measured on columns: their rhythm, and the synchrony within and between them."""

import numpy as np
import xarray as xr

from cortisync.analysis import crop, dominant_frequency, power_spectrum, sliding_synchrony

BAND = (2, 100)  # Hz
SEGMENT = 1.0  # s
IK_WINDOW = 0.2  # s
COUPLING = (1, 2)  # s. The columns of Figures 5 and 6 are coupled between these times.
#: Stretches of ik(t), in seconds, that begin at least 400 ms after the start or a switch.
BEFORE, COUPLED, AFTER = slice(0.4, 1.0), slice(1.6, 2.0), slice(2.6, 3.0)
SILENT_BELOW = 5  # Hz
#: A column pauses while its field potential is below this, which takes most cells to be at rest.
PAUSE_BELOW = -1
#: It is hyperactive if it goes this long without a pause: a cycle of the paper's slowest rhythm.
LONGEST_BURST = 0.3  # s


def longest_burst(field: xr.DataArray) -> xr.DataArray:
    """The longest time for which each column goes without a pause, in seconds."""
    time = field.time.values[:, None]
    pauses = np.where(field.transpose("time", "column").values < PAUSE_BELOW, time, time[0])
    return xr.DataArray((time - np.maximum.accumulate(pauses)).max(axis=0), dims="column")


def rhythm(recording: xr.Dataset, transient: float) -> xr.Dataset:
    """Each column's measures. Silent and hyperactive ones have a spectral `peak` but no `f`."""
    field = crop(recording.field, (transient, recording.duration))
    spectrum = power_spectrum(field, SEGMENT).sel(frequency=slice(0, BAND[1]))
    k, rate = recording.final_k, recording.final_rate
    silent = rate < SILENT_BELOW
    burst, peak = longest_burst(field), dominant_frequency(spectrum, BAND)
    hyperactive = burst > LONGEST_BURST
    return xr.Dataset(
        {
            "f": peak.where(~silent & ~hyperactive),
            "peak": peak,
            "k": k,
            "rate": rate,
            "hyperactive": hyperactive.astype(float),
            "longest_burst": burst.assign_attrs(units="s"),
            "amplitude": field.std("time"),
            "spectrum": spectrum,
        }
    )


def typical_frequency(f: xr.DataArray) -> xr.DataArray:
    """The median over the realisations that have a rhythm, or NaN if most have none."""
    enough = f.notnull().mean("realisation") >= 0.5
    return f.where(enough, 0).median("realisation").where(enough)


def is_white(data: xr.Dataset) -> xr.DataArray:
    """Where most realisations are hyperactive."""
    return data.hyperactive.mean("realisation") > 0.5


def typical_k(data: xr.Dataset) -> xr.DataArray:
    """The median k of the realisations that are in the state that most are in."""
    return data.k.where(data.hyperactive == is_white(data)).median("realisation")


def typical_network(ik: xr.DataArray) -> int:
    """The realisation whose course of synchrony is nearest to the mean of all."""
    misfit = ((ik - ik.mean("realisation")) ** 2).sum(set(ik.dims) - {"realisation"})
    return int(misfit.values.argmin())


def ik(field: xr.DataArray, other: xr.DataArray | None = None) -> xr.DataArray:
    """The instant synchrony among some columns, or between them and others, every 20 ms."""
    return sliding_synchrony(field, IK_WINDOW, other=other, step=0.02).rename(time="ik_time")


def level(synchrony: xr.DataArray, period: slice) -> xr.DataArray:
    return synchrony.sel(ik_time=period).mean("ik_time")


def growth(field: xr.DataArray) -> xr.DataArray:
    """The SD of the mean field potential of some columns, when coupled over that before."""
    mean = field.mean("column")
    return crop(mean, (1.2, 2.0)).std("time") / crop(mean, (0.4, 1.0)).std("time")
