"""Correlograms, their peaks, and synchrony."""

import itertools

import neo
import numpy as np
import pytest
import quantities as pq
import xarray as xr
from brian2 import ms
from elephant.conversion import BinnedSpikeTrain
from elephant.spike_train_correlation import correlation_coefficient, cross_correlation_histogram

from cortisync import analysis as an


def curve(values):
    reach = len(values) // 2
    return xr.DataArray(values, {"lag": np.arange(-reach, reach + 1) / 1000})


@pytest.mark.filterwarnings("ignore")
def test_correlograms_agree_with_elephant(rng):
    leader = np.sort(rng.uniform(0, 990, 300))
    follower = np.sort(np.r_[leader[::2] + 4, rng.uniform(0, 1000, 100)])
    trains = [neo.SpikeTrain(times, units="ms", t_stop=1000) for times in (leader, follower)]
    binned = [BinnedSpikeTrain(train, bin_size=1 * pq.ms) for train in trains]
    x, y = (an.bin_spikes(train, 1 * ms) for train in trains)

    def elephant(**options):
        return cross_correlation_histogram(*binned, window=[-30, 30], **options)[0].magnitude[:, 0]

    counts = an.correlogram(x, y, 30 * ms, normalisation="sum")
    np.testing.assert_array_equal(counts, elephant())
    assert an.correlogram_peak(counts).position == 0.004
    mean = an.correlogram(x, y, 30 * ms, normalisation="mean")
    np.testing.assert_allclose(mean * 1000, elephant(border_correction=True))
    pearson = correlation_coefficient(BinnedSpikeTrain(trains, bin_size=1 * pq.ms))[0, 1]
    assert float(an.correlogram(x, y, 30 * ms).sel(lag=0)) == pytest.approx(pearson)


def test_all_pairs_in_every_period_equal_the_direct_sum(rng):
    values = rng.random((120, 5)) < 0.4
    periods = an.split(values, 40, dim="trial", dt=1)
    left = periods.sel(cell=[0, 1]).rename(cell="left")
    right = periods.sel(cell=[2, 3, 4]).rename(cell="right")
    result = an.correlogram(left, right, 6)
    for trial, i, j in itertools.product(range(3), (0, 1), (2, 3, 4)):
        x, y = values[40 * trial : 40 * trial + 40, [i, j]].T
        direct = np.correlate(y - y.mean(), x - x.mean(), "full") / (40 * x.std() * y.std())
        found = result.sel(trial=40 * trial, left=i, right=j)
        np.testing.assert_allclose(found, direct[33:46], atol=1e-12)


@pytest.mark.parametrize("samples", [8191, 8192, 8193, 20_000])
def test_long_signals_equal_the_direct_sum(samples, rng):
    x, y = rng.integers(0, 5, (2, samples))
    direct = [(x[1:] * y[:-1]).sum(), (x * y).sum(), (x[:-1] * y[1:]).sum()]
    np.testing.assert_array_equal(an.correlogram(x, y, 1, normalisation="sum", dt=1), direct)
    at_zero = an.correlogram(x, y, 1, dt=1).sel(lag=0)
    assert float(at_zero) == pytest.approx(np.corrcoef(x, y)[0, 1])


def test_a_shared_dimension_pairs_by_position(recording):
    result = an.correlogram(recording.v.sel(cell=[0, 1]), recording.v.sel(cell=[1, 2]), 0.02)
    single = an.correlogram(recording.v.sel(cell=1), recording.v.sel(cell=2), 0.02)
    np.testing.assert_allclose(result.sel(cell=1), single)


def test_unscaled_correlograms_multiply_the_units(recording):
    assert an.correlogram(recording.v, recording.v, 0.02, normalisation="mean").units == "V^2"


def test_shuffling_removes_what_only_single_trials_share(rng):
    signal = rng.normal(size=(20, 200, 1))
    assert an.pearson_correlation(signal, signal, dt=1).item() == pytest.approx(1)
    assert abs(an.pearson_correlation(signal, an.shuffle_trials(signal, dt=1), dt=1)) < 0.06


def test_pearson_correlation_joins_the_trials(recording):
    x, y = recording.v.sel(cell=0), recording.v.sel(cell=1) + recording.trial
    expected = np.corrcoef(x.values.ravel(), y.values.ravel())[0, 1]
    assert float(an.pearson_correlation(x, y.T)) == pytest.approx(expected)


