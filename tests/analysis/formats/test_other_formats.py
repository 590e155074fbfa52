"""SONATA, gzip, the files that Neo opens, and those that are only named."""

import gzip
import json
import pickle

import h5py
import neo
import numpy as np
import pytest
import quantities as pq
import scipy.io

from cortisync import analysis as an
from cortisync.analysis.formats import format_detection

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


def test_sonatas_populations_keep_their_cells_apart(tmp_path):
    with h5py.File(path := tmp_path / "out.h5", "w") as file:
        for name, times in {"lgn": [250.0], "v1": [500.0]}.items():
            file[f"spikes/{name}/timestamps"], file[f"spikes/{name}/node_ids"] = times, [3]
    with pytest.raises(ValueError, match=r'state no unit.*time_unit="ms"'):
        an.read(path)
    data = an.read(path, time_unit="ms")
    assert data.spike_time.values.tolist() == [0.25, 0.5]
    assert data.population.to_series().to_dict() == {"lgn/3": "lgn", "v1/3": "v1"}


def test_an_early_sonata_file_and_what_else_it_holds(tmp_path):
    with h5py.File(path := tmp_path / "out.h5", "w") as file:
        file["spikes/timestamps"], file["spikes/gids"], file["extra"] = [1.5], [7], [0]
        file["spikes/timestamps"].attrs["units"] = np.bytes_("s")
    with pytest.warns(UserWarning, match="extra is left out"):
        data = an.read(path)
    assert (data.spike_time.item(), data.spike_cell.item()) == (1.5, 7)


def test_gzip_is_unpacked_within_the_limit(tmp_path, monkeypatch):
    (path := tmp_path / "spikes.gdf.gz").write_bytes(packed := gzip.compress(b"4\t250.0\n"))
    assert an.read(path).spike_time.item() == 0.25
    path.write_bytes(packed[:-6])
    with pytest.raises(ValueError, match="cut short"):
        an.read(path)
    path.write_bytes(packed)
    monkeypatch.setattr(format_detection, "MAX_TEXT_BYTES", 5)
    with pytest.raises(ValueError, match="unpacked bytes, and the limit is 5"):
        an.read(path)


@pytest.mark.parametrize(("kind", "dtype"), [("INT_16", "<i2"), ("IEEE_FLOAT_32", "<f4")])
@pytest.mark.parametrize("unit", [",µV", ""])
def test_neo_opens_a_recording_systems_file_and_only_its_window(kind, dtype, unit, tmp_path):
    """BrainVision keeps a text header beside the samples."""
    np.arange(200, dtype=dtype).tofile(tmp_path / "rest.eeg")
    (tmp_path / "rest.vmrk").write_text("[Marker Infos]\n")
    (tmp_path / "rest.vhdr").write_text(
        "[Common Infos]\nDataFile=rest.eeg\nMarkerFile=rest.vmrk\nDataFormat=BINARY\n"
        "DataOrientation=MULTIPLEXED\nNumberOfChannels=2\nSamplingInterval=10000\n"
        f"[Binary Infos]\nBinaryFormat={kind}\n"
        f"[Channel Infos]\nCh1=Cz,,0.5{unit}\nCh2=Pz,,0.5{unit}\n",
        encoding="utf-8",
    )
    signal = an.as_signal(an.read(tmp_path / "rest.vhdr", window=(0.5, 0.53)))
    np.testing.assert_allclose(signal, 0.5e-6 * np.arange(100, 106).reshape(3, 2))
    np.testing.assert_allclose(signal.time, [0.5, 0.51, 0.52])


@pytest.mark.parametrize(("ending", "rate"), [("dat", 8000), ("lfp", 500), ("eeg", 500)])
def test_each_file_of_neuroscope_has_its_own_rate(ending, rate, tmp_path):
    rig = {"nBits": 16, "nChannels": 1, "samplingRate": 8000, "voltageRange": 8, "amplification": 2}
    (tmp_path / "day.xml").write_text(
        f"<parameters><acquisitionSystem>{''.join(f'<{k}>{v}</{k}>' for k, v in rig.items())}"
        "</acquisitionSystem><fieldPotentials><lfpSamplingRate>500</lfpSamplingRate>"
        "</fieldPotentials><anatomicalDescription><channelGroups/></anatomicalDescription>"
        "</parameters>"
    )
    np.full(1000, 2**14, "<i2").tofile(tmp_path / f"day.{ending}")
    signal = an.as_signal(an.read(tmp_path / f"day.{ending}", window=(0, 0.1)))
    assert signal.size == 0.1 * rate
    np.testing.assert_allclose(signal, 1)  # A quarter of the range of 8 V, amplified twice.


