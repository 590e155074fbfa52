"""Time in which a cell was not observed is no silence, and trials keep their alignment."""

from datetime import UTC, datetime

import neo
import numpy as np
import pynwb
import pytest
import quantities as pq
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

from cortisync import analysis as an
from cortisync.analysis.stretches import Stretches

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

STEADY = np.arange(0.125, 8, 0.25)  # 4 Hz


def new_file():
    return pynwb.NWBFile("A session", "id", datetime(2020, 1, 1, tzinfo=UTC))


def saved(file, path):
    with pynwb.NWBHDF5IO(path, "w") as writer:
        writer.write(file, cache_spec=False)
    return path


@pytest.fixture(scope="module")
def session(tmp_path_factory):
    """Two cells of 4 Hz. One is held throughout, one twice, and an artefact hits both at 6.5 s."""
    file = new_file()
    file.add_unit(id=5, spike_times=[*STEADY, 6.6, 6.7], obs_intervals=[[0.0, 8.0]])
    held = STEADY[(STEADY < 1) | (STEADY > 5)]
    file.add_unit(id=3, spike_times=held, obs_intervals=[[5.0, 8.0], [0.0, 1.0]])
    file.add_invalid_time_interval(6.5, 7.0)
    for start in (0.0, 2.0, 4.0, 6.0):
        file.add_trial(start, start + 2, id=int(10 + start))
    return saved(file, tmp_path_factory.mktemp("nwb") / "held.nwb")


def test_rates_and_intervals_count_only_the_time_observed(session):
    data = an.read(session, trials=False)
    assert data.sizes["spike"] == 50
    assert an.firing_rates(data).values.tolist() == [4, 4]
    assert an.interval_cv(data).values.tolist() == [0, 0]
    assert set(an.instantaneous_frequency(data, cell=3).values) == {4}
    assert an.firing_rates(data.sel(cell=3), window=(0.5, 5.5)) == 4
    part = an.read(data, window=(2, 4), all_cells=[3, 4, 5])
    np.testing.assert_array_equal(an.firing_rates(part), [np.nan, 0, 4])


def test_a_trial_that_was_not_observed_has_no_rate_even_after_saving(session, tmp_path):
    data = an.read(session)
    an.save_nwb(data, tmp_path / "again.nwb")
    data.to_netcdf(tmp_path / "again.nc", engine="h5netcdf")
    for each in (data, an.read(tmp_path / "again.nwb"), an.read(tmp_path / "again.nc")):
        rates = an.firing_rates(each.sel(trial=[12, 16, 10, 14]))
        np.testing.assert_array_equal(rates, [[4, np.nan], [4, 4], [4, 4], [4, 4]])
    with pynwb.NWBHDF5IO(tmp_path / "again.nwb") as reader:
        assert reader.read().units["obs_intervals"][1].tolist() == [[0, 1], [5, 6.5], [7, 8]]


def test_bins_that_were_not_observed_are_undefined(session):
    data = an.read(session, trials=False)
    nan = np.nan
    np.testing.assert_array_equal(an.bin_spikes(data, 1, cells=5), [4, 4, 4, 4, 4, 4, nan, 4])
    np.testing.assert_array_equal(an.multiunit_activity(data, 1), [8, *[nan] * 4, 8, nan, 8])


def test_invalid_times_are_gaps_in_signals_too(tmp_path):
    file = new_file()
    file.add_acquisition(pynwb.TimeSeries(name="v", data=np.ones(40), unit="V", rate=10.0))
    file.add_invalid_time_interval(1.0, 1.3)
    trace = an.read(saved(file, tmp_path / "s.nwb")).v
    assert np.flatnonzero(trace.isnull()).tolist() == [10, 11, 12]


def test_a_signal_is_cut_to_trials_only_if_it_loses_nothing(tmp_path):
    def with_trials(*starts):
        file = new_file()
        file.add_acquisition(pynwb.TimeSeries(name="v", data=np.arange(40.0), unit="V", rate=10.0))
        file.add_stimulus(pynwb.TimeSeries(name="tone", data=np.ones(40), unit="1", rate=10.0))
        for start in starts:
            file.add_trial(start, start + 2)
        return an.read(saved(file, tmp_path / "s.nwb"))

    assert an.as_signal(with_trials(0.0, 2.0)).values[:, 0].tolist() == [0, 20]
    with pytest.warns(UserWarning, match="leave part of v out"):
        assert with_trials(1.0).v.size == 40