def test_a_map_finds_delays_in_a_tiny_signal_on_a_large_baseline(rng):
    noise = rng.normal(size=5000)
    field = 1.2 + 3e-6 * np.stack([np.roll(noise, shift) for shift in (-7, 0, 12)], axis=1)
    peak = an.correlation_map(field, 1, 2 * ms, dt=0.1 * ms)
    assert peak.position.values.tolist() == [-0.0007, 0, 0.0012]
    np.testing.assert_allclose(peak.height, 1, atol=0.01)


def test_a_constant_signal_has_no_correlation_and_no_peak(rng):
    flat = an.correlogram(np.full(30, 0.1), rng.normal(size=30), 5, dt=1)
    assert (flat == 0).all()
    peak = an.correlogram_peak(flat)
    assert peak.height == 0
    assert np.isnan([peak.position, peak.width, peak.area]).all()
    assert an.classify_peak(peak) == "none"


def test_width_and_area_cover_only_the_adjoining_lags():
    peak = an.correlogram_peak(curve([7, 0, 4, 8, 5, 3, 7]))
    assert [float(value) for value in peak.values()] == pytest.approx([0, 8, 0.003, 0.017])


def test_the_search_can_be_limited_and_ties_go_towards_zero():
    assert an.correlogram_peak(curve([9, 0, 1, 2, 3, 0, 0]), within=2 * ms).position == 0.001
    assert an.correlogram_peak(curve([5, 0, 1, 2, 5, 0, 0])).position == 0.001


def test_a_peak_below_zero_has_no_width():
    assert np.isnan(an.correlogram_peak(curve([-3, -1, -2])).width)


@pytest.mark.parametrize(
    ("width", "name"), [(9, "tower"), (10, "castle"), (25, "castle"), (26, "hill")]
)
def test_peak_classes(width, name):
    assert an.classify_peak(an.correlogram_peak(curve(1.0 * (np.arange(61) < width)))) == name


def test_synchrony_is_the_mean_of_the_correlation_matrix(rng):
    values = rng.normal(size=(300, 5)) + rng.normal(size=(300, 1))
    matrix = np.corrcoef(values.T)
    within = an.zero_lag_synchrony(values, dt=1)
    between = an.zero_lag_synchrony(values[:, :2], other=values[:, 2:], dt=1)
    assert float(within) == pytest.approx(matrix[np.triu_indices(5, 1)].mean())
    assert float(between) == pytest.approx(matrix[:2, 2:].mean())


def test_a_constant_cell_adds_zero_to_synchrony():
    assert float(an.zero_lag_synchrony([[0, 0, 7], [1, 2, 7]], dt=1)) == pytest.approx(1 / 3)


def test_sliding_synchrony_uses_the_window_that_ends_at_each_time(rng):
    values = rng.normal(size=(100, 4))
    field = an.as_signal(values, 1 * ms).rename(cell="column")
    within = an.sliding_synchrony(field, 20 * ms, step=10 * ms)
    between = an.sliding_synchrony(field[:, :1], 20 * ms, other=field[:, 1:])
    matrix = np.corrcoef(values[30:50].T)
    np.testing.assert_allclose(within.time, np.arange(2, 11) / 100)
    assert float(within.sel(time=0.05)) == pytest.approx(matrix[np.triu_indices(4, 1)].mean())
    assert float(between.sel(time=0.05)) == pytest.approx(matrix[0, 1:].mean())


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda v: an.correlogram(v, v, 0.5), "shorter than the signals"),
        (lambda v: an.correlogram(v, v, 0.001), "at least one sample"),
        (lambda v: an.correlogram(v, v, 0.1, normalisation="z"), "normalisation must be one of"),
        (lambda v: an.correlogram(v, v[:1], 0.1), "equally long over trial, not 2 and 1"),
        (lambda v: an.correlogram(v[:, 1:], v[:, :-1], 0.1), "sampled at the same times"),
        (lambda v: an.correlogram(v, v * np.nan, 0.1), "second contains NaN"),
        (lambda v: an.correlation_map(v, 9, 0.1), "reference must be the label of one cell"),
        (lambda v: an.zero_lag_synchrony(v.sel(cell=[0])), "at least two cells"),
        (lambda v: an.zero_lag_synchrony(v.sel(cell=0)), "needs a cell or column dimension"),
        (lambda v: an.sliding_synchrony(v, 200), "length must be from 0.02 s to"),
    ],
)
def test_refusals(call, message, recording):
    with pytest.raises(ValueError, match=message):
        call(recording.v)
