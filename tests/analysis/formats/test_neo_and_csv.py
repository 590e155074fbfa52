"""Neo objects and CSV files."""

import csv
import sys

import neo
import numpy as np
import pandas as pd
import pytest
import quantities as pq
import xarray as xr
from elephant.statistics import mean_firing_rate

from cortisync import analysis as an


def read(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def test_every_cell_has_an_annotated_train_in_every_trial(recording):
    block = an.to_neo(recording)
    times = [[train.magnitude.tolist() for train in s.spiketrains] for s in block.segments]
    assert times == [[[0.1, 0.3], [0.1], []], [[0.2], [0.0, 0.45], []]]
    silent = block.segments[1].spiketrains[2]
    assert silent.annotations == {
        "model": "Toy",
        "seed": 7,
        "trial": 1,
        "cell": 2,
        "population": "FS",
    }
    assert mean_firing_rate(block.segments[0].spiketrains[0]) == 4 * pq.Hz


def test_neo_objects_give_the_results_of_their_recording(recording):
    segment, trial = an.to_neo(recording).segments[1], recording.sel(trial=1)
    np.testing.assert_array_equal(
        an.bin_spikes(segment.spiketrains, 0.05), an.bin_spikes(trial, 0.05)
    )
    assert [signal.name for signal in segment.analogsignals] == ["v", "u"]
    for signal in segment.analogsignals:
        expected = an.as_signal(trial[signal.name]).reset_coords(drop=True)
        xr.testing.assert_allclose(an.as_signal(signal), expected)
        assert an.as_signal(signal).units == expected.units


@pytest.mark.parametrize("units", ["1", "Hz", "S", "A", "V^2"])
def test_a_lone_trace_converts_with_its_units(units, recording):
    trace = recording.v.sel(trial=0, cell=0, drop=True).assign_attrs(units=units)
    (segment,) = an.to_neo(trace.to_dataset()).segments
    assert len(segment.spiketrains) == 0
    assert segment.analogsignals[0].units == pq.Quantity(1, "" if units == "1" else units)


def test_neo_gets_copies(recording):
    an.to_neo(recording).segments[0].analogsignals[0].magnitude[:] = 0
    assert recording.v.all()


def test_missing_neo_names_the_extra(recording, monkeypatch):
    monkeypatch.setitem(sys.modules, "neo", None)
    with pytest.raises(ImportError, match=r"cortisync\[neo\]"):
        an.to_neo(recording)


def test_csv_is_sorted_and_lossless(recording, tmp_path):
    recording["spike_time"] = recording.spike_time / 3
    an.save_spikes_csv(recording, tmp_path / "spikes é.csv")
    rows = read(tmp_path / "spikes é.csv")
    assert list(rows[0]) == ["trial", "cell", "population", "time_s", "notes"]
    assert [row["trial"] + row["cell"] for row in rows] == ["00", "01", "00", "11", "10", "11"]
    assert [float(row["time_s"]) for row in rows] == [t / 3 for t in (0.1, 0.1, 0.3, 0, 0.2, 0.45)]


def test_a_csv_file_survives_a_spreadsheet_and_refuses_edits_that_its_notes_miss(
    recording, tmp_path
):
    recording["final_w"] = ("synapse", np.arange(5000) / 7)  # The notes then take several rows.
    an.save_spikes_csv(recording, path := tmp_path / "spikes.csv")
    table = pd.read_csv(path)
    assert len(table) == recording.sizes["spike"]
    table.sort_values("time_s").to_csv(path, sep=";", decimal=",", index=False, encoding="utf-16")
    xr.testing.assert_equal(an.firing_rates(an.read(path)), an.firing_rates(recording))
    for edited in (table[1:], pd.concat([table, table]), table.replace({"cell": {0: 9}})):
        edited.to_csv(path, index=False)
        with pytest.raises(ValueError, match="Delete that column"):
            an.read(path)


@pytest.mark.parametrize(
    ("label", "written"),
    [(text, text) for text in ("3L", 'a,"b"\nç')]
    + [(text, f"'{text}") for text in ("=1+1", "@A1", "-x", "\t=1", "2/3", "1e5", "'x")],
)
def test_labels_stay_text(label, written, recording, tmp_path):
    an.save_spikes_csv(recording.assign_coords(population=("cell", [label] * 3)), tmp_path / "s")
    assert read(tmp_path / "s")[0]["population"] == written


def test_a_failed_write_leaves_the_earlier_file(recording, tmp_path, monkeypatch):
    def full_disk(file):
        raise OSError("No space left on device")

    path = tmp_path / "spikes.csv"
    path.write_text("earlier")
    monkeypatch.setattr(csv, "writer", full_disk)
    with pytest.raises(OSError, match="No space"):
        an.save_spikes_csv(recording, path)
    assert list(tmp_path.iterdir()) == [path]
    assert path.read_text() == "earlier"


def test_a_missing_folder_is_made(recording, tmp_path):
    an.save_spikes_csv(recording, path := tmp_path / "missing" / "spikes.csv")
    assert an.read(path).sizes["spike"] == recording.sizes["spike"]


def test_a_recording_survives_neo_with_its_cell_numbers(recording):
    recording = recording.sel(cell=[2, 1], trial=[1, 0])
    block = an.to_neo(recording)
    block.segments[1].spiketrains = list(block.segments[1].spiketrains)[::-1]
    back = an.read(block)
    for form in (back, block, [train for each in block.segments for train in each.spiketrains]):
        xr.testing.assert_equal(an.bin_spikes(form, 0.05), an.bin_spikes(recording, 0.05))
    xr.testing.assert_allclose(back.v, recording.v)
    xr.testing.assert_allclose(back.u, recording.u)
    assert back.attrs == recording.attrs


def test_segments_that_follow_one_another_are_trials():
    block = neo.Block()
    for start, times in [(0, [250]), (2000, [2500, 3100])]:
        block.segments.append(segment := neo.Segment())
        stop = start + 1000 + start / 10
        train = neo.SpikeTrain(times, stop, "ms", t_start=start, unit_id=31)
        segment.spiketrains.append(train)
    data = an.read(block)
    assert data.spike_time.values.tolist() == [0.25, 0.5, 1.1]
    assert data.spike_trial.values.tolist() == [0, 1, 1]
    np.testing.assert_allclose(an.firing_rates(data), [[1], [2 / 1.2]])
    assert data.cell == 31
