"""What is measured on a script by default: each population's rate, and the rhythm's frequency."""

import numpy as np
import xarray as xr

_BIN = 0.5e-3  # In seconds.
_FALSE_ALARMS = 0.001


def trial_lengths(recording: xr.Dataset) -> np.ndarray:
    """In seconds. A script's simulations may differ in length."""
    lengths = np.full(recording.sizes.get("trial", 1), float(recording.duration))
    if "script" in recording.attrs and "unobserved_trial" in recording:
        lengths[recording.unobserved_trial] = recording.unobserved_start - recording.attrs.get(
            "start", 0
        )
    return lengths


def script_measures(recording: xr.Dataset) -> dict[str, xr.DataArray]:
    """`rate_<population>`, and the `frequency` of all spikes together, or else of a trace."""
    lengths, found = trial_lengths(recording), {"frequency": np.nan}
    traces = [each for each in recording.data_vars.values() if "time" in each.dims]
    if "spike" in recording.sizes:
        counts = np.bincount(recording.spike_cell, minlength=recording.sizes["cell"])
        populations = recording.population.values
        for name in dict.fromkeys(populations[np.asarray(recording.get("can_fire", True))].flat):
            found[f"rate_{name}"] = counts[populations == name].mean() / lengths.sum()
        steps = max(round(_BIN / recording.attrs["dt"]), 1)  # Uneven bins would add a rhythm.
        width, times = steps * recording.attrs["dt"], recording.spike_time.values
        bins = (
            np.rint((times - recording.attrs.get("start", 0)) / width * steps).astype(int) // steps
        )
        binned = np.zeros((lengths.size, int(recording.duration / width) + 2))
        np.add.at(binned, (np.asarray(recording.get("spike_trial", 0)), bins.clip(0)), 1)
        found["frequency"] = _frequency(binned[:, : int(lengths.min() / width)], width)
    elif traces and (gaps := np.diff(recording.time)).size and np.allclose(gaps, gaps[0], atol=0):
        mean = traces[0].mean([each for each in traces[0].dims if each not in ("trial", "time")])
        found["frequency"] = _frequency(
            mean.dropna("time").values.reshape(lengths.size, -1), gaps[0]
        )
    return {name: xr.DataArray(value, attrs={"units": "Hz"}) for name, value in found.items()}


def _frequency(rows: np.ndarray, step: float) -> float:
    """The spectrum's peak after the first fifth of the time, or NaN if none stands out of noise.

    Sharp volleys have harmonics as strong as their rhythm, so it is the lowest of the high peaks.
    """
    from scipy import signal, stats  # They take a second to import.

    rows = rows[:, rows.shape[1] // 5 :].astype(float)
    length = min(rows.shape[1], max(rows.shape[1] // 3, round(0.4 / step)))
    if length < 16 or not np.ptp(rows) > 1e-9 * abs(rows).max():
        return np.nan
    frequencies, power = signal.welch(rows, 1 / step, nperseg=length, nfft=8 * length)
    power, averaged = power.mean(axis=0), len(rows) * (rows.shape[1] // length)
    chance = stats.gamma(averaged)
    floor = np.quantile(power, 0.1) * chance.isf(_FALSE_ALARMS / length) / chance.ppf(0.1)
    peaks = signal.find_peaks(power, prominence=power[16:].max() / 3, height=floor)[0]
    peaks = peaks[peaks >= 16]  # A segment holds at least two cycles.
    return (
        float(frequencies[peaks[power[peaks] >= power[peaks].max() / 2][0]])
        if peaks.size
        else np.nan
    )