def test_open_ephys_is_read_in_volts_and_a_second_experiment_is_not_dropped(tmp_path):
    def record(experiment):
        top = tmp_path / "Record Node 1" / experiment / "recording1"
        (folder := top / "continuous" / "Rig-1.A").mkdir(parents=True)
        np.full(50, 4, "<i2").tofile(folder / "continuous.dat")
        np.save(folder / "sample_numbers.npy", np.arange(50))
        np.save(folder / "timestamps.npy", np.arange(50) / 250)
        stream = {"folder_name": "Rig-1.A/", "sample_rate": 250.0, "num_channels": 1}
        stream["channels"] = [{"channel_name": "CH1", "bit_volts": 0.25, "units": "uV"}]
        about = {"GUI version": "0.6.0", "continuous": [stream], "events": []}
        (top / "structure.oebin").write_text(json.dumps(about))
        (top.parents[1] / "settings.xml").write_text("<SETTINGS/>")

    record("experiment1")
    signal = an.as_signal(an.read(tmp_path))
    assert (signal.values[0, 0], signal.time.values[1]) == pytest.approx((1e-6, 0.004))
    record("experiment2")
    with pytest.raises(ValueError, match=r"2 experiments.*pass the Block"):
        an.read(tmp_path)


def test_files_that_each_number_their_cells_are_populations_unless_they_follow_in_time(tmp_path):
    (tmp_path / "e.csv").write_text("cell,time_s\n0,0.1\n1,0.9\n")
    (tmp_path / "i.csv").write_text("cell,time_s\n0,0.5\n")
    assert an.read(tmp_path / "*.csv").cell.values.tolist() == ["e/0", "e/1", "i/0"]
    (tmp_path / "i.csv").write_text("cell,time_s\n0,1.5\n")
    with pytest.raises(ValueError, match="parts of one session"):
        an.read(tmp_path / "*.csv")


def test_of_matlabs_files_only_neos_own_are_read(tmp_path):
    block = neo.Block()
    block.segments.append(neo.Segment())
    block.segments[0].add(neo.SpikeTrain([20, 70] * pq.ms, 100))
    neo.io.NeoMatlabIO(str(path := tmp_path / "cells.mat")).write_block(block)
    assert an.firing_rates(an.read(path)).item() == pytest.approx(20)
    scipy.io.savemat(path, {"times": [1, 2]})
    with pytest.raises(ValueError, match=r"MATLAB.*loadmat"):
        an.read(path)


@pytest.mark.parametrize("protocol", [0, 4])
def test_a_pickle_is_never_loaded(protocol, tmp_path):
    class Mark:
        def __reduce__(self):
            return open, (str(tmp_path / "loaded"), "w")

    (tmp_path / "block.pkl").write_bytes(pickle.dumps(Mark(), protocol))
    with pytest.raises(ValueError, match="Python pickle"):
        an.read(tmp_path / "block.pkl")
    assert not (tmp_path / "loaded").exists()


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("run.json", b'{"simData": {"spkt": [1.5], "spkid": [0]}}', "NetPyNE.*as_spikes"),
        ("times.txt", b"[\n0.5,\n0.75\n]", "JSON"),
        ("table.parquet", b"PAR1\0\0", "Parquet"),
        ("samples.raw", bytes(range(256)), "Neo cannot open it"),
        ("tetrode.ncs", bytes(range(256)), "NeuralynxIO.*pass the Block"),
    ],
)
def test_a_format_that_is_not_read_is_named(name, content, message, tmp_path):
    (tmp_path / name).write_bytes(content)
    with pytest.raises(ValueError, match=message):
        an.read(tmp_path / name, time_unit="s")


@pytest.mark.parametrize(
    ("names", "cells"),
    [
        (["a.txt", "b.txt"], ["a", "b"]),
        (["unit.1", "unit.2"], ["unit.1", "unit.2"]),
        (["unit.a", "unit.b"], ["unit.a", "unit.b"]),
        (["a/t.txt", "b/t.txt"], ["a/t", "b/t"]),
    ],
)
def test_a_file_per_cell_gives_each_a_name_of_its_own(names, cells, tmp_path):
    for time, name in enumerate(names):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(f"{time}.5\n")
    data = an.read([tmp_path / name for name in reversed(names)], time_unit="s")
    assert data.spike_cell.values.tolist() == data.cell.values.tolist() == cells
