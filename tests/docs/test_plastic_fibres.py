import runpy
from pathlib import Path

import numpy as np
import pytest
from brian2 import mm, ms

from cortisync.models import simulate

EXAMPLE = Path(__file__).parents[2] / "docs" / "examples" / "plastic_fibres.py"


def test_the_weights_change_as_the_learning_rule_says(runtime):
    small = {"columns": 8, "rows": 5, "bar_start": 0 * mm, "bar_length": 2 * mm}
    sheet = runpy.run_path(EXAMPLE)["PlasticSheet"](
        **small, trials=1, trial_duration=150 * ms, record_final=("horizontal.w",)
    )
    recording = simulate(sheet)
    network = sheet.build()
    network.run(0 * ms)
    before = network["horizontal"]

    steps = np.rint(recording.spike_time.values * 1e4)
    trains = [steps[recording.spike_cell.values == cell] for cell in range(40)]
    expected = []
    for i, j, delay in zip(before.i[:], before.j[:], before.delay_[:], strict=True):
        after = trains[j][:, None] - trains[i] - round(delay * 1e4)
        expected.append(0.002 * (np.where(after >= 0, 1, -1) * np.exp(-abs(after) / 100)).sum())
    assert min(expected) < -0.002 and max(expected) > 0.002
    assert (recording.final_w.values - before.w_[:]) * 1e9 == pytest.approx(expected, abs=1e-9)


def test_the_example_reports_growth_and_shrinkage(capsys):
    runpy.run_path(EXAMPLE, run_name="__main__")
    grew, shrank = (int(line.partition("%")[0]) for line in capsys.readouterr().out.splitlines())
    assert 0 < grew < shrank < 50
