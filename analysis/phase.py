"""Phases of oscillations. Positive values mean "follows", as a positive lag does."""

from typing import Any

import numpy as np
import scipy
import xarray as xr

from .correlation import reference_channel
from .gaps import bridged, centred, has_gaps, jointly, observed_mean, observed_share, ratio
from .grid import in_band, in_window, spacing
from .inputs import SignalLike, SpikesLike, as_curve, as_signal, select_spikes, without_labels
from .peaks import correlogram_peak
from .units import Frequency, Interval, Time, interval, positive, with_units

# Zero padding by this factor locates a spectral peak between the natural frequency steps.
_OVERSAMPLING = 32


def lag_estimates(
    correlogram: xr.DataArray, band: Interval, *, within: Time | None = None
) -> xr.Dataset:
    """Estimate the lag of an oscillating correlogram in Wilson and Bower's three ways.

    - `peak_offset` is the position of its maximum, at |lag| <= `within` if given.
    - `fitted_cosine` is the centre c of the least-squares fit of
      b + a exp(-((lag - c) / w)^2) cos(2 pi f (lag - c)), with f in the band.
    - `spectral_phase` is -phase / (2 pi f) at the band's strongest `frequency` f in the
      correlogram's own spectrum (mean removed, Hann window).

    The lags are in seconds, and the last two lie within half a period of zero. A flat correlogram
    gives NaN, as does a fit that does not converge.

    >>> lag = np.arange(-60, 61) / 1000
    >>> curve = xr.DataArray(np.cos(2 * np.pi * 40 * (lag - 0.003)), {"lag": lag})
    >>> lag_estimates(curve, band=(30, 60)).drop_vars("frequency").to_dataarray().values.round(4)
    array([0.003, 0.003, 0.003])
    """
    curve = as_curve(correlogram, "lag", "correlogram")
    lags, step, limits = curve.lag.values, spacing(curve, "lag"), interval(band, "Hz", "band")

    def estimate(values: np.ndarray) -> tuple[float, float, float]:
        frequency = _strongest_frequency(values, step, limits)
        if not frequency > 0 or has_gaps(values):
            return np.nan, np.nan, np.nan
        lag = -float(np.angle(_component(values, lags, frequency))) / (2 * np.pi * frequency)
        return _fit_cosine(values, lags, lag, frequency, limits), lag, frequency

    cosine, spectral, frequency = xr.apply_ufunc(
        estimate, curve, input_core_dims=[["lag"]], output_core_dims=[[]] * 3, vectorize=True
    )
    return xr.Dataset(
        {
            "peak_offset": correlogram_peak(curve, within=within).position,
            "fitted_cosine": with_units(cosine, "s"),
            "spectral_phase": with_units(spectral, "s"),
            "frequency": with_units(frequency, "Hz"),
        }
    )


def phase_map(
    signal: SignalLike,
    reference: Any,
    frequency: Frequency | None = None,
    *,
    dt: Time | None = None,
) -> xr.DataArray:
    """Return by how many radians, from -pi to pi, each cell follows the cell `reference`.

    Phases are those of the Hann-windowed Fourier component at `frequency`, by default the
    reference's strongest. Where either cell is constant, the result is NaN.

    >>> angle = 2 * np.pi * 40 * np.arange(1000)[:, None] / 1000
    >>> np.degrees(phase_map(np.cos(angle - [0, np.pi / 2]), 0, dt=0.001).values).round()
    array([ 0., 90.])
    """
    signal = as_signal(signal, dt)
    step = spacing(signal)
    times = np.arange(signal.sizes["time"]) * step
    if frequency is not None:
        frequency = _below_nyquist(positive(frequency, "Hz", "frequency"), step, "frequency")

    def phase(leader: np.ndarray, follower: np.ndarray) -> np.ndarray:
        chosen = frequency or _strongest_frequency(leader, step, None)
        leader, follower = jointly(leader, follower)
        cross = _component(leader, times, chosen) * _component(follower, times, chosen).conj()
        # Rounding and adding zero make the phase of the reference itself exactly 0, not -0.
        return np.where(abs(cross) > 0, np.angle(cross).round(14) + 0.0, np.nan)

    leader = reference_channel(signal, reference)
    channel = [dim for dim in signal.dims if dim not in leader.dims]
    result = xr.apply_ufunc(
        phase,
        leader,
        signal,
        input_core_dims=[["time"], [*channel, "time"]],
        output_core_dims=[channel],
        vectorize=True,
    )
    return with_units(result, "rad")


