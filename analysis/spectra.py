"""Spectra, and the numbers read from them. A band includes both of its ends."""

import numpy as np
import scipy
import xarray as xr

from .gaps import centred, has_gaps, jointly, observed_mean, observed_share, ratio
from .grid import axis, in_band, spacing, whole_steps
from .inputs import SignalLike, as_curve, as_pair, as_signal, without_labels
from .limits import MAX_SAMPLES, require_at_most
from .signals import samples_in
from .units import Interval, Time, unit_product, units_of, with_units


def power_spectrum(signal: SignalLike, segment: Time, *, dt: Time | None = None) -> xr.DataArray:
    """Return Welch's one-sided power density, in the signal's unit squared per hertz.

    Segments of length `segment` overlap by half, lose their mean and get a Hann window. The
    frequency step is 1 / segment, and the integral estimates the signal's variance. A segment
    that holds a gap is left out.

    >>> wave = np.sin(2 * np.pi * 40 * np.arange(2000) / 1000)
    >>> round(float(band_power(power_spectrum(wave, segment=0.5, dt=0.001))), 6)
    0.5
    """
    signal = as_signal(signal, dt).transpose(..., "time")
    samples = samples_in(signal, segment, "segment")
    if has_gaps(signal):
        return _some_observed(spectrogram(signal, segment).mean("time", keep_attrs=True))
    _, power = scipy.signal.welch(centred(signal.values), 1 / spacing(signal), nperseg=samples)
    return _spectrum(signal, power, samples, _density_units(signal))


