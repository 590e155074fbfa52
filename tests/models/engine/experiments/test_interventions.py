import pickle
from dataclasses import dataclass, replace

import numpy as np
import pytest
from brian2 import Hz, Network, NeuronGroup, Quantity, TimedArray, mm, ms, mV, pA, second
from hypothesis import given, settings
from hypothesis import strategies as st

from cortisync.models import (
    DelayedCoupling,
    Model,
    ParameterError,
    Trials,
    export,
    from_script,
    parameter_values,
    silence,
    simulate,
    stimulate,
    sweep,
)
from cortisync.models.engine.codegen import generate, run_in_numpy
from cortisync.models.engine.recordings import make_recording
from cortisync.models.engine.running import Template, simulation
from cortisync.models.engine.studies import pack
from cortisync.reproduce.cli.methods import methods
from cortisync.reproduce.harness.judging import find_model
from tests.miniatures import MINIATURES
from tests.models.engine.exports.test_script import monitors_of


@dataclass(frozen=True)
class Passive(Model):
    """Four membranes of 100 MΩ and 10 ms, a millimetre apart, which fire at 1 V."""

    bias: Quantity = 0 * pA
    duration: Quantity = 20 * ms
    record = ("v", "I_ext", "spikes")

    def assemble(self, rng):
        equations = """dv/dt = (100*Mohm*I_ext - v)/(10*ms) : volt
                       I_ext : amp
                       x : metre (constant)"""
        cells = NeuronGroup(
            4, equations, "exact", threshold="v > 1*volt", reset="v = 0*volt", name="cells"
        )
        cells.x, cells.I_ext = np.arange(4) * mm, self.bias
        return Network(cells)

    def cell_labels(self):
        return {"population": ["E", "E", "E", "I"], "layer": [2, 4, 2, 4]}


@dataclass(frozen=True)
class Twice(Passive):
    def trial_layout(self):
        return Trials(2, 8 * ms, 10 * ms)


def in_numpy(model, seed=0):
    return make_recording(*run_in_numpy(model, seed))


def step_response(time, height, start, stop):
    rise, fall = (1 - np.exp(-np.clip(time - each, 0, None) / 0.01) for each in (start, stop))
    return height * (rise - fall)


STEP = stimulate(
    Passive(), "A", cells="E", where="x > 0.5*mm", start=5 * ms, stop=12 * ms, A=50 * pA
)


def test_a_step_of_current_charges_the_chosen_membranes_and_no_others():
    v = simulate(STEP).v
    expected = step_response(v.time.values, 0.005, 0.005, 0.012)
    np.testing.assert_allclose(v, np.outer(expected, [0, 1, 1, 0]), atol=1e-15)


def test_a_sweep_of_its_numbers_builds_once_and_a_measure_knows_its_point():
    def error(recording):
        point = parameter_values(recording)
        height, start = float(point["A"]) * 1e8, float(point["stimulus_start"])
        expected = step_response(recording.time.values, height, start, 0.012)
        return abs(recording.v.sel(cell=1).values - expected).max()

    grid = {"A": [20, 70] * pA, "stimulus_start": [0, 3.3] * ms}
    assert sweep(STEP, grid, error, jobs=1).error.max() < 1e-15
    names = ["A", "stimulus_start", "stimulus_stop"]
    assert list(Template.of(STEP, 0).places(names)) == names
    with pytest.raises(ParameterError, match=r"stimulus_stop \(30 ms\) lies outside the run"):
        sweep(STEP, {"stimulus_stop": [9, 10, 11, 30] * ms}, jobs=1)


@settings(max_examples=10)
@given(
    st.integers(0, 190),
    st.integers(2, 10),
    st.floats(-0.4, 0.4),
    st.sets(st.integers(0, 3), min_size=1),
)
def test_a_stimulus_lasts_from_the_nearest_step_in_just_its_cells(first, steps, offset, cells):
    start, stop = (max(first + offset, 0) * 0.1 * ms, (first + steps) * 0.1 * ms)
    model = stimulate(Passive(), "A", cells=cells, start=start, stop=stop, A=1 * pA)
    expected = np.zeros((200, 4))
    expected[first : first + steps, sorted(cells)] = 1e-12
    np.testing.assert_array_equal(simulate(model).I_ext, expected)


def test_other_numbers_and_cells_give_the_same_code():
    other = replace(STEP, stimulus_where="layer == 4", stimulus_stop=None, A=1 * pA)
    assert generate(other, 0).sources == generate(STEP, 0).sources


