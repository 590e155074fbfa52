"""Symmetries and bounds that hold for any input."""

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from cortisync import analysis as an

quick = settings(derandomize=True, deadline=None, max_examples=25, database=None)
signals = arrays(float, 24, elements=st.integers(-9, 9))
fields = arrays(float, (24, 4), elements=st.integers(-9, 9))


@quick
@given(st.lists(st.integers(0, 999)), st.sampled_from([1, 4, 10, 50]), st.sampled_from([0, 1000]))
def test_binning_equals_integer_arithmetic(steps, width, start):
    steps = np.array(steps, dtype=int)
    counts = an.bin_spikes(start + steps * 1e-4, width * 1e-4, window=(start, start + 0.1))
    np.testing.assert_array_equal(counts, np.bincount(steps // width, minlength=1000 // width))


@quick
@given(signals, signals, st.sampled_from(["coefficient", "mean", "sum"]))
def test_swapping_the_signals_mirrors_the_correlogram(x, y, normalisation):
    forward = an.correlogram(x, y, 8, normalisation=normalisation, dt=1)
    backward = an.correlogram(y, x, 8, normalisation=normalisation, dt=1)
    np.testing.assert_allclose(forward, backward[::-1], atol=1e-12)


@quick
@given(signals, signals, st.floats(1e-3, 1e3), st.floats(-100, 100))
def test_coefficients_ignore_gain_and_offset(x, y, gain, offset):
    plain = an.correlogram(x, y, 8, dt=1)
    np.testing.assert_allclose(an.correlogram(gain * x + offset, y, 8, dt=1), plain, atol=1e-9)


@quick
@given(signals)
def test_an_autocorrelogram_peaks_at_zero_with_height_one(x):
    assume(np.ptp(x) > 0)
    peak = an.correlogram_peak(an.correlogram(x, x, 8, dt=1))
    assert (float(peak.position), float(peak.height)) == pytest.approx((0, 1))


@quick
@given(signals, signals)
def test_coherence_is_bounded_and_swapping_conjugates_it(x, y):
    rho = complex(an.band_coherence(x, y, (0.1, 0.4), dt=1))
    assert abs(rho) <= 1 + 1e-12
    assert complex(an.band_coherence(y, x, (0.1, 0.4), dt=1)) == pytest.approx(rho.conjugate())


@quick
@given(signals)
def test_the_periodogram_integrates_to_the_variance(x):
    assert float(an.band_power(an.periodogram(x, dt=0.01))) == pytest.approx(x.var())


@quick
@given(fields, st.permutations(range(4)))
def test_synchrony_is_bounded_and_ignores_the_order_of_cells(field, order):
    k = float(an.zero_lag_synchrony(field, dt=1))
    assert -1 / 3 - 1e-12 <= k <= 1
    assert float(an.zero_lag_synchrony(field[:, order], dt=1)) == pytest.approx(k, abs=1e-12)


@quick
@given(fields)
def test_all_modes_together_rebuild_the_field(field):
    assume(np.ptp(field, axis=0).any())
    modes = an.eigenmodes(field, 4, dt=1)
    assert float(modes.share.sum()) == pytest.approx(1)
    assert (np.diff(modes.share) <= 0).all()
    rebuilt = modes.component.values.T @ modes.vector.values
    np.testing.assert_allclose(rebuilt, field - field.mean(axis=0), atol=1e-9)
