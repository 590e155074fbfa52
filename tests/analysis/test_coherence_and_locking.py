"""The spectrogram, coherence and phase locking, against SciPy and closed forms."""

import numpy as np
import pytest
import scipy.signal
import scipy.special
import xarray as xr

from cortisync import analysis as an


def test_a_spectrogram_follows_a_chirp_and_averages_to_the_spectrum():
    time = np.arange(4000) / 1000
    chirp = xr.DataArray(scipy.signal.chirp(time, 20, 4, 100), {"time": time + 7})
    power = an.spectrogram(chirp, 0.2)
    np.testing.assert_allclose(an.spectral_centroid(power), 20 + 20 * (power.time - 7), atol=0.1)
    xr.testing.assert_allclose(power.mean("time"), an.power_spectrum(chirp, 0.2))


def test_coherence_agrees_with_scipy(rng):
    first, noise = rng.normal(size=(2, 3000))
    second = np.roll(first, 3) + noise
    frequencies, expected = scipy.signal.coherence(first, second, 1000, nperseg=250)
    found = an.coherence(first, second, 0.25, dt=0.001)
    np.testing.assert_allclose(found, expected)
    np.testing.assert_allclose(found.frequency, frequencies)


def test_coherence_pools_trials_and_keeps_cells(rng):
    common = an.as_signal(rng.normal(size=(400, 50, 1)), dt=0.01).squeeze("cell", drop=True)
    mixed = common + an.as_signal(rng.normal(size=(400, 50, 3)) * [0, 1, 2], dt=0.01)
    found = an.coherence(common, mixed, 0.5).mean("frequency")
    np.testing.assert_allclose(found, [1, 1 / 2, 1 / 5], atol=0.02)
    assert not an.coherence(common, 0 * common + 0.1, 0.5).any()
    with pytest.raises(ValueError, match="single segment is always 1"):
        an.coherence(common[0], mixed[0], 0.5)


def test_von_mises_spikes_lock_as_the_closed_form_says(rng):
    wave = np.cos(2 * np.pi * 40 * np.arange(5000) / 250)  # only six samples to a cycle
    phases = [rng.vonmises(mean, kappa, 5000) for mean, kappa in [(1, 2), (-2, 0.5)]]
    trains = [(rng.integers(20, 780, 5000) + each / (2 * np.pi)) / 40 for each in phases]
    locking = an.phase_locking([*trains, []], wave, (30, 60), dt=0.004)
    length = scipy.special.i1([2, 0.5]) / scipy.special.i0([2, 0.5])
    np.testing.assert_allclose(locking.plv, [*length, np.nan], atol=0.025)
    np.testing.assert_allclose(locking.ppc, [*length**2, np.nan], atol=0.025)
    exact = np.angle(np.exp(1j * np.array(phases)).mean(axis=1))
    np.testing.assert_allclose(locking.phase, [*exact, np.nan], atol=0.002)


def test_few_spikes_inflate_plv_but_not_ppc(rng):
    trains = list(rng.uniform(1, 9, (1000, 5)))
    locking = an.phase_locking(trains, rng.normal(size=10_000), (30, 60), dt=0.001).mean()
    assert locking.plv > 0.35
    assert abs(locking.ppc) < 0.025


def test_spikes_meet_the_signal_of_their_own_trial(recording):
    # Cell 0 fires on peaks: at 0.1 and 0.3 s in trial 0, and at 0.2 s in trial 1.
    wave = np.cos(2 * np.pi * 15 * recording.time + np.pi * (1 - recording.trial))
    channels = wave * xr.DataArray([1, -1, 0], {"cell": [4, 5, 6]})
    locking = an.phase_locking(recording, channels.sel(trial=[1, 0]), (8, 25), cells=0)
    assert locking.channel.values.tolist() == [4, 5, 6]
    np.testing.assert_allclose(locking.plv * np.cos(locking.phase), [1, -1, np.nan], atol=0.02)
    with pytest.raises(ValueError, match="must have the same trials"):
        an.phase_locking(recording, wave.sel(trial=0), (8, 25))
