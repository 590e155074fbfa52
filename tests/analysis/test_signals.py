"""Cutting, rearranging and smoothing."""

import numpy as np
import pytest
import xarray as xr
from brian2 import ms

from cortisync import analysis as an


@pytest.mark.parametrize("start", [0, 1000])
def test_cropping_is_exact_at_the_edges(start):
    signal = xr.DataArray(np.arange(500), {"time": start + np.arange(500) * 0.001})
    for first in range(0, 490, 7):
        window = start + first / 1000, start + (first + 10) / 1000
        assert an.crop(signal, window).values.tolist() == list(range(first, first + 10))


def test_a_late_start_changes_no_spectrum(recording):
    late = recording.v.assign_coords(time=recording.time + 1000)
    xr.testing.assert_identical(an.periodogram(late), an.periodogram(recording.v))


def test_windowed_correlograms_equal_those_of_each_window(recording):
    pieces, third = an.split(recording.v, 120 * ms), an.crop(recording.v, (0.24, 0.36))
    assert pieces.dims == ("window", "trial", "time", "cell")
    assert pieces.window.values == pytest.approx([0, 0.12, 0.24, 0.36])
    np.testing.assert_allclose(
        an.correlogram(pieces, pieces, 0.03).sel(window=0.24), an.correlogram(third, third, 0.03)
    )


def test_a_quarter_period_embeds_a_sine_as_a_circle():
    now, before = an.delay_embedding(np.sin(np.arange(100) * np.pi / 10), 5 * ms, dt=1 * ms)
    np.testing.assert_allclose(now**2 + before**2, 1)
    assert now.time[0] == 0.005


@pytest.mark.parametrize("dim", ["time", "lag", "frequency"])
def test_smoothing_spreads_an_impulse_by_sigma(dim):
    x = np.arange(-50, 51) / 2
    smoothed = an.smooth(xr.DataArray(1.0 * (x == 0), {dim: x}), 2).values
    assert smoothed.sum() == pytest.approx(1)
    assert smoothed @ x**2 == pytest.approx(4, rel=1e-3)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda v: an.crop(v, (0, 0.6)), "within the signal's 0 to 0.5 s"),
        (lambda v: an.split(v, 0.1, dim="trial"), "already has a trial"),
        (lambda v: an.shuffle_trials(v.sel(trial=0)), "pair each with itself"),
        (lambda v: an.delay_embedding(v, 0.25, 3), "shorter than the signal"),
        (lambda v: an.smooth(an.periodogram(v), 2 * ms), "sigma must be a frequency"),
    ],
)
def test_refusals(call, message, recording):
    with pytest.raises(ValueError, match=message):
        call(recording.v)