def test_a_stimulus_into_a_rate_of_change_is_integrated_exactly():
    v = in_numpy(stimulate(Passive(), "mV/ms", into="v", cells=[3], start=2 * ms)).v
    np.testing.assert_allclose(v[:, 3], step_response(v.time.values, 0.01, 0.002, 1), atol=1e-15)


def test_stimuli_add_up_with_the_groups_own_value_and_count_from_each_trial():
    wave = stimulate(Twice(bias=3 * pA), "A*sin(2*pi*f*t)", start=2 * ms, A=5 * pA, f=70 * Hz)
    steps = TimedArray([1, 2, 4, 8] * pA, 2 * ms)
    both = stimulate(wave, "light(t)", name="flash", cells=0, stop=5 * ms, light=steps)
    current = in_numpy(both).I_ext * 1e12
    time, step = current.time.values, np.arange(80)
    expected = 3 + 5 * np.sin(2 * np.pi * 70 * time) * (step >= 20)
    np.testing.assert_allclose(current.sel(cell=1), [expected] * 2)
    np.testing.assert_allclose(
        current.sel(cell=0), [expected + 2 ** (step // 20) * (step < 50)] * 2
    )


def test_a_silenced_cell_fires_no_spike_and_is_still_reset():
    whole = in_numpy(Passive(bias=40_000 * pA))
    cut = in_numpy(silence(Passive(bias=40_000 * pA), cells="I", start=5 * ms, stop=15 * ms))
    lost = (whole.spike_cell == 3) & (whole.spike_time >= 0.005) & (whole.spike_time < 0.015)
    assert lost.sum() == 4
    np.testing.assert_array_equal(cut.spike_time, whole.spike_time[~lost])
    np.testing.assert_array_equal(cut.v, whole.v)


@dataclass(frozen=True)
class Nodes(Model):
    duration: Quantity = 1 * ms
    record = ("heard",)

    def assemble(self, rng):
        nodes = NeuronGroup(2, "heard : 1", name="nodes")
        weights = [[0, 2], [3, 0]]
        options = {"send": "1", "receive": "heard", "delays": 0.2 * ms, "form": "plain"}
        return Network(nodes, DelayedCoupling(nodes, nodes, weights=weights, **options))


def test_a_silenced_node_sends_nothing():
    heard = in_numpy(silence(Nodes(), cells=0, start=0.3 * ms, stop=0.5 * ms)).heard
    assert heard.values.T.tolist() == [[0, 0, *[2] * 8], [0, 0, 3, 3, 3, 0, 0, 3, 3, 3]]


def test_a_run_goes_on_in_the_middle_of_a_stimulus():
    first = simulate(replace(STEP, duration=8 * ms, keep_state=True))
    rest = simulate(replace(STEP, duration=12 * ms, start_from=first))
    np.testing.assert_array_equal(rest.v, simulate(STEP).v[80:])


@pytest.mark.slow
def test_a_stimulus_can_follow_a_state_that_had_none():
    settled = simulate(Passive(duration=3 * ms, keep_state=True))
    rest = simulate(replace(STEP, duration=17 * ms, start_from=settled))
    np.testing.assert_array_equal(rest.v, simulate(STEP).v[30:])


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"A": 1 * mV}, "stimulus has the unit V, but cells.I_ext has A"),
        ({"into": "v"}, "the rate of change of cells.v has V s"),
        ({"into": "I"}, "cells has no I to stimulate.*I_ext, v, x"),
        ({"cells": "F"}, "Unknown population or group 'F'"),
        ({"cells": [4]}, "cells must lie from 0 to 3"),
        ({"cells": []}, "choose no cell"),
        ({"cells": "I", "where": "x < 1*mm"}, "choose no cell"),
        ({"where": "x < 3"}, "Cannot use stimulus_where"),
        ({"where": "x"}, "no condition"),
        ({"where": "y < 3*mm"}, "names y"),
        ({"where": "v > 0*mV"}, "v changes"),
        ({"start": 20 * ms}, r"stimulus_start \(20 ms\) lies outside the run"),
        ({"start": 5}, "stimulus_start needs a unit"),
        ({"stop": 1 * second}, r"stimulus_stop \(1 s\) lies outside the run"),
        ({"start": 5 * ms, "stop": 5 * ms}, "at least a step after"),
        ({"strat": 5 * ms}, "strat is no option"),
        ({"where": "bias > 0*pA", "bias": 1 * pA}, "has a bias already"),
        ({"where": "x > 0*mm", "x": 1 * mm}, "cells uses x already"),
    ],
)
def test_a_mistake_is_refused_by_name(options, message):
    with pytest.raises(ParameterError, match=message):
        stimulate(Passive(), "A", **{"A": 1 * pA, **options})


