"""Spectra and phases."""

import numpy as np
import pytest
import scipy.signal
import xarray as xr
from brian2 import Hz, ms, mV

from cortisync import analysis as an

TIME = np.arange(2000) / 1000


def wave(frequency, delay=0.0):
    return an.as_signal(np.cos(2 * np.pi * frequency * (TIME - delay)), 1 * ms)


def test_welch_agrees_with_scipy_and_carries_units(rng):
    values = rng.normal(size=(2000, 2)) + 5
    frequencies, power = scipy.signal.welch(values.T / 1000, 1000, "hann", 500, 250)
    spectrum = an.power_spectrum(values * mV, 500 * ms, dt=1 * ms)
    np.testing.assert_allclose(spectrum, power)
    np.testing.assert_allclose(spectrum.frequency, frequencies)
    assert (spectrum.units, an.band_power(spectrum).units) == ("V^2 Hz^-1", "V^2")


def test_padding_refines_the_frequencies_and_keeps_the_variance(rng):
    values = rng.normal(size=(4, 125, 1))
    spectrum = an.periodogram(values, pad_to=1, dt=1 * ms)
    assert spectrum.frequency.values.tolist() == list(range(501))
    np.testing.assert_allclose(an.band_power(spectrum), values.var(axis=1))


def test_numbers_read_from_two_tones():
    signal = 2 * wave(10) + wave(40)
    spectrum = an.periodogram(signal)
    assert float(an.fourier_magnitude(signal).sel(frequency=40)) == pytest.approx(1000)
    assert an.dominant_frequency(spectrum) == 10
    assert an.dominant_frequency(spectrum, (20, 40) * Hz) == 40
    assert float(an.spectral_centroid(spectrum)) == pytest.approx(16)
    assert float(an.band_power(spectrum, (40, 60))) == pytest.approx(0.5)
    assert float(an.band_share(spectrum, (30, 60))) == pytest.approx(0.2)
    assert float(an.band_share(spectrum, (5, 60), total=(15, 150))) == pytest.approx(1)


@pytest.mark.filterwarnings("error")
def test_a_constant_signal_has_no_rhythm():
    flat = 0 * wave(1) + 0.1
    spectrum = an.power_spectrum(flat, 0.5)
    assert an.band_power(spectrum) == 0
    assert np.isnan(an.dominant_frequency(spectrum))
    assert np.isnan(an.spectral_centroid(spectrum))
    assert np.isnan(an.band_share(spectrum, (30, 60)))
    assert an.band_coherence(flat, wave(40), (30, 60)) == 0
    assert (an.hilbert_envelope(flat) == 0).all()
    assert np.isnan(an.phase_map(xr.concat([flat, wave(40)], "cell"), 0)).all()
    assert np.isnan(an.phase_map(xr.concat([wave(40), flat], "cell"), 0)[1])
    assert (
        an.lag_estimates(an.correlogram(flat, flat, 0.06), (30, 60)).to_dataarray().isnull().all()
    )


def test_coherence_turns_with_the_delay_and_ignores_other_bands():
    rho = an.band_coherence(wave(40) + wave(10), 3 * wave(40, 0.003), (30, 60))
    assert complex(rho) == pytest.approx(np.exp(-2j * np.pi * 40 * 0.003))


def test_coherence_pools_trials_before_normalising():
    first = xr.concat([wave(40), wave(40)], "trial")
    second = xr.concat([wave(40), -2 * wave(40)], "trial")
    assert complex(an.band_coherence(first, second, (30, 60))) == pytest.approx(-1 / np.sqrt(10))


@pytest.mark.parametrize("delay", [-0.0071, 0, 0.0024, 0.011])
def test_three_estimates_recover_the_lag_of_a_noisy_damped_cosine(delay, rng):
    lags = np.arange(-60, 61) / 1000
    shape = np.exp(-np.abs(lags - delay) / 0.04) * np.cos(2 * np.pi * 38 * (lags - delay))
    curve = xr.DataArray(3 + shape + 0.02 * rng.normal(size=121), {"lag": lags})
    estimates = an.lag_estimates(curve, (30, 60), within=15 * ms)
    assert float(estimates.peak_offset) == pytest.approx(delay, abs=1e-3)
    assert float(estimates.fitted_cosine) == pytest.approx(delay, abs=1e-4)
    assert float(estimates.spectral_phase) == pytest.approx(delay, abs=2e-4)
    assert float(estimates.frequency) == pytest.approx(38, abs=1)


@pytest.mark.parametrize("frequency", [None, 41.6 * Hz])
def test_phase_map_is_positive_for_followers(frequency):
    delays = np.array([-0.002, 0, 0.005])
    field = xr.concat([9 + wave(41.6, delay) for delay in delays], "cell")
    phases = an.phase_map(field, 1, frequency)
    np.testing.assert_allclose(phases, 2 * np.pi * 41.6 * delays, atol=1e-4)


@pytest.mark.parametrize("samples", [100, 101])
def test_surrogates_keep_each_spectrum_and_depend_on_the_seed_alone(samples, rng):
    twins = np.repeat(rng.normal(2, 1, (samples, 1)), 2, axis=1)
    surrogate = an.phase_surrogate(twins, 1, dt=1)
    np.testing.assert_allclose(abs(np.fft.fft(surrogate.values.T)), abs(np.fft.fft(twins.T)))
    np.testing.assert_allclose(surrogate.mean("time"), twins.mean())
    assert abs(an.zero_lag_synchrony(surrogate)) < 0.4
    assert surrogate.equals(an.phase_surrogate(twins, 1, dt=1))
    assert not surrogate.equals(an.phase_surrogate(twins, 2, dt=1))


def test_the_envelope_recovers_a_modulation():
    amplitude = 1 + 0.5 * wave(1)
    np.testing.assert_allclose(an.hilbert_envelope(4 + amplitude * wave(40)), amplitude)
    filtered = an.hilbert_envelope(amplitude * wave(40) + wave(5), (25, 60))
    np.testing.assert_allclose(filtered[300:-300], amplitude[300:-300], atol=0.02)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda x: an.power_spectrum(x, 3), "segment must be from .* the signal's 2 s"),
        (lambda x: an.power_spectrum(x, 0.0105), "must be a whole number of samples"),
        (lambda x: an.periodogram(x, pad_to=1), "pad_to must be at least"),
        (lambda x: an.band_power(an.periodogram(x), (600, 700)), "holds no frequency"),
        (lambda x: an.hilbert_envelope(x, (10, 500)), "below half the sampling rate"),
    ],
)
def test_refusals(call, message):
    with pytest.raises(ValueError, match=message):
        call(wave(40))


def test_a_signal_is_not_mistaken_for_a_spectrum():
    with pytest.raises(TypeError, match="spectrum must be a DataArray with a frequency"):
        an.dominant_frequency(wave(40))
