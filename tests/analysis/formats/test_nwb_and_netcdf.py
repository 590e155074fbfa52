"""NWB and netCDF files, ours and other tools'."""

import json
import sys
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pynwb
import pytest
import xarray as xr
from nwbinspector import Importance, inspect_nwbfile_object

from cortisync import analysis as an

STORED = Path(__file__).parents[2] / "formats" / "1" / "recording.nc"


def test_a_recording_survives_nwb_and_the_file_is_valid(recording, tmp_path):
    recording = recording.drop_vars("w").sel(cell=[1, 2]).assign_coords(trial=[0, 1])
    recording = recording.isel(spike=recording.spike_cell > 0).sortby(["spike_trial", "spike_time"])
    recording["final_w"] = ("synapse", [0.5, 0.25], {"units": "S"})
    recording["slow"] = (("trial", "slow_time"), np.ones((2, 2)), {"units": "1"})
    recording.coords["slow_time"] = [0, 0.3]
    recording.attrs["parameters"] = '{"tau": "5 ms"}'
    an.save_nwb(recording, path := tmp_path / "run.nwb")

    back = an.read(path)
    xr.testing.assert_allclose(back, recording)
    assert back.attrs == recording.attrs
    assert [back[name].units for name in ("v", "u", "final_w")] == ["V", "m s^-1", "S"]
    with pynwb.NWBHDF5IO(path) as reader:
        assert pynwb.validate(io=reader) == []
        file = reader.read()
        assert list(inspect_nwbfile_object(file, importance_threshold=Importance.CRITICAL)) == []
        assert file.units.id[:].tolist() == [1, 2]
        assert file.units["spike_times"][0].tolist() == [0.1, 0.5, 0.95]
        assert file.trials["start_time"][:].tolist() == [0, 0.5]
        assert json.loads(file.notes)["attributes"]["seed"] == 7


def test_cells_named_by_text_and_a_late_start_survive_nwb(tmp_path):
    data = an.as_spikes([5.5, 5.25], ["b", "a"], (5, 6), trials=[30, 20])
    an.save_nwb(data, tmp_path / "run.nwb")
    xr.testing.assert_identical(an.read(tmp_path / "run.nwb"), data)


def session(path, trials):
    """Two units, and two channels of LFP whose stored value is the sample's number."""
    file = pynwb.NWBFile("A session", "id", datetime(2020, 1, 1, tzinfo=UTC))
    file.add_unit_column("quality", "How well it is isolated")
    file.add_unit(id=17, spike_times=[1.25, 3.5], quality="good")
    file.add_unit(id=4, spike_times=[], quality="mua")
    for start, stop in trials:
        file.add_trial(start, stop)
    group = file.create_electrode_group("shank", "A shank", "V1", file.create_device("probe"))
    for number in (10, 11, 12):
        file.add_electrode(id=number, group=group, location="V1")
    lfp = pynwb.ecephys.LFP()
    file.create_processing_module("ecephys", "Filtered").add(lfp)
    lfp.create_electrical_series(
        name="LFP",
        data=np.arange(5000, dtype=np.int16)[:, None] * np.int16([1, 1]),
        electrodes=file.create_electrode_table_region([2, 0], "Two of three"),
        rate=1017.2526,
        starting_time=0.5,
        conversion=1e-6,
        offset=1.0,
        channel_conversion=[1.0, 2.0],
    )
    with pynwb.NWBHDF5IO(path, "w") as writer:
        writer.write(file)
    return path


def test_equal_trials_are_cut_and_lfp_comes_in_volts(tmp_path):
    data = an.read(session(tmp_path / "s.nwb", [(1.0, 2.0), (3.0, 4.0)]), trials=True)
    assert data.quality.to_series().to_dict() == {17: "good", 4: "mua"}
    assert data.spike_time.values.tolist() == [0.25, 0.5]
    assert an.firing_rates(data).values.tolist() == [[1, 0], [1, 0]]
    assert (data.LFP.units, data.channel.values.tolist()) == ("V", [12, 10])
    first_samples = np.rint(np.array([[0.5], [2.5]]) * 1017.2526)
    np.testing.assert_allclose(data.LFP.isel(time=0) - 1, first_samples * [1e-6, 2e-6])


def test_unequal_trials_lose_nothing_unless_asked(tmp_path):
    path = session(tmp_path / "s.nwb", [(1.0, 1.4), (3.0, 4.0)])
    with pytest.warns(UserWarning, match="read whole. With trials=True"):
        data = an.read(path)
    assert data.spike_time.values.tolist() == [1.25, 3.5]
    assert data.trial_start_time.values.tolist() == [1, 3]
    cut = an.read(path, trials=True)
    np.testing.assert_allclose(an.firing_rates(cut, cells=17), [1 / 0.4, 1])
    assert cut.LFP.count("time").values.tolist() == [[406, 406], [1017, 1017]]
    part = an.read(path, trials=False, window=(1, 2))
    xr.testing.assert_allclose(part.LFP, an.crop(data.LFP, (1, 2)))

    path.write_bytes(path.read_bytes()[:20_000])
    with pytest.raises(ValueError, match="damaged, cut short"):
        an.read(path)


def test_no_other_trace_stands_in_for_a_signal_that_was_left_out(tmp_path):
    file = pynwb.NWBFile("A session", "id", datetime(2020, 1, 1, tzinfo=UTC))
    uneven = np.arange(40.0) ** 2
    file.add_acquisition(pynwb.TimeSeries(name="lfp", data=uneven, unit="V", timestamps=uneven))
    file.add_stimulus(pynwb.TimeSeries(name="tone", data=np.ones(40), unit="1", rate=10.0))
    with pynwb.NWBHDF5IO(tmp_path / "s.nwb", "w") as writer:
        writer.write(file, cache_spec=False)
    with pytest.warns(UserWarning, match="lfp is left out"):
        data = an.read(tmp_path / "s.nwb")
    for call in (an.periodogram, an.plot.overview):
        with pytest.raises(ValueError, match=r"lfp is left out.*window"):
            call(data)
    assert an.as_signal(data.tone).size == 40


def test_missing_pynwb_names_the_extra(recording, monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "pynwb", None)
    with pytest.raises(ImportError, match=r"cortisync\[nwb\]"):
        an.save_nwb(recording, tmp_path / "run.nwb")


def test_a_stored_recording_opens_whole_and_a_later_format_is_refused(tmp_path):
    stored = xr.load_dataset(STORED, decode_timedelta=False)
    xr.testing.assert_identical(an.read(STORED), stored)
    stored.assign_attrs(format_version=2).to_netcdf(tmp_path / "later.nc", engine="h5netcdf")
    with pytest.raises(ValueError, match="Upgrade cortisync"):
        an.read(tmp_path / "later.nc")


def test_the_unit_of_another_tools_netcdf_is_not_guessed(tmp_path):
    xr.Dataset({"v": ("time", [1, 2])}, {"time": [0, 5]}).to_netcdf(path := tmp_path / "v.nc")
    with pytest.raises(ValueError, match="time has no units"):
        an.read(path)
    assert an.read(path, time_unit="ms").time[1] == 0.005


def test_another_tools_netcdf_may_count_in_ms(tmp_path):
    time = xr.Variable("time", np.arange(5, dtype=np.float32) / 10, {"units": "milliseconds"})
    xr.Dataset({"v": ("time", np.ones(5))}, {"time": time}).to_netcdf(
        tmp_path / "v.nc", engine="scipy"
    )
    assert an.read(tmp_path / "v.nc").time.values.tolist() == [0, 0.0001, 0.0002, 0.0003, 0.0004]