def test_a_signal_with_one_of_the_recordings_own_names_is_kept(tmp_path):
    file = new_file()
    file.add_unit(spike_times=[0.5])
    file.add_trial(0.0, 1.0)
    for value, name in enumerate(["spike", "interval", "trial_start_time", "time"]):
        file.add_acquisition(pynwb.TimeSeries(name=name, data=[value] * 2, unit="V", rate=2.0))
    data = an.read(saved(file, tmp_path / "s.nwb"), trials=False)
    assert {each.values[0] for each in data.values() if "time" in each.dims} == {0, 1, 2, 3}


@settings(max_examples=50, deadline=None, derandomize=True, database=None)
@given(st.lists(st.tuples(st.integers(0, 1), st.integers(0, 11), st.integers(0, 12)), min_size=1))
def test_stretches_agree_with_a_mask_of_every_second(rows):
    mask = np.zeros((2, 12), bool)
    for train, start, stop in rows:
        mask[train, start:stop] = True
    stretches, (train, time) = Stretches.of(*np.transpose(rows)), np.indices(mask.shape)
    np.testing.assert_array_equal(stretches.hold(train.ravel(), time.ravel() + 0.0), mask.ravel())
    np.testing.assert_array_equal(stretches.complement(2).clipped(0, 12).lengths(2), (~mask).sum(1))
    cut = stretches.in_trials(np.array([7.0, 0, 2]), 4, 2).lengths(6).reshape(3, 2)
    np.testing.assert_array_equal(cut, [mask[:, start : start + 4].sum(1) for start in (7, 0, 2)])


def block_of(*extents, response=0.25):
    """Trials with a spike at `response`, and a signal whose value is the time."""
    block = neo.Block()
    for start, stop in extents:
        block.segments.append(segment := neo.Segment())
        segment.add(neo.SpikeTrain([max(start, 0) + response] * pq.s, stop, t_start=start))
        values = np.arange(start, stop, 0.125) * pq.V
        segment.add(
            neo.AnalogSignal(values, sampling_rate=8 * pq.Hz, t_start=start * pq.s, name="v")
        )
    return block


def test_trials_around_a_stimulus_stay_aligned():
    data = an.read(block_of((-1, 1), (-0.5, 2)))
    assert data.spike_time.values.tolist() == [0.25, 0.25]
    assert (data.start, data.duration) == (-1, 3)
    xr.testing.assert_equal(data.v.max("trial"), data.v.min("trial"))
    assert data.v.max("trial").values[:, 0].tolist() == data.time.values.tolist()
    assert data.v.count("time").values.tolist() == [[16], [20]]


def test_an_event_does_not_move_a_trial():
    block = block_of((0, 1), (4, 5))
    block.segments[1].add(neo.Event([3.5] * pq.s, name="lever"))
    with pytest.warns(UserWarning, match="the Event lever is left out"):
        assert an.read(block).spike_time.values.tolist() == [0.25, 0.25]


def test_segments_may_be_the_parts_of_one_session():
    data = an.read(block_of((0, 1), (4, 7)), trials=False)
    assert data.spike_time.values.tolist() == [0.25, 4.25]
    assert an.firing_rates(data).item() == 2 / 4
    assert (data.v_0.size, data.v_1.size) == (8, 24)


def test_a_cell_of_pynn_has_one_label_in_spikes_and_traces():
    segment, ids = neo.Segment(), [20, 21, 40]
    for index, number in zip([0, 1, 0], ids, strict=True):
        times = [1.0] if number == 40 else []
        segment.add(neo.SpikeTrain(times * pq.s, 2, source_index=index, channel_id=number))
    indices = {"channel_index": np.array([0])}  # Only the second population's cell has a trace.
    timing = {"sampling_rate": 1 * pq.Hz, "array_annotations": indices}
    segment.add(neo.AnalogSignal([0, 1] * pq.V, name="v", channel_ids=[40], **timing))
    data = an.read(segment)
    assert data.spike_cell.item() == an.as_signal(data).cell.item() == 40
