"""Tables as people save them give the same spikes or signal, and unclear ones are refused."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st

from cortisync import analysis as an

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

SPIKES = [(0.0105, 12), (0.25, 7), (1.2345, 7), (1.5, 12)]
MS = {"time_unit": "ms"}


@pytest.fixture
def read(tmp_path):
    def read(content, name="data.csv", **options):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return an.read(tmp_path / name, **options)

    return read


def spikes_of(data):
    return list(zip(data.spike_time.values.round(12), data.spike_cell.values.tolist(), strict=True))


GERMAN = "Müller, Sitzung 3;;\r\n;;\r\nZelle;Zeit [ms];\r\n7;250;\r\n12;10,5;\r\n;;\r\n7;1.234,5;\r\n12;1500;\r\n"  # noqa: E501
TABLES = {
    "plain": ("cell,time_s\n7,0.25\n12,0.0105\n7,1.2345\n12,1.5", {}),
    **{
        f"German {encoding}": (GERMAN.encode(encoding), {})
        for encoding in ("cp1252", "utf-8-sig", "utf-16", "utf-16-be")
    },
    "quoted": ('"TIME (MS)","Unit ID"\r"250","7"\r"10,5","12"\r"1234,5","7"\r"1500","12"\r', {}),
    "thousands": ('neuron,t/ms\n7,250\n12,10.5\n7,"1,234.5"\n12,"1,500.0"\n', {}),
    "spaced thousands": ("Unit;ms\n7;250\n12;10,5\n7;1 234,5\n12;1\u202f500\n", {}),
    "pandas index": (",spikeTimeMs,cluster\n0,250,7.0\n1,10.5,12.0\n2,1234.5,7\n3,1500,12\n", {}),
    "row of units": ("sep=;\ntime;cell\nµs;\n250000;7\n10500;12\n1234500;7\n1500000;12\n", {}),
    "aligned": ("Rate 30000\n cell  time (s)\n  7  .25\n 12  1.05e-2\n  7  1.2345\n 12  1.5\n", {}),
    "savetxt": ("# cell time_ms\n7.0e0 2.5e2\n12 10.5\n# break\n7 1234.5 # odd\n12 1500\n", {}),
    "bars": ("t_s|unit|depth\n0.25|7|3.5\n0.0105|12|\n1.2345|7|3.5\n1.5|12|\n", {}),
    "two joined": ("cell\tms\n7\t250\n12\t10.5\n\ncell\tms\n7\t1234.5\n12\t1500\n", {}),
    "spaced names": ("Neuron ID Spike time (ms)\n7 250\n12 10.5\n7 1234.5\n12 1500\n", {}),
    "only a title": ("Spike times of rat 3\n7 250\n12 10.5\n7 1234.5\n12 1500\n", MS),
    "SONATA": ("250.0 7\n10.5 12\n1234.5 7\n1500.0 12\n", MS),
    "spaces and commas": ("7 250\n12 10,5\n7 1234,5\n12 1500\n", MS),
    "unknown words": ("Wer;Wann\n7;250\n12;10,5\n7;1234,5\n12;1500\n", MS),
    "samples": (
        "7,1,500\n12,1,21\n7,2,2469\n12,1,3000\n",
        {"columns": ["cell", "skip", "time"], "time_unit": "samples", "sampling_rate": 2000},
    ),
    "NEST in steps": (
        "sender\ttime_step\ttime_offset\n7\t250\t0.0\n12\t11\t0.5\n7\t1235\t0.5\n12\t1500\t0.0\n",
        {"sampling_rate": 1000},
    ),
}


@pytest.mark.parametrize("name", TABLES)
def test_every_spelling_gives_the_same_spikes(name, read):
    content, options = TABLES[name]
    data = read(content, **options)
    assert spikes_of(data) == SPIKES
    assert data.cell.values.tolist() == [7, 12]
    assert "duration" not in data.attrs


@settings(max_examples=25, deadline=None, derandomize=True, database=None)
@given(
    st.sets(st.tuples(st.floats(-10, 1e5), st.integers(0, 10**6)), min_size=1, max_size=15),
    st.sampled_from([(",", "."), (";", ","), ("\t", "."), (" ", "."), ("\t", ",")]),
    st.permutations(["Time_s", "NEURON"]),
)
def test_any_table_reads_back_exactly(tmp_path_factory, spikes, marks, order):
    spikes = sorted({*spikes, (0.5, 3)})
    path = tmp_path_factory.getbasetemp() / "any.txt"
    frame = pd.DataFrame(spikes, columns=["Time_s", "NEURON"])[order]
    frame.to_csv(path, sep=marks[0], decimal=marks[1], index=False)
    data = an.read(path)
    assert sorted(zip(data.spike_time.values, data.spike_cell.values, strict=True)) == sorted(
        spikes
    )


@pytest.mark.parametrize("label", ["RS", "2/3", "=A1", 'a,"b"\nç', "NA", "'x", "007"])
def test_a_recording_survives_its_csv(label, recording, tmp_path):
    recording = recording.drop_vars(["v", "u", "w"]).sel(cell=[1, 2])
    recording = recording.assign_coords(population=("cell", [label, "FS"]))
    an.save_spikes_csv(recording, tmp_path / "s.csv")
    back = an.read(tmp_path / "s.csv")
    assert back.population.values.tolist() == [label, "FS"]
    counts = (an.bin_spikes(each, 0.05).drop_vars("population") for each in (back, recording))
    xr.testing.assert_equal(*counts)


def test_one_cell_in_whole_microseconds(read):
    data = read("# cell: 4\n# rate: 30000\n100\n2500\n70000\n\n\n", time_unit="us")
    assert spikes_of(data) == [(0.0001, 0), (0.0025, 0), (0.07, 0)]


def test_a_train_on_each_line_or_under_each_heading(read):
    data = read("# PySpike\n# trains\n\n1.5 20 31.25 40\n2.5 7\n", **MS)
    assert an.spike_times(data, cell=1).values.tolist() == [0.0025, 0.007]
    assert read("0.1,0.2,0.3\n0.15\n", **MS).spike_cell.values.tolist() == [0, 1, 0, 0]
    with pytest.warns(UserWarning, match=r"silent cells, here \[1\]"):
        assert read("1.5 2 3\n\n2.5 7\n", **MS).cell.size == 3
    data = read("sig 1a,sig 2a,sig 3a\n0.1,0.2,\n0.3,,\n", time_unit="s", window=(0, 1))
    assert an.firing_rates(data).to_series().to_dict() == {"sig 1a": 2, "sig 2a": 1, "sig 3a": 0}


def test_units_numbered_within_channels_are_not_merged(read):
    content = "Channel,Unit,Timestamp (s)\n1,1,0.1\n2,1,0.2\n2,2,0.3\n"
    with pytest.raises(ValueError, match="several values of 'Channel'"):
        read(content)
    assert read(content, columns="cell,cell,time").cell.values.tolist() == ["1/1", "2/1", "2/2"]


@pytest.mark.parametrize(("rate", "decimals"), [(600, 3), (600, 0), (1017.2526, 4), (1000, 0)])
def test_rounded_times_of_a_signal_become_even(rate, decimals, read):
    time = np.arange(3000) / rate
    rows = [f"{1000 * t:.{decimals}f} {np.sin(2 * np.pi * 40 * t):.4f}\n" for t in time]
    data = read("".join(rows), **MS)
    np.testing.assert_allclose(data.time, time, atol=2e-7)
    assert an.dominant_frequency(an.power_spectrum(data, 1)) == pytest.approx(40, abs=0.02)
    with pytest.raises(
        ValueError, match="even steps, but line 1501" if decimals else "even steps|unclear"
    ):
        read("".join(rows[:1500] + rows[1502:]), **MS)


def test_signals_keep_their_names_and_come_in_si(read):
    data = read("t (ms),left (µV),right (mV)\n0,1,2\n2,3,4\n4,5,6\n")
    np.testing.assert_allclose(data.signal.sel(channel="left"), [1e-6, 3e-6, 5e-6])
    data = read("time_s,Vm [mV],I (pA)\n0,1,2\n2,3,4\n4,5,6\n")
    assert (data.Vm.units, data.I.units, data.I[0]) == ("V", "A", 2e-12)
    assert read("3\n1\n2\n", sampling_rate=10).time.values.tolist() == [0, 0.1, 0.2]


@pytest.mark.parametrize(
    ("content", "options", "message"),
    [
        ("cell,time\n1,0.5\n", {}, 'unit of its times. Give time_unit="s"'),
        ("cell,time_s\n1,0.5\n", MS, 'times in s, but time_unit="ms"'),
        ("cell,time (days)\n1,0.5\n", {}, "'days' is no known unit"),
        ("cell,time_step\n1,5\n", {}, "sampling_rate="),
        ("1 10\n2 20\n1 35\n", MS, "are unclear.*columns="),
        ("0,5\n1,25\n", MS, "one number or two"),
        ("cell\tms\n1\t998\n1\t1,002\n", {}, "decimals or thousands.*decimal="),
        ("cell\tms\n1\t9,722\n1\t12,002\n", {}, "decimals or thousands.*decimal="),
        ("cell,ms\n1,0.5\n\n# note\n2,x\n1,0.7\n", {}, "line 5 has 'x', which is no number"),
        ("cell,ms\n1,o.5\n2,0.6\n1,0.7\n", {}, "line 2 has 'o.5'"),
        ("ms,cell\n0.5,1\n#N/A,1\n0.7,1\n", {}, "line 3 has '#N/A'"),
        ("cell,ms\n1,0.5\n2,0.7\nTotal,1.2\n", {}, "line 4 has 'Total'"),
        ("cell,ms\n1,0.5\n2,0.7\n3", {}, "line 4 has no time"),
        ("cell,ms\n1,0.5\n2,inf\n3,1\n", {}, "line 3 has no time"),
        ("cell,ms\n1,0,5\n2,0,7\n", {}, "line 2 has more fields than the header"),
        ("cell,ms\n" + "1,0.5\n" * 400 + "1,0,5\n", {}, "line 402 has more fields"),
        ("t_s,time_ms,cell\n1,2,3\n", {}, "several headings"),
        ("n/a,1\n0.5,2\n0.7,1\n", MS, "line 1 has 'n/a'"),
        ("time_ms,v\ninf,1\n1,2\n2,1\n", {}, "line 2 has no time"),
        ("3\n1\n2\n", MS, "does not rise"),
        ("1,0.5\n", {"columns": ["time"]}, "2 columns, but 1 are named"),
        ("", {}, "no rows of numbers"),
        ("only words\n", {}, "no rows of numbers"),
        (b"PK\x03\x04\0\0", {}, "workbook"),
        (bytes(range(256)), {}, "neither text"),
        (b"cell,ms\n" + b"1,0.5\n" * 999 + b"\0\0", {}, "damaged"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_what_is_unclear_or_damaged_is_refused(content, options, message, read):
    with pytest.raises(ValueError, match=f"cannot read .*data.csv: .*{message}"):
        read(content, **options)


def test_a_file_past_the_limit_is_refused_unread(tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(1_000_000_001)
    with pytest.raises(ValueError, match="the limit is 1,000,000,000"):
        an.read(tmp_path / "huge.csv")
