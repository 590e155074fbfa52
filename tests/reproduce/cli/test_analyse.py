"""`cortisync analyse` takes a file to a page and its numbers."""

import numpy as np
import pandas as pd
import pytest

from cortisync import analysis
from cortisync.reproduce.cli import main
from tests.commands import TOY


def test_a_german_table_gives_its_rates_rhythm_and_lag(tmp_path, capsys):
    leader = np.arange(10, 2000, 25) + np.random.default_rng(0).normal(0, 2, 80)
    rows = [f"{cell};{time + lag:.2f}" for cell, lag in [("=A", 0), ("B", 3)] for time in leader]
    (table := tmp_path / "$1$.csv").write_text("\n".join(["Zelle;Zeit", *rows]).replace(".", ","))
    command = ["analyse", str(table), "--out", str(out := tmp_path / "out")]

    assert main(command) == 2
    assert "Give --time-unit s" in capsys.readouterr().err
    assert not out.exists()

    assert main([*command, "--time-unit", "ms", "--window", "0", "2"]) == 0
    assert (
        "the column 'Zelle' as the cell; the column 'Zeit' as the time" in capsys.readouterr().out
    )
    assert (out / "overview.png").read_bytes().startswith(b"\x89PNG")
    rates, spectrum, correlogram = (
        pd.read_csv(out / f"{name}.csv", index_col=0)
        for name in ("rates", "spectrum", "correlogram")
    )
    assert rates.rate_Hz.to_dict() == {"'=A": 40, "B": 40}
    assert spectrum.idxmax().item() == 40
    assert correlogram.correlation.idxmax() == 0.003


def test_without_a_duration_there_are_no_rates(tmp_path, capsys):
    (table := tmp_path / "burst.csv").write_text("cell,time_s\n1,5.01\n1,5.04\n2,5.08\n")
    assert main(["analyse", str(table), "--out", str(tmp_path / "out")]) == 0
    assert "rates need --window" in capsys.readouterr().out
    rates = pd.read_csv(tmp_path / "out" / "rates.csv")
    assert (rates.spikes.tolist(), rates.rate_Hz.count()) == ([2, 1], 0)


def test_a_run_goes_through_nwb_to_the_page(tmp_path):
    path, out = tmp_path / "new" / "run.nwb", tmp_path / "out"
    assert main(["run", TOY, "--out", str(path)]) == 0
    assert main(["analyse", str(path), "--out", str(out)]) == 0
    recording = analysis.read(path)
    counts = np.bincount(recording.spike_cell, minlength=recording.cell.size)
    assert counts.any()
    assert pd.read_csv(out / "rates.csv").rate_Hz.values == pytest.approx(
        counts / recording.duration
    )


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (None, "there is no file"),
        ("cell,time_s\n", "no spikes and no signal"),
        ("cell,time_s\n1,0.5\n1,5e8\n", "Check the unit of time, or choose --window START STOP"),
        ("cell,time_s\n1,0.5\n1,0.7\n", "would overwrite"),
    ],
)
def test_bad_input_writes_nothing(content, message, tmp_path, capsys):
    if content:
        (tmp_path / "rates.csv").write_text(content)
    assert main(["analyse", str(tmp_path / "rates.csv"), "--out", str(tmp_path)]) == 2
    assert message in capsys.readouterr().err
    assert [path.read_text() for path in tmp_path.iterdir()] == [content] * bool(content)