def test_it_is_an_ordinary_model():
    assert silence(STEP) == silence(STEP) != silence(STEP, cells="E")
    sent = pickle.loads(*pack([silence(STEP)]))
    assert generate(sent, 0).inputs == generate(silence(STEP), 0).inputs
    assert "I_ext = stimulus_saved + int(stimulus_on)*(A)" in methods(STEP, ".md")
    with pytest.raises(ParameterError, match="Give stimulus another `name`"):
        stimulate(STEP, "1*pA")


def test_a_subclass_that_labels_the_cells_otherwise_is_stimulated_in_the_same_ones():
    relabelled = type("Plain", (type(STEP),), {"cell_labels": lambda self: {}})()
    assert generate(relabelled, 0).inputs == generate(STEP, 0).inputs


def test_the_command_finds_an_instance(tmp_path):
    (tmp_path / "study.py").write_text(
        "from cortisync.models import mougeot, silence\n"
        "cut = silence(mougeot.Hemispheres(beta=0.07), cells=[0])"
    )
    model = find_model(f"{tmp_path / 'study.py'}:cut")(alpha=3)
    assert (model.beta, model.alpha, model.silence_cells) == (0.07, 3, (0,))


SCRIPT = """from brian2 import *
G = NeuronGroup(3, '''dv/dt = (I - v)/(10*ms) : 1
                      I : 1
                      x : metre''', method='exact')
G.x = 'i*mm'
trace = StateMonitor(G, 'v', True)
run(5*ms)
G.I = 1
run(5*ms)
"""


@pytest.mark.slow
def test_a_script_is_stimulated_in_all_its_runs_where_only_the_program_knows_the_cells(tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    script = from_script(tmp_path / "script.py")
    lit = stimulate(script, "A", into="I", where="x > edge", start=2 * ms, A=2, edge=1.5 * mm)
    tail = "exp((3*ms - t)/nsecond)"  # It overflows before its start, and is zero afterwards.
    lit = stimulate(lit, tail, into="I", name="tail", start=4 * ms)
    v = simulate(lit).v
    own, added = (step_response(v.time.values, *each, 1) for each in ((1, 0.005), (2, 0.002)))
    np.testing.assert_allclose(v.T, [own, own, own + added], atol=1e-12)
    with pytest.raises(ParameterError, match="choose no cell"):
        simulate(replace(lit, edge=5 * mm))


@pytest.mark.slow
@pytest.mark.parametrize("model", MINIATURES, ids=lambda model: type(model).__name__)
def test_every_paper_takes_a_stimulus_and_a_silence(model):
    unit = "pA" if "Sheet" in type(model).__name__ else "1"
    sources = generate(silence(stimulate(model, f"A*{unit}", A=1), cells=[0]), 0).sources
    for name in ("stimulus_chosen", "silence_chosen"):
        assert any(name in code for file, code in sources.items() if "code_objects/" in file)


@pytest.mark.slow
def test_an_exported_script_has_the_stimuli_and_the_silence(tmp_path):
    model = stimulate(
        STEP, "ramp(t)", into="v", name="rise", ramp=TimedArray([0, 400] * mV / ms, 4 * ms)
    )
    model = silence(model, cells=0, start=8 * ms)
    found, recording = monitors_of(export(model, tmp_path / "lit.py")), in_numpy(model)
    np.testing.assert_allclose(found["cells_v_trace.v"], recording.v)
    assert found["cells_spikes.i"].tolist() == recording.spike_cell.values.tolist()


@pytest.mark.slow
def test_a_script_that_runs_in_python_is_stimulated_in_each_simulation(tmp_path, monkeypatch):
    text = SCRIPT.partition("run(")[0] + "store()\nfor G.I in (0, 1):\n    run(3*ms)\n    restore()"
    (tmp_path / "script.py").write_text(text)
    monkeypatch.setattr(simulation, "find_compiler", lambda: None)
    script = from_script(tmp_path / "script.py")
    with pytest.warns(UserWarning, match="NumPy target"):
        v = simulate(stimulate(script, "2", into="I", cells="G", where="x > 1*mm", start=1 * ms)).v
    own, added = (step_response(v.time.values, *each, 1) for each in ((1, 0), (2, 0.001)))
    np.testing.assert_allclose(v.sel(cell=2), [added, own + added], atol=1e-12)