def phase_surrogate(
    signal: SignalLike, seed: int | np.random.Generator, *, dt: Time | None = None
) -> xr.DataArray:
    """Return a signal with the same Fourier magnitudes and mean, but random phases.

    Every cell and trial gets its own phases, which removes the correlations between them.

    >>> surrogate = phase_surrogate([1, 5, 2, 0], seed=0, dt=1)
    >>> np.abs(np.fft.rfft(surrogate.values)).round(3)
    array([8.   , 5.099, 2.   ])
    """
    signal = as_signal(signal, dt)
    ordered, samples = signal.transpose(..., "time"), signal.sizes["time"]
    values = ordered.values
    if has_gaps(values):  # The variance of the observed samples spreads over all of them.
        values = observed_mean(values) + ratio(centred(values), np.sqrt(observed_share(values)))
    transform = scipy.fft.rfft(values)
    # The mean and, for an even length, the last component are real and have no phase to draw.
    free = transform[..., 1 : (samples + 1) // 2]
    free *= np.exp(2j * np.pi * np.random.default_rng(seed).random(free.shape))
    surrogate = np.where(np.isnan(ordered.values), np.nan, scipy.fft.irfft(transform, samples))
    return ordered.copy(data=surrogate).transpose(*signal.dims)


def hilbert_envelope(
    signal: SignalLike, band: Interval | None = None, *, dt: Time | None = None
) -> xr.DataArray:
    """Return the amplitude of the oscillation about the mean: the analytic signal's modulus.

    With a `band`, a fourth-order Butterworth bandpass is first run forwards and backwards. The
    first and last few cycles are distorted, as are those beside a gap, so crop them.

    >>> hilbert_envelope([7, 5, 3, 5], dt=1).values
    array([2., 2., 2., 2.])
    """
    signal = as_signal(signal, dt)
    ordered = signal.transpose(..., "time")
    amplitude = np.abs(_analytic(ordered.values, spacing(signal), band))
    return ordered.copy(data=amplitude).transpose(*signal.dims)


def phase_locking(
    spikes: SpikesLike,
    signal: SignalLike,
    band: Interval,
    *,
    cells: Any = None,
    window: Interval | None = None,
    dt: Time | None = None,
) -> xr.Dataset:
    """Measure how each cell's spikes lock to the oscillation of a signal in a band.

    A spike's phase is that of the analytic signal of `hilbert_envelope`, interpolated between
    samples. It is 0 at a peak, and positive for a spike that follows the peak.

    - `plv` is the length of the mean phase vector, from 0 to 1. Few spikes inflate it.
    - `ppc` is the mean cosine between the phases of two different spikes (Vinck et al. 2010).
      It estimates plv^2 without that bias, and is NaN for fewer than two spikes.
    - `phase` is the mean vector's angle, from -pi to pi.
    - `count` is the number of spikes used: those in `window` while cell and signal were observed.

    Trials are pooled. Each cell is measured against each of the signal's channels, whose `cell`
    dimension is named `channel` here. A silent cell or a constant signal gives NaN.

    >>> wave = np.cos(2 * np.pi * 40 * np.arange(2000) / 1000)
    >>> locking = phase_locking(np.arange(20.25, 60) / 40, wave, band=(30, 60), dt=0.001)
    >>> round(float(locking.plv), 3), round(float(np.degrees(locking.phase)))
    (1.0, 90)
    """
    signal = as_signal(signal, dt)
    chosen = select_spikes(spikes, cells, window).in_trials_of(signal, "spikes and signal")
    times, step = signal.time.values, spacing(signal)
    during = in_window(chosen.time, times[0], times[-1] + step)
    if during.size and not during.any():
        raise ValueError(f"no spike lies within the signal's {times[0]:g} to {times[-1]:g} s")
    chosen = chosen.only(during)
    trial, cell = chosen.trials_and_cells()
    position = (chosen.time - times[0]) / step
    before = position.astype(int).clip(0, times.size - 2)

    def summed_vectors(values: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        analytic = _analytic(values.reshape(-1, times.size), step, band)
        left, right = analytic[trial, before], analytic[trial, before + 1]
        angle = np.angle(left) + (position - before) * np.angle(right * left.conj())
        angle[left == 0] = np.nan
        seen, size, shape = np.isfinite(left + right), chosen.cells.size, chosen.cells.shape
        x, y = (np.bincount(cell[seen], part(angle[seen]), size) for part in (np.cos, np.sin))
        return (x + 1j * y).reshape(shape), np.bincount(cell[seen], minlength=size).reshape(shape)

    if "cell" in signal.dims:
        labels = signal.cell.values
        signal = without_labels(signal, "cell").rename(cell="channel").assign_coords(channel=labels)
    channels = [dim for dim in signal.dims if dim not in ("trial", "time")]
    sums = xr.apply_ufunc(
        summed_vectors,
        signal.squeeze([dim for dim in channels if signal.sizes[dim] == 1], drop=True),
        input_core_dims=[[dim for dim in ("trial", "time") if dim in signal.dims]],
        output_core_dims=[chosen.cells.dims] * 2,
        vectorize=True,
    )
    total, count = (each.assign_coords(chosen.cells.coords) for each in sums)
    if not has_gaps(signal):  # It is then the same for all channels.
        count = count.isel(dict.fromkeys(channels, 0), drop=True, missing_dims="ignore")
    total = total.where(count > 0)
    return xr.Dataset(
        {
            "plv": with_units((abs(total) / count).clip(max=1), "1"),
            "ppc": with_units((abs(total) ** 2 - count) / (count**2 - count).where(count > 1), "1"),
            "phase": with_units(total.copy(data=np.angle(total.values)), "rad"),
            "count": with_units(count, "1"),
        }
    )


def _analytic(values: np.ndarray, step: float, band: Interval | None) -> np.ndarray:
    is_unobserved, values = np.isnan(values), centred(bridged(values))
    if band is not None:
        low, high = interval(band, "Hz", "band")
        edges = positive(low, "Hz", "the band's lower end"), _below_nyquist(high, step, "band")
        sections = scipy.signal.butter(4, edges, "bandpass", fs=1 / step, output="sos")
        values = scipy.signal.sosfiltfilt(sections, values)
    analytic = scipy.signal.hilbert(values)
    analytic[is_unobserved] = np.nan
    return analytic


def _below_nyquist(frequency: float, step: float, name: str) -> float:
    if frequency >= 0.5 / step:
        raise ValueError(f"{name} must lie below half the sampling rate ({0.5 / step:g} Hz)")
    return frequency


def _tapered(values: np.ndarray) -> np.ndarray:
    """Apply a Hann window, leaving no mean that could leak into other frequencies."""
    window, deviations = np.hanning(values.shape[-1] + 2)[1:-1], centred(values)
    return window * (deviations - np.average(deviations, -1, window, keepdims=True))


def _component(values: np.ndarray, times: np.ndarray, frequency: float) -> np.ndarray:
    return _tapered(values) @ np.exp(-2j * np.pi * frequency * times)


def _strongest_frequency(values: np.ndarray, step: float, band: Interval | None) -> float:
    samples = _OVERSAMPLING * values.size
    frequencies = scipy.fft.rfftfreq(samples, step)
    magnitude = np.abs(scipy.fft.rfft(_tapered(values), samples)) * in_band(frequencies, band)
    return frequencies[magnitude.argmax()] if magnitude.any() else np.nan


def _fit_cosine(
    values: np.ndarray, lags: np.ndarray, lag: float, frequency: float, band: tuple[float, float]
) -> float:
    """Refine a first guess of the lag by fitting a cosine under a Gaussian envelope."""
    # In cycles and in standard deviations, all five parameters are of order one.
    cycles, target = lags * frequency, centred(values) / values.std()

    def residuals(parameters: np.ndarray) -> np.ndarray:
        centre, speed, damping, amplitude, baseline = parameters
        x = cycles - centre
        wave = amplitude * np.exp(-damping * x**2) * np.cos(2 * np.pi * speed * x)
        return baseline + wave - target

    lower = [-np.inf, band[0] / frequency, 0, 0, -np.inf]
    upper = [np.inf, band[1] / frequency, np.inf, np.inf, np.inf]
    guess = np.clip([lag * frequency, 1, 0.1, 1.5, 0], lower, upper)
    fit = scipy.optimize.least_squares(residuals, guess, bounds=(lower, upper))
    centre, period = fit.x[0] / frequency, 1 / (fit.x[1] * frequency)
    return centre - period * round(centre / period) if fit.success else np.nan
