"""The tiling coefficient and the jitter test."""

import neo
import numpy as np
import pytest
import quantities as pq
import xarray as xr
from elephant.spike_train_correlation import spike_time_tiling_coefficient

from cortisync import analysis as an

JITTER = {"jitter": 0.025, "max_lag": 0.05, "bin_width": 0.001}


def poisson(rng, rate, duration=20):
    """Spikes at `rate`, a function of time that stays below 100 Hz."""
    times = np.sort(rng.uniform(0, duration, rng.poisson(100 * duration)))
    return times[rng.uniform(0, 100, times.size) < rate(times)]


def steady(times):
    return 20


@pytest.mark.parametrize("width", [0.002, 0.05, 0.4])
def test_tiling_agrees_with_elephant(width, rng):
    shared = rng.uniform(0, 2, 10)
    trains = [np.sort([*shared, *rng.uniform(0, 2, count)]) for count in (5, 30)]
    trains = [neo.SpikeTrain(train, units="s", t_stop=2) for train in trains]
    expected = spike_time_tiling_coefficient(*trains, dt=width * pq.s)
    assert an.spike_time_tiling(*trains, width) == pytest.approx(expected)


def test_a_coincidence_exactly_one_width_apart_counts():
    times = 1000 + np.arange(100) * 0.1
    assert an.spike_time_tiling(times, times + 0.005, 0.005, window=(1000, 1010)) == 1


def test_tiling_pools_trials_and_gives_all_pairs(recording):
    pairs = an.spike_time_tiling(recording, recording.sel(trial=[1, 0]), 0.06)
    assert pairs.dims == ("cell", "other_cell")
    # One spike in three coincides. Cell 0 tiles 3 x 0.12 s of 1 s, and cell 1 0.12 + 0.06 + 0.11 s.
    expected = np.mean([(1 / 3 - tiled) / (1 - tiled / 3) for tiled in (0.36, 0.29)])
    np.testing.assert_allclose(pairs[:2], [[1, expected, np.nan], [expected, 1, np.nan]])


def test_the_jitter_tests_counts_are_the_correlogram_and_its_closed_form(rng):
    times = rng.uniform(0, 1.01, 600)
    spikes = {"time": times, "cell": np.arange(600) % 2, "trial": np.arange(600) % 3}
    recording = xr.Dataset(
        {f"spike_{name}": ("spike", values) for name, values in spikes.items()},
        {"cell": [0, 1], "trial": [0, 1, 2]},
        {"duration": 1.01},
    )
    test = an.jitter_test(recording.sel(cell=0), recording.sel(cell=1), **JITTER)

    first, second = an.bin_spikes(recording, 0.001).transpose("cell", ...).astype(float)
    spread = second.copy()
    for start in range(0, 1010, 25):
        spread[:, start : start + 25] = second[:, start : start + 25].mean("time")
    counted, expected = (
        an.correlogram(first, each, 0.05, normalisation="sum").sum("trial")
        for each in (second, spread)
    )
    np.testing.assert_array_equal(test.correlogram, counted)
    np.testing.assert_allclose(test.expected, expected, rtol=0.03)


@pytest.mark.parametrize("rate", [steady, lambda t: 25 + 24 * np.sin(2 * np.pi * t)])
def test_false_alarms_come_at_the_nominal_rate_even_if_rates_change_together(rate, rng):
    tests = [
        an.jitter_test(
            poisson(rng, rate), poisson(rng, rate), **JITTER, seed=rng, surrogates=39, alpha=0.2
        )
        for _ in range(200)
    ]
    alarms = [bool(test.p_value <= 0.2) for test in tests]
    assert 24 <= sum(alarms) <= 57  # 99.7 % of a binomial with a mean of 40
    outside = [(t.correlogram > t.upper) | (t.correlogram < t.lower) for t in tests[:50]]
    assert [bool(each.any()) for each in outside] == alarms[:50]


def test_injected_synchrony_is_found_at_its_lag(rng):
    first = poisson(rng, steady)
    second = [*poisson(rng, steady), *first[::12] + 0.004]
    test = an.jitter_test(first, second, **JITTER, seed=1)
    assert test.p_value == 0.001
    assert test.lag[test.correlogram > test.upper].values.tolist() == [0.004]
    xr.testing.assert_identical(test, an.jitter_test(first, second, **JITTER, seed=1))


def test_a_silent_cell_is_no_evidence():
    assert an.jitter_test([0.1, 0.2], [], **JITTER).p_value == 1


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda r: an.jitter_test(r, r, **JITTER), "compares two cells"),
        (lambda r: an.jitter_test([1], [1], **JITTER, surrogates=5), "alpha must be"),
        (lambda r: an.jitter_test([1], np.arange(50) / 100, **JITTER), "grid of 0.01 s"),
        (lambda r: an.spike_time_tiling(r, r.sel(trial=0), 0.01), "the same trials"),
        (lambda r: an.spike_time_tiling([1], [1], 0.01), "give window"),
    ],
)
def test_refusals(call, message, recording):
    with pytest.raises(ValueError, match=message):
        call(recording)


def on_clock(rng, rate, blur=0.0, decimals=12):
    """Two independent cells of 10 Hz, whose spikes are timed by the ticks of one clock."""
    ticks = (np.arange(round(200 * rate)) / rate + rng.normal(0, blur, round(200 * rate))) + 1
    return [ticks[rng.random(ticks.size) < 10 / rate].round(decimals) for _ in range(2)]


@pytest.mark.parametrize(
    ("rate", "width", "options"),
    [(29.97, 0.01, {}), (150, 0.01, {}), (400, 0.001, {}), (120, 0.01, {"decimals": 3})],
)
def test_a_clock_that_would_pass_for_synchrony_is_refused(rate, width, options, rng):
    with pytest.raises(ValueError, match=r"clock of|grid of"):
        an.jitter_test(*on_clock(rng, rate, **options), 20 * width, 20 * width, width)


@pytest.mark.filterwarnings("error::UserWarning")
def test_cells_that_fire_regularly_show_no_clock(rng):
    first, second = (rng.normal(0.025, 0.001, 800).cumsum() for _ in range(2))
    assert an.jitter_test(first, second, **JITTER, surrogates=19).correlogram.sum() > 0


def test_an_unsteady_clock_is_refused_unless_it_is_called_a_rhythm(rng):
    arguments = (*on_clock(rng, 30, blur=0.002), 0.2, 0.2, 0.01)
    with pytest.raises(ValueError, match=r"multiples of 0\.0333 s.*rhythm=True"):
        an.jitter_test(*arguments, surrogates=19)
    assert an.jitter_test(*arguments, surrogates=19, rhythm=True).p_value == 0.05


@pytest.mark.filterwarnings("error::UserWarning")
@pytest.mark.parametrize(("rate", "width"), [(30, 1 / 30), (2441.4, 0.002)])
def test_false_alarms_stay_nominal_on_a_clock_that_is_accepted(rate, width, rng):
    options = {"seed": rng, "surrogates": 19, "alpha": 0.2, "window": (1, 201)}
    tests = (
        an.jitter_test(*on_clock(rng, rate), 6 * width, 6 * width, width, **options)
        for _ in range(30)
    )
    assert sum(test.p_value <= 0.2 for test in tests) <= 13  # 99.9 % of a binomial with a mean of 6
