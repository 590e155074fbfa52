"""Scripts that need Python while they run, against the same text run by Brian2 itself."""

import textwrap
from dataclasses import replace

import numpy as np
import pytest
from brian2 import ms
from brian2.devices.device import RuntimeDevice

from cortisync import analysis
from cortisync.models import ParameterError, export, from_script, simulate, sweep
from cortisync.models.engine.codegen import dynamics_of, isolated
from cortisync.models.engine.studies import summarise

pytestmark = pytest.mark.filterwarnings("ignore:.*runtime device")

START = """
prefs.codegen.target = "numpy"
defaultclock.dt = 0.5*ms
seed(3)
gain = 1.0
def make():
    return NeuronGroup(3, "dv/dt = (gain*I - v)/(4*ms) + 0.1*xi/sqrt(ms) : 1\\nI : 1",
                       threshold="v > 1", reset="v = 0", method="euler")
cells = make()
cells.I = "2 + rand()"
spikes = SpikeMonitor(cells)
found = []
"""
KEEP = "found.append(array(spikes.t))"


@pytest.fixture(autouse=True)
def no_collection(monkeypatch):
    """Brian2 collects garbage at each run, which takes longer than these runs."""
    monkeypatch.setattr("gc.collect", lambda: 0)


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        (
            f"@network_operation\ndef pool():\n cells.I = 2 + cells.v[0]\nrun(10*ms)\n{KEEP}",
            "calls",
        ),
        (f"while spikes.num_spikes < 9:\n run(5*ms)\n{KEEP}", "line 14 .* reads"),
        (f"run(5*ms)\ntry:\n cells.I = spikes.count[0]\nexcept: pass\nrun(5*ms)\n{KEEP}", "reads"),
        (
            f"run(5*ms)\ntry: n = spikes.num_spikes\nexcept: n = 0\nif n: run(5*ms)\n{KEEP}",
            "reads",
        ),
        (f"store()\nfor I in (2, 4):\n restore()\n cells.I = I\n run(9*ms)\n {KEEP}", "stored"),
        (f"run(6*ms)\nstore()\nfor _ in 'ab':\n restore()\n run(6*ms)\n {KEEP}", "stored"),
        (
            "def one(I):\n cells = make()\n cells.I = I\n spikes = SpikeMonitor(cells)\n"
            f" Network(cells, spikes).run(9*ms)\n {KEEP}\none(2)\none(4)",
            "reads",
        ),
    ],
)
@pytest.mark.slow
def test_each_simulation_has_the_spikes_that_brian2_gives(text, reason, write):
    path, names = write(START + text), {}
    with pytest.warns(match=f"runtime device.*{reason}"):
        recording = simulate(from_script(path))
    with isolated(RuntimeDevice(), 0, as_it_is=True):
        exec(path.read_text(), names)
    assert (recording.backend, recording.sizes.get("trial", 1)) == ("runtime", len(names["found"]))
    trials = np.asarray(recording.get("spike_trial", np.zeros(recording.sizes["spike"])))
    for trial, expected in enumerate(names["found"]):
        assert expected.size > 2
        np.testing.assert_array_equal(recording.spike_time[trials == trial], expected)


def test_simulations_that_differ_are_listed_and_chosen(write):
    text = "run(2*ms)\nstart_scope()\nother = make()\nm = StateMonitor(other, 'v', 0)\nrun(3*ms)"
    model = from_script(write(START + text))
    with pytest.raises(ParameterError, match=r"(?s)simulation=0: 2 ms of cells.*=1: 3 ms of other"):
        simulate(model)
    first, second = (simulate(replace(model, simulation=each)) for each in (0, 1))
    assert (first.duration, second.duration, second.sizes["time"]) == (0.002, 0.003, 6)
    with pytest.raises(ParameterError, match="simulation must be below 2"):
        simulate(replace(model, simulation=2))
    with pytest.raises(ParameterError, match="Setting duration would change nothing"):
        simulate(replace(model, simulation=0, duration=5 * ms))


def test_the_rest_of_a_shorter_trial_is_unobserved(write):
    text = "m = StateMonitor(cells, 'v', 0)\nstore()\nfor T in (10, 20):\n restore()\n run(T*ms)"
    recording = simulate(from_script(write(START + text)))
    assert recording.v.notnull().sum("time").values.ravel().tolist() == [20, 40]
    rate = recording.sizes["spike"] / 3 / 0.03
    assert summarise(recording)["rate"] == pytest.approx(rate)
    assert summarise(recording)["rate_cells"] == pytest.approx(rate)
    first = recording.spike_cell[recording.spike_trial == 0].size / 3 / 0.01
    assert analysis.firing_rates(recording.sel(trial=[0])).mean() == pytest.approx(first)


@pytest.mark.slow
def test_a_paused_monitor_is_drawn_with_its_gap(write):
    text = "m = StateMonitor(cells, 'v', 0)\nstore()\nfor m.active in (1, 0, 1):\n run(20*ms)"
    figure = analysis.plot.overview(simulate(from_script(write(START + text))))
    drawn = [line.get_ydata() for ax in figure.axes for line in ax.lines]
    assert any(np.isnan(each).sum() == 40 for each in drawn)


def test_only_an_export_and_a_checkpoint_refuse_it(write, tmp_path):
    model = from_script(write(START + "store()\nrun(10*ms)"))
    assert [each.name for each in dynamics_of(model)] == ["cells"]
    rates = sweep(model, {"gain": [0, 2]}, jobs=1).rate_cells.values.ravel()
    assert rates[0] == 0 < rates[1]
    with pytest.raises(ParameterError, match=r"`store\(\)`, the state is stored"):
        export(model, tmp_path / "program")
    with pytest.raises(ParameterError, match="a model that can be compiled"):
        simulate(replace(model, keep_state=True))


def test_a_stimulus_that_is_changed_in_place_and_a_constant_that_is_not(write):
    text = """
        prefs.codegen.target = "numpy"
        step = TimedArray([1.0, 1.0], dt=1*ms)
        cells = NeuronGroup(1, "x = step(t) : 1\\nn : 1 (constant)",
                            threshold="True", reset="n += 1")
        trace = StateMonitor(cells, "x", 0)
        run(0.3*ms)
        step.values[:] = {}
        run(0.1*ms)
    """
    for value in ("3", "cells.n[0]"):
        recording = simulate(from_script(write(textwrap.dedent(text).format(value))))
        assert recording.x.values.ravel().tolist() == [1, 1, 1, 3]


@pytest.mark.slow
def test_workers_sweep_it_as_this_process_does(write):
    model = from_script(write(START + "store()\ncells.v = 0.5\nrun(10*ms)"))
    here, there = (sweep(model, {"cells_v": [-9, 0.9]}, jobs=jobs).spikes for jobs in (1, 2))
    assert here.equals(there)
    assert here[0] < here[1]
