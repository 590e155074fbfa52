"""A table is taken for spikes only on evidence, and is refused where it has two readings."""

import numpy as np
import pandas as pd
import pytest

from cortisync import analysis as an

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

RNG = np.random.default_rng(1)
TIME, CELL = np.sort(RNG.uniform(0, 30, 240)).round(4), RNG.integers(1, 5, 240)
NOISE, ROW = RNG.normal(size=240).round(3), np.arange(240)
WAVES = np.sin(np.arange(80)[:, None] / 7 + np.arange(3)).round(4)


@pytest.fixture
def write(tmp_path):
    def write(*columns, header=False):
        pd.DataFrame(dict(enumerate(columns))).to_csv(tmp_path / "t", header=header, index=False)
        return tmp_path / "t"

    return write


def refused_until(path, columns, **options):
    with pytest.raises(ValueError, match="columns="):
        an.read(path, **options)
    return an.read(path, columns=columns, **options)


@pytest.mark.parametrize(
    ("columns", "header", "roles"),
    [
        ((TIME, NOISE, CELL), False, "time skip cell"),
        ((ROW, CELL, TIME), False, "skip cell time"),
        ((TIME, NOISE, CELL), ["time", "peak", "who"], "time skip cell"),
        ((ROW % 7, CELL, TIME), ["showing", "neuron", "time"], "skip cell time"),
        ((ROW // 30 * 22.5, CELL, TIME), ["angle", "neuron", "time"], "skip cell time"),
    ],
)
def test_unclear_spikes_are_read_once_their_columns_are_named(columns, header, roles, write):
    data = refused_until(write(*columns, header=header), roles, time_unit="s")
    assert data.spike_time.values.tolist() == TIME.tolist()
    assert data.spike_cell.values.tolist() == CELL.tolist()


@pytest.mark.parametrize("header", [False, ["id", "time"], ["Spike ID", "time"]])
@pytest.mark.parametrize("numbers", [ROW, RNG.permutation(240)])
def test_a_number_for_each_row_is_not_taken_for_a_cell_or_a_time(header, numbers, write):
    data = refused_until(write(numbers, TIME, header=header), "skip time", time_unit="s")
    assert data.sizes == {"cell": 1, "spike": 240}


def test_a_condition_of_each_trial_needs_no_answer_but_a_session_does(write):
    header = ["trial", "side", "cell", "time_s"]
    columns = (ROW // 60, np.where(ROW < 120, "left", "right"), CELL, TIME)
    with pytest.warns(UserWarning, match="'side' is left out"):
        assert an.read(write(*columns, header=header)).sizes["cell"] == 4
    header[1] = "session"
    assert refused_until(write(*columns, header=header), "trial cell cell time").sizes["cell"] == 8


@pytest.mark.parametrize("level", [-60, 0, 5])
@pytest.mark.parametrize("order", ["C", "F"])
def test_samples_beside_cells_are_neither_spikes_nor_two_signals(level, order, write):
    path = write(np.broadcast_to([4, 5, 9], WAVES.shape).ravel(order), level + WAVES.ravel(order))
    with pytest.raises(ValueError, match="columns="):
        an.read(path, time_unit="s")
    data = refused_until(path, "cell signal", sampling_rate=500)
    np.testing.assert_allclose(data.signal, level + WAVES)
    assert (data.cell.values.tolist(), data.time[1]) == ([4, 5, 9], 0.002)


def test_a_matrix_of_samples_is_read_by_its_shape_only_if_that_leaves_no_doubt(write):
    for path in (lambda: write(*WAVES), lambda: write(*WAVES.T)):
        np.testing.assert_array_equal(an.read(path(), sampling_rate=10).signal, WAVES)
    square = NOISE.reshape(20, 12)
    data = refused_until(write(*square), "traces", sampling_rate=10)
    np.testing.assert_array_equal(data.signal, square)
    data = an.read(write(*square), columns="signal", sampling_rate=10)
    np.testing.assert_array_equal(data.signal, square.T)


@pytest.mark.parametrize(
    ("cells", "times", "message"),
    [
        (CELL, TIME / 1000, "which no neuron can"),
        (np.append(CELL, CELL[:9]), np.append(TIME, TIME[:9]), "repeated rows"),
        (CELL, np.where(ROW < 150, TIME, 9999), "padding"),
    ],
)
def test_what_no_neuron_could_do_is_refused(cells, times, message, write):
    with pytest.raises(ValueError, match=message):
        an.read(write(cells, times, header=["cell", "time_s"]))


@pytest.mark.parametrize("name", ["id", "Event ID"])
def test_a_number_for_each_spike_is_no_cell(name, write):
    data = an.read(write(ROW + 7, TIME, CELL, header=[name, "time_s", "tetrode"]))
    assert data.spike_cell.values.tolist() == CELL.tolist()


@pytest.mark.parametrize(
    ("rows", "counts"),
    [
        ("0,1,2,3\n1.5,0,0,0\n0,0,0,0", [4, 1, 0]),
        ("0.5,1,2,3\n1,2,2.5,-1", [4, 3]),
    ],
)
def test_padding_is_no_spike(rows, counts, tmp_path):
    (path := tmp_path / "matrix.csv").write_text(rows)
    with pytest.warns(UserWarning, match="padding"):
        data = an.read(path, columns=["trains"], time_unit="s")
    assert np.bincount(data.spike_cell, minlength=len(counts)).tolist() == counts


def test_a_column_is_a_label_or_is_named_as_left_out(write):
    path = write(TIME, CELL, 10 * CELL, NOISE, header=["time_s", "unit", "channel", "amp"])
    with pytest.warns(UserWarning, match="the column 'amp' is left out"):
        data = an.read(path)
    assert data.cell_channel.values.tolist() == [10, 20, 30, 40]
    assert data.spike_time.values.tolist() == TIME.tolist()


def test_notes_beside_the_spikes_and_a_table_below_them_are_named(tmp_path):
    notes = ["Gain,1200", "Filter,on", "Threshold,6", *[","] * 237]
    rows = [f"{note},{time},{cell}" for note, time, cell in zip(notes, TIME, CELL, strict=True)]
    text = "\n".join(["Setting,Value,Time (s),Unit", *rows, ",,,", "Summary", "Unit,a,b,c,d"])
    (path := tmp_path / "list.csv").write_text(text)
    with pytest.warns(UserWarning, match="left out") as heard:
        assert an.read(path).spike_time.values.tolist() == TIME.tolist()
    assert "from line 243 on ('Summary')" in str(heard[0].message)
    assert "'Value'" in str(heard[1].message)
    path.write_text(text + "\n,,31.5,2")
    with pytest.raises(ValueError, match=r"line 244 .* second table"):
        an.read(path)


def test_nests_variables_are_traces_whatever_their_names(tmp_path):
    rows = "".join(f"8\t{time}.000\t1.000\t0.000\t-70.000\n" for time in (1, 2, 3))
    (path := tmp_path / "meter.dat").write_text(f"sender\ttime_ms\tS\tI\tV_th\n{rows}")
    found = {name: (each.values[0, 0], each.units) for name, each in an.read(path).items()}
    assert found == {"S": (1, "1"), "I": (0, "pA"), "V_th": (-70, "mV")}


@pytest.mark.parametrize(
    ("content", "message"),
    [(("1.5," * 10_001 + "0\n") * 2, "10,002 columns"), ("0.5 " * 5_000_001, "bytes in one line")],
    ids=["columns", "line"],
)
def test_a_line_past_the_limits_is_refused(content, message, tmp_path):
    (tmp_path / "line.txt").write_text(content)
    with pytest.raises(ValueError, match=message):
        an.read(tmp_path / "line.txt", time_unit="s")
