"""Binning, rates and intervals."""

import numpy as np
import pytest
from brian2 import ms

from cortisync import analysis as an


@pytest.mark.parametrize("start", [0, 1000])
@pytest.mark.parametrize("steps_per_bin", [1, 20])
def test_spikes_on_edges_land_in_the_bin_they_open(start, steps_per_bin, rng):
    times = start + rng.permutation(20_000) * 0.00005
    counts = an.bin_spikes(times, steps_per_bin * 0.05 * ms, window=(start, start + 1))
    assert counts.values.tolist() == [steps_per_bin] * (20_000 // steps_per_bin)
    assert counts.time[0] == start


def test_edges_survive_subtracting_the_start_of_a_late_trial():
    times = (25_480 + np.arange(500)) * 0.001 - 49 * 0.52
    assert (an.bin_spikes(times, 1 * ms, window=(0, 0.5)) == 1).all()


def test_a_spike_just_before_an_edge_stays_before_it():
    assert an.bin_spikes([0.1 - 1e-7], 0.1, window=(0, 0.2)).values.tolist() == [1, 0]


def test_the_stop_and_an_incomplete_bin_are_left_out():
    assert an.bin_spikes([-0.1, 0.1, 0.22], 0.1, window=(0, 0.25)).values.tolist() == [0, 1]
    assert an.firing_rates([0.0, 0.5], window=(0, 0.5)) == 2


def test_a_recording_keeps_its_trials_labels_and_silent_cells(recording):
    counts = an.bin_spikes(recording, 0.25)
    assert counts.dims == ("trial", "time", "cell")
    assert counts.values.tolist() == [[[1, 1, 0], [1, 0, 0]], [[1, 1, 0], [0, 1, 0]]]
    assert counts.population.values.tolist() == ["RS", "RS", "FS"]


def test_cells_are_chosen_by_number_mask_or_selection(recording):
    assert an.firing_rates(recording, cells=[2, 0]).values.tolist() == [[0, 4], [0, 2]]
    assert an.firing_rates(recording, cells=1).values.tolist() == [2, 4]
    assert an.firing_rates(recording, cells=recording.population == "FS").cell == 2
    assert an.firing_rates(recording.sel(trial=1, cell=[1, 2])).values.tolist() == [4, 0]
    assert an.firing_rates(recording.sel(trial=1, cell=1)) == 4


def test_multiunit_activity_sums_the_chosen_cells_per_trial(recording):
    activity = an.multiunit_activity(recording, 0.1, cells=[0, 1])
    assert activity.dims == ("trial", "time")
    assert activity.values.tolist() == [[0, 2, 0, 1, 0], [1, 0, 1, 0, 1]]


def test_intervals_pool_trials_without_spanning_them(recording):
    recording["spike_cell"][:] = [0, 0, 1, 1, 0, 0]  # cell 0 has intervals of 0.2 and 0.45
    np.testing.assert_allclose(an.interval_cv(recording), [0.125 / 0.325, np.nan, np.nan])


def test_poisson_intervals_have_a_cv_of_one(rng):
    assert an.interval_cv(rng.uniform(0, 100, 20_000)) == pytest.approx(1, abs=0.03)


def test_instantaneous_frequency_belongs_to_the_later_spike():
    frequency = an.instantaneous_frequency([30, 0, 10] * ms)
    np.testing.assert_allclose(frequency, [100, 50])
    np.testing.assert_allclose(frequency.time, [0.01, 0.03])


@pytest.mark.parametrize("train", [[], [0.5]])
def test_no_spike_or_one(train, recording):
    assert an.firing_rates(train, window=(0, 1)) == len(train)
    assert an.bin_spikes(train, 0.1, window=(0, 1)).sum() == len(train)
    assert an.instantaneous_frequency(train).size == 0
    assert np.isnan(an.interval_cv(train))
    assert an.multiunit_activity(recording.isel(spike=slice(len(train))), 0.1).sum() == len(train)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda r: an.firing_rates(r, cells=[0, 5]), r"cells \[5\] are not among the 3"),
        (lambda r: an.firing_rates(r, cells=[0, 0]), "each only once"),
        (lambda r: an.firing_rates(r, cells=[]), "at least one cell"),
        (lambda r: an.firing_rates(r, cells=[True]), "needs 3 values"),
        (lambda r: an.firing_rates(r, window=(0, 500)), "within the recorded 0 to 0.5 s"),
        (lambda r: an.firing_rates(r.assign(spike_time=r.spike_time + 1000)), "give window"),
        (lambda r: an.firing_rates(r.drop_dims("spike")), "holds no spikes"),
        (lambda r: an.bin_spikes(r, 1), "exceeds the window"),
        (lambda r: an.spike_times(r, cell=0), "choose one cell and one trial"),
        (lambda r: an.instantaneous_frequency([1, 1]), "coincide"),
    ],
)
def test_refusals(call, message, recording):
    with pytest.raises(ValueError, match=message):
        call(recording)
