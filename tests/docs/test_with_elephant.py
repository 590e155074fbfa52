import csv
import runpy
from pathlib import Path

import numpy as np
from brian2 import ms

from cortisync import analysis

EXAMPLE = Path(__file__).parents[2] / "docs" / "examples" / "with_elephant.py"


def test_elephant_agrees_with_our_analysis(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    example = runpy.run_path(str(EXAMPLE), run_name="__main__")
    recording, printed = example["recording"], capsys.readouterr().out

    X = analysis.bin_spikes(recording, 1 * ms)
    ours = analysis.correlogram(X.sel(cell=0), X.sel(cell=1), 30 * ms, normalisation="sum")
    np.testing.assert_array_equal(np.rint(example["counts"].magnitude.ravel()), ours)
    assert not np.array_equal(ours, ours[::-1])  # So the sign of the lag is tested too.
    assert f"{ours.max():.0f} coincidences at a lag of 0 ms" in printed
    for rate in analysis.firing_rates(recording):
        assert f"{rate.population.item()} fires at {rate:.1f} Hz" in printed

    with (tmp_path / "spikes.csv").open(encoding="utf-8", newline="") as file:
        rows = list(csv.DictReader(file))
    assert [float(row["time_s"]) for row in rows] == list(recording.spike_time.values)
    assert [row["population"] for row in rows] == [
        ("3L", "3R")[c] for c in recording.spike_cell.values
    ]