def spectrogram(
    signal: SignalLike, segment: Time, *, step: Time | None = None, dt: Time | None = None
) -> xr.DataArray:
    """Return the power density of each segment, over (..., frequency, time).

    The segments are those of `power_spectrum`, which is their mean. `time` is a segment's middle,
    and advances by `step`, by default half a segment. A segment that holds a gap is NaN.

    >>> time = np.arange(1000) / 1000
    >>> wave = np.sin(2 * np.pi * np.where(time < 0.5, 20, 40) * time)
    >>> dominant_frequency(spectrogram(wave, segment=0.25, step=0.25, dt=0.001)).values
    array([20., 20., 40., 40.])
    """
    signal = as_signal(signal, dt).transpose(..., "time")
    dt, samples = spacing(signal), samples_in(signal, segment, "segment")
    stride = samples - samples // 2 if step is None else whole_steps(step, dt, "step")
    if stride > samples:
        raise ValueError("step must not be longer than segment")
    values = signal.size // signal.sizes["time"] * ((signal.sizes["time"] - samples) // stride + 1)
    advice = "Choose a longer step, or a part of the signal"
    require_at_most(values * (samples // 2), MAX_SAMPLES, "values in the spectrogram", advice)
    frequencies, middles, power = scipy.signal.spectrogram(
        centred(signal.values, np.nan), 1 / dt, "hann", samples, samples - stride
    )
    coords = {
        **without_labels(signal, "time").coords,
        "frequency": axis("frequency", frequencies),
        "time": axis("time", signal.time.values[0] + middles),
    }
    dims = (*signal.dims[:-1], "frequency", "time")
    return xr.DataArray(power, coords, dims, attrs={"units": _density_units(signal)})


def periodogram(
    signal: SignalLike, *, pad_to: Time | None = None, dt: Time | None = None
) -> xr.DataArray:
    """Return the one-sided power density of the whole signal, without its mean or any window.

    Zeros extend the signal to the length `pad_to`, which makes the frequency step 1 / pad_to.
    The integral is the variance. Trials are kept, so `.mean("trial")` gives their average.

    >>> periodogram([1, 0, -1, 0], dt=0.25).values
    array([0. , 0.5, 0. ])
    """
    signal = as_signal(signal, dt).transpose(..., "time")
    samples = _padded_length(signal, pad_to)
    _, power = scipy.signal.periodogram(
        centred(signal.values), 1 / spacing(signal), nfft=samples, detrend=False
    )
    if has_gaps(signal):
        power = ratio(power, observed_share(signal.values))
    return _spectrum(signal, power, samples, _density_units(signal))


def fourier_magnitude(signal: SignalLike, *, dt: Time | None = None) -> xr.DataArray:
    """Return |sum of x(t) exp(-2 pi i f t)|, with the mean kept and no window or scaling.

    A sample that was not observed counts as the mean, and so adds to no other frequency.

    >>> fourier_magnitude([2, 1, 0, 1], dt=0.25).values
    array([4., 2., 0.])
    """
    signal = as_signal(signal, dt).transpose(..., "time")
    values = signal.values
    values = centred(values) + observed_mean(values) if has_gaps(values) else values
    magnitude = np.abs(scipy.fft.rfft(values))
    return _spectrum(signal, magnitude, signal.sizes["time"], units_of(signal))


def dominant_frequency(spectrum: xr.DataArray, band: Interval | None = None) -> xr.DataArray:
    """Return the frequency of the largest value in the band, or NaN if all are zero.

    >>> float(dominant_frequency(xr.DataArray([9, 1, 3], {"frequency": [0, 10, 20]}), (5, 50)))
    20.0
    """
    part = _part(spectrum, band)
    return with_units(part.idxmax("frequency").where(part.max("frequency") > 0), "Hz")


def spectral_centroid(spectrum: xr.DataArray, band: Interval | None = None) -> xr.DataArray:
    """Return the band's mean frequency, weighted by the spectrum, or NaN if that is zero.

    >>> float(spectral_centroid(xr.DataArray([0, 1, 3], {"frequency": [0, 10, 20]})))
    17.5
    """
    part = _part(spectrum, band)
    return with_units((part * part.frequency).sum("frequency") / part.sum("frequency"), "Hz")


def band_power(spectrum: xr.DataArray, band: Interval | None = None) -> xr.DataArray:
    """Return the sum of the spectrum over the band, times the frequency step.

    >>> float(band_power(xr.DataArray([9, 1, 3], {"frequency": [0, 10, 20]}), (10, 20)))
    40.0
    """
    power = _part(spectrum, band).sum("frequency", min_count=1) * spacing(spectrum, "frequency")
    return with_units(power, unit_product(units_of(spectrum), "Hz"))


def band_share(
    spectrum: xr.DataArray, band: Interval, total: Interval | None = None
) -> xr.DataArray:
    """Return the fraction of the power in `total` that lies in `band`, or NaN if there is none.

    >>> float(band_share(xr.DataArray([9, 1, 3], {"frequency": [0, 10, 20]}), (15, 25), (5, 25)))
    0.75
    """
    whole = _part(spectrum, total, "total")
    part = whole.isel(frequency=in_band(whole.frequency.values, band))
    return with_units(part.sum("frequency") / whole.sum("frequency"), "1")


def coherence(
    first: SignalLike, second: SignalLike, segment: Time, *, dt: Time | None = None
) -> xr.DataArray:
    """Return the magnitude-squared coherence |Pxy|^2 / (Pxx Pyy), from 0 to 1, over `frequency`.

    The spectra are Welch's, as in `power_spectrum`, averaged over the segments of all trials.
    Independent signals give about 1 / (number of segments), so a single segment is refused.
    Other dimensions pair up as in `correlogram`. A constant signal gives 0.

    >>> noise = np.random.default_rng(0).normal(size=100)
    >>> coherence(noise, -2 * noise, segment=4, dt=1).values.round(6)
    array([1., 1., 1.])
    """
    first, second = as_pair(first, second, dt)
    step, samples = spacing(first), samples_in(first, segment, "segment")
    pooled = ["trial"] if "trial" in first.dims and "trial" in second.dims else []
    trials = first.sizes["trial"] if pooled else 1
    if trials == 1 and first.sizes["time"] < 2 * samples - samples // 2:
        raise ValueError("the coherence of a single segment is always 1: choose a shorter segment")

    is_broken = has_gaps(first, second)

    def density(x: np.ndarray, y: np.ndarray) -> np.ndarray:
        if is_broken:  # Only whole segments count, and it takes two.
            x, y = (
                scipy.signal.spectrogram(each, 1, "hann", samples, samples // 2, mode="complex")[2]
                for each in (x, y)
            )
            over = (-3, -1) if pooled else -1
            return np.where(np.isfinite(x).sum(over) > 1, np.nansum(x.conj() * y, over), np.nan)
        cross = scipy.signal.csd(x, y, nperseg=samples)[1]
        return cross.mean(axis=-2) if pooled else cross

    def cohere(*pair: np.ndarray) -> np.ndarray:
        x, y = (centred(each, np.nan) for each in jointly(*pair))
        scale = density(x, x).real * density(y, y).real
        return (abs(density(x, y)) ** 2 / np.where(scale > 0, scale, 1)).clip(0, 1)

    result = xr.apply_ufunc(
        cohere,
        first,
        second,
        input_core_dims=[[*pooled, "time"]] * 2,
        output_core_dims=[["frequency"]],
    )
    frequency = axis("frequency", scipy.fft.rfftfreq(samples, step))
    return with_units(_some_observed(result.assign_coords(frequency=frequency)), "1")


def band_coherence(
    first: SignalLike,
    second: SignalLike,
    band: Interval,
    *,
    pad_to: Time | None = None,
    dt: Time | None = None,
) -> xr.DataArray:
    """Return the complex sum(conj(X) Y) / sqrt(sum |X|^2 sum |Y|^2), over the band and all trials.

    X and Y are the Fourier transforms that `periodogram` uses. The modulus measures coherence at
    any lag and the real part coherence at zero lag. If the second signal follows the first by a
    lag at frequency f, the angle is -2 pi f lag. A constant signal gives 0. A band with one
    independent frequency of one trial gives NaN, since any two signals would cohere in it. Classic
    netCDF has no complex numbers, so save the modulus or the real part.

    >>> rho = band_coherence([1, 0, -1, 0], [0, 1, 0, -1], band=(0.5, 2), dt=0.25)
    >>> float(abs(rho)), float(np.angle(rho, deg=True))
    (1.0, -90.0)
    """
    first, second = as_pair(first, second, dt)
    samples = _padded_length(first, pad_to)
    trial = ["trial"] if "trial" in first.dims and "trial" in second.dims else []
    pooled, (first, second) = [*trial, "frequency"], jointly(first, second)

    def transform(signal: xr.DataArray) -> xr.DataArray:
        signal = signal.assign_coords(time=first.time).transpose(..., "time")
        whole = _spectrum(signal, scipy.fft.rfft(centred(signal.values), samples), samples, "1")
        return whole.isel(frequency=in_band(whole.frequency.values, band))

    x, y = transform(first), transform(second)
    scale = np.sqrt((abs(x) ** 2).sum(pooled) * (abs(y) ** 2).sum(pooled))
    result = (x.conj() * y).sum(pooled) / xr.where(scale > 0, scale, 1)
    if trial and first.sizes["trial"] > 1 and not has_gaps(first):
        return with_units(result, "1")
    # Padding adds frequencies, but no independent ones. Each trial has at least one.
    terms = first.count("time") * x.sizes["frequency"] / samples
    return with_units(result.where(terms.clip(min=terms > 0).sum(trial) >= 1.5), "1")


def _some_observed(spectrum: xr.DataArray) -> xr.DataArray:
    if np.isnan(spectrum.values).all():
        raise ValueError("too few segments were observed without a gap: choose a shorter segment")
    return spectrum


def _spectrum(signal: xr.DataArray, values: np.ndarray, samples: int, units: str) -> xr.DataArray:
    """Label values as the signal is labelled, with `frequency` in place of its last axis."""
    frequency = axis("frequency", scipy.fft.rfftfreq(samples, spacing(signal)))
    coords = {**signal.isel(time=0, drop=True).coords, "frequency": frequency}
    return xr.DataArray(values, coords, (*signal.dims[:-1], "frequency"), attrs={"units": units})


def _density_units(signal: xr.DataArray) -> str:
    return unit_product(units_of(signal), units_of(signal), "Hz^-1")


def _padded_length(signal: xr.DataArray, pad_to: Time | None) -> int:
    available, dt = signal.sizes["time"], spacing(signal)
    samples = available if pad_to is None else whole_steps(pad_to, dt, "pad_to")
    if samples < available:
        raise ValueError(f"pad_to must be at least the signal's {available * dt:g} s")
    zeros = signal.size // available * (samples - available)
    require_at_most(zeros, MAX_SAMPLES, "zeros to pad with", "Shorten pad_to")
    return samples


def _part(spectrum: xr.DataArray, band: Interval | None, name: str = "band") -> xr.DataArray:
    spectrum = as_curve(spectrum, "frequency", "spectrum")
    return spectrum.isel(frequency=in_band(spectrum.frequency.values, band, name))
