"""A plain Brian2 script as a model, against the same script run by Brian2 itself."""

import pickle
import runpy
import shutil
import sys
from dataclasses import replace

import brian2
import numpy as np
import pytest
import xarray as xr
from brian2 import ms, mV

from cortisync.models import ParameterError, SimulationError, from_script, parameters, simulate
from cortisync.models.engine.codegen import generate
from cortisync.models.engine.definition import parameter_file, read_parameter_file
from cortisync.models.engine.studies import pack
from cortisync.reproduce.cli import main

PROTOCOL = """
from brian2 import *
from membrane import equations

defaultclock.dt = 0.25*ms
size = 3
tau = 10*ms  # Membrane time constant
slow = 2*tau
drive = 2
duration = 60*ms

cells = NeuronGroup(size, equations, threshold="v > 1", reset="v = 0", method="euler")
cells.v = "i/4"
trace = StateMonitor(cells, "v", record=True)
run(duration/2, report="text")
drive *= 2
run(duration/2)
last = trace.v[:, -1]
"""
MEMBRANE = 'equations = "dv/dt = (drive - v)/slow : 1"'
CELL = 'cells = NeuronGroup(1, "x : 1", name="cells")\n'


def own_parameters(model):
    common = {"dt", "duration", "keep_state", "start_from"}
    return {
        n: getattr(model, n) for n in parameters(model) if n not in common and "record" not in n
    }


@pytest.mark.parametrize(
    ("values", "edits"),
    [
        ({}, {}),
        ({"tau": 4 * ms, "size": 2}, {"tau = 10*ms": "tau = 4*ms", "size = 3": "size = 2"}),
        ({"slow": 5 * ms, "dt": 0.5 * ms}, {"2*tau": "5*ms", "0.25*ms": "0.5*ms"}),
        ({"drive": 3, "duration": 20 * ms}, {"drive = 2": "drive = 3", "60*ms": "20*ms"}),
    ],
)
def test_setting_a_value_equals_editing_the_script(values, edits, write, runtime, monkeypatch):
    recording = simulate(replace(from_script(write(PROTOCOL)), **values))

    text = PROTOCOL
    for old, new in edits.items():
        text = text.replace(old, new)
    edited = write(text, "edited.py")
    monkeypatch.syspath_prepend(edited.parent)
    monkeypatch.setattr(brian2.get_device(), "defaultclock", brian2.Clock(0.1 * ms))
    trace = runpy.run_path(str(edited))["trace"]
    del sys.modules["membrane"]
    assert recording.v.values == pytest.approx(trace.v.T, abs=1e-12)
    assert (recording.duration, recording.dt) == pytest.approx((trace.clock.t_, trace.clock.dt_))


def test_the_parameters_are_the_numbers_that_reach_a_run(write):
    text = """
        import numpy as np
        SEED = 4
        seed(SEED)
        a, b = 1, 0.3*nS
        on: bool = True
        rates = [10, 20]*Hz
        window = (1*ms, 2*ms)
        sigma = 2*mV/sqrt(ms)
        k_on = 1/ms
        steps = 5
        dt = 0.5
        a = 7
        drawn = np.random.rand()*window[0]
        name = "text"
        for k in range(steps):
            inside = 1
        if on:
            chosen = 1.0
        else:
            chosen = 2.0
        if __name__ == "__main__":
            rest = -np.sqrt(4)*mV  # Resting potential
            cells = NeuronGroup(1, "x : 1")
            run(1*ms)
        width = 3
    """
    model = from_script(write(text))
    found, specs = own_parameters(model), parameters(model)
    top = "SEED k_on b on rates window sigma steps_ dt_ chosen rest"
    assert set(found) == {*top.split(), "a", "inside", "cells_N"}
    assert (model.a, model.on, model.chosen, model.rest) == (7, True, None, -2 * mV)
    assert (specs["a"].kind, specs["steps_"].kind) == (float, int)
    assert (str(specs["b"].unit), specs["rest"].meaning) == ("nS", "Resting potential")
    assert model == from_script(model.script_path)
    assert generate(replace(model, window=[3, 4] * ms), 0).layout.attrs["model"] == "script"


def test_a_parameter_file_keeps_a_derived_value_following(write, tmp_path):
    model = replace(from_script(write(PROTOCOL)), tau=4 * ms)
    (tmp_path / "p.toml").write_text(parameter_file(model))
    again = type(model)(**read_parameter_file(type(model), tmp_path / "p.toml"))
    assert (again, again.slow) == (model, None)


STOP = "raise RuntimeError('after the last run')"


@pytest.mark.parametrize(
    ("text", "milliseconds"),
    [
        (f"run(1*ms); run(2*ms); {STOP}", 3),
        (f"for _ in range(3):\n run(1*ms)\n{STOP}", 3),
        (f"run(1*ms)\nif False:\n run(2*ms)\n{STOP}", 1),
        (f"if True:\n run(1*ms)\n {STOP}\nelse:\n run(2*ms)", 1),
        (f"def main():\n net = Network(cells)\n (net\n  .run(2*ms))\n {STOP}\nmain()", 2),
        (f"def phase(): run(1*ms)\nphase()\nphase()\n{STOP}", 2),
        (f"go = run\nrun(1*ms)\ngo(2*ms)\n{STOP}", 3),
        (f"go = lambda: run(2*ms)\nrun(1*ms)\ngo()\n{STOP}", 3),
        (f"run(1*ms)\nfor each in [1]:\n {STOP}", 1),
        (f"class A:\n def __init__(self): run(2*ms)\nclass B(A): pass\nrun(1*ms)\nB()\n{STOP}", 3),
        (f"def draw(m): plot(getattr(m, 'x'))\nrun(1*ms)\n{STOP}\ndraw(cells)", 1),
        ("def both(a, b): a(1*ms); b(2*ms)\nboth(run, run)", 3),
        ("class A:\n def __call__(self): run(2*ms)\na = A()\nrun(1*ms)\na()", 3),
        ("class A:\n @property\n def x(self): run(2*ms)\na = A()\nrun(1*ms)\na.x", 3),
        ("all = []\n@all.append\ndef f(): run(2*ms)\nrun(1*ms)\nall[0]()", 3),
        ("def f():\n yield\n run(2*ms)\ng = f()\nrun(1*ms)\nlist(g)", 3),
        ("def f(): run(2*ms)\nrun(1*ms)\ng = globals()['f']\ng()", 3),
        ("run(1*ms)\nexec('run(2*ms)')", 3),
        ("net = Network(cells)\nnet.run(1*ms)\ngetattr(net, 'run')(2*ms)", 3),
        ("from phases import held\nheld += [Network(cells)]\nheld[0].run(1*ms)\nimport late", 3),
        ("sys.path.append(KIT)\nimport kit\nnet = Network(cells)\nnet.run(1*ms)\nkit.go(net)", 7),
        (f"def phase(): run(1*ms)\nboth = phase(), phase()\n{STOP}", 2),
        (f"net = Network(cells)\nnet.run(1*ms)\nimport phases\nphases.test(net)\n{STOP}", 5),
        (f"try:\n run(1*ms)\nexcept:\n pass\n{STOP}", 1),
        (f"set_device('cpp_standalone', build_on_run=False)\nrun(1*ms)\ndevice.run()\n{STOP}", 1),
    ],
)
def test_every_run_is_made_and_nothing_after_the_last(
    text, milliseconds, write, tmp_path, monkeypatch
):
    write("held = []\ndef test(net):\n net.run(4*ms)", "phases.py")
    write("from phases import held\nheld[0].run(2*ms)", "late.py")
    (kit := tmp_path / "site-packages").mkdir()
    write("def go(net):\n net.run(2*ms)\n net.run(4*ms)", "site-packages/kit.py")
    monkeypatch.delitem(sys.modules, "kit", raising=False)
    project = generate(from_script(write(f"import sys\nKIT = {str(kit)!r}\n{CELL}{text}")), 0)
    assert project.layout.attrs["duration"] == pytest.approx(milliseconds / 1000)


def test_a_constant_can_be_read_between_runs(write):
    text = """
        cells = NeuronGroup(1, "dx/dt = -x/pause : 1\\npause : second (constant)", method="euler")
        cells.pause = 3*ms
        run(1*ms)
        run(cells.pause[0])
    """
    assert from_script(write(text)).duration == 3 * ms


def test_brian2_can_call_the_scripts_functions_in_the_last_run(write, runtime):
    text = "@network_operation\ndef count():\n cells.x += 1\nrun(1*ms)"
    model = from_script(write(CELL + text))
    network = model.build()
    network.run(model.duration)
    assert network["cells"].x[0] == 10


@pytest.mark.parametrize(
    ("before", "between", "times"),
    [
        ("", "m = SpikeMonitor(cells)", [2, 3]),
        ("m = SpikeMonitor(cells)", "m.active = False", [0, 1]),
    ],
)
def test_a_spike_monitor_that_missed_a_run_keeps_its_own_spikes(before, between, times, write):
    cells = 'defaultclock.dt = 1*ms\ncells = NeuronGroup(1, "", threshold="True")'
    text = "\n".join([cells, before, "run(2*ms)", between, "run(2*ms)"])
    recording = simulate(from_script(write(text)))
    assert 1000 * recording.spike_time.values == pytest.approx([0, 1, 2, 3])
    assert 1000 * recording.m_time.values == pytest.approx(times)


def test_the_time_step_can_change_between_runs(write):
    text = "m = StateMonitor(cells, 'x', 0)\nrun(1*ms)\ndefaultclock.dt = 0.5*ms\nrun(1*ms)"
    times = simulate(from_script(write(CELL + text))).time.values
    assert times[-3:] == pytest.approx([0.0009, 0.001, 0.0015])


def test_runs_in_a_loop_each_see_their_own_values(write):
    text = """
        cells = NeuronGroup(1, "dx/dt = slope/ms : 1", method="euler")
        trace = StateMonitor(cells, "x", 0, when="end")
        for slope in (1.0, 10.0):
            run(1*ms)
    """
    assert simulate(from_script(write(text))).x[[9, -1], 0].values == pytest.approx([1, 11])


def test_duration_and_dt_edit_a_number_and_follow_a_formula(write):
    plain = replace(from_script(write(CELL + "run(1*ms)\nrun(2*ms)")), duration=5 * ms, dt=1 * ms)
    attrs = generate(plain, 0).layout.attrs
    assert (attrs["duration"], attrs["dt"]) == pytest.approx((0.006, 0.001))

    model = from_script(write(f"tau = 5*ms\ndefaultclock.dt = tau/10\n{CELL}run(4*tau)"))
    faster = replace(model, tau=1 * ms)
    assert (faster.dt / ms, faster.duration / ms) == pytest.approx((0.1, 4))
    with pytest.raises(ParameterError, match=r"line 3 of script.py, `defaultclock.dt = tau/10`"):
        replace(model, dt=1 * ms)
    with pytest.raises(ParameterError, match=r"run\(4\*tau\)"):
        replace(model, duration=1 * ms)


def test_a_named_seed_replaces_the_scripts(write, runtime):
    text = """
        import random
        cells = NeuronGroup(6, "x : 1", name="cells")
        drawn = []
        for own in (42, 42, 43):
            np.random.seed(own)
            drawn.append(np.random.rand())
        random.seed(42)
        cells.x = [*drawn, random.random(), *(np.random.default_rng().random() for _ in "ab")]
        run(1*ms)
    """
    model = from_script(write(text))
    first, again, other = (model.build(seed)["cells"].x[:] for seed in (7, 7, 8))
    assert first[0] == first[1] == np.random.RandomState(7).rand()
    assert len(set(first)) == 5
    assert (first == again).all()
    assert (first != other).all()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("run(1*ms)\ndevice.run(run_args={cells.x: 1})", "line 4 .*sweep"),
        ("import multiprocessing as m\nm.Process(target=run).start()", "line 4 .*starts a process"),
        ("f = check_units(result=1)(lambda: 1)\ncells.run_regularly('x = f()')\nrun(1*ms)", "cpp"),
        ("cells.x = 'gian'\nrun(1*ms)", "gian, which the script has not defined"),
        ("run(-1*ms)", "line 3 .*needs a duration"),
        ("run(1e9*second)", "line 3 .*limited to 2,147,483,647 steps"),
        ("1/0", "line 3 of script.py, `1/0`: ZeroDivisionError"),
        ("run(1*ms", "not valid Python"),
        ("", "never calls run"),
    ],
)
def test_what_cannot_be_a_model_is_refused_with_its_line(text, message, write):
    before = brian2.get_device(), brian2.Network.run, np.random.seed, [*sys.path], sys.argv
    with pytest.raises((ParameterError, SimulationError), match=message):
        generate(from_script(write(CELL + text)), 0)
    assert (brian2.get_device(), brian2.Network.run, np.random.seed, sys.path, sys.argv) == before


def test_a_value_that_the_script_does_not_reach_is_refused(write):
    model = from_script(write(f"on = True\nif on:\n gain = 1.0\n{CELL}run(1*ms)"))
    with pytest.raises(ParameterError, match="Setting gain would change nothing"):
        generate(replace(model, on=False, gain=2.0), 0)


def test_a_model_needs_its_files_no_more_and_a_new_one_reads_them_again(write, tmp_path):
    model = from_script(write(PROTOCOL))
    expected, (sent,) = generate(model, 0), pack([model])
    write(MEMBRANE.replace("- v", "- 2*v"), "membrane.py")
    assert generate(from_script(model.script_path), 0).sources != expected.sources
    shutil.rmtree(tmp_path)
    assert generate(pickle.loads(sent), 0).sources == expected.sources
    assert "membrane" not in sys.modules


def test_a_run_takes_its_seed_from_a_parameter_file_unless_one_is_typed(write, monkeypatch):
    monkeypatch.chdir(write(PROTOCOL).parent)
    write("seed = 7\ntau = 4 ms", "p.toml", start="")
    for typed, seed in (([], 7), (["--seed", "0"], 0)):
        assert main(["run", "script.py", "--params", "p.toml", "--out", "r.nc", *typed]) == 0
        assert xr.load_dataset("r.nc").seed == seed


PAPER = """
from pathlib import Path
from cortisync.models import from_script
from cortisync.reproduce.harness import Paper

def peak(recording):
    return {"peak": recording.v.max()}

def first(recording):
    return recording.v[1, 0]

Protocol = type(from_script(Path(__file__).with_name("script.py")))
PAPER = Paper(name="mine", authors="", topic="", citation="", models=(Protocol,), measure=peak)
"""


@pytest.mark.parametrize(
    ("arguments", "measure"),
    [
        (["script.py"], "rate"),
        (["script.py", "--measure", "paper.py:first"], "first"),
        (["paper.py"], "peak"),
        (["paper.py:Protocol"], "peak"),
    ],
)
def test_the_command_sweeps_a_script_with_a_users_measure(arguments, measure, write, monkeypatch):
    write(PAPER, "paper.py")
    monkeypatch.chdir(write(PROTOCOL).parent)
    assert main(["sweep", *arguments, "--vary", "tau=5,10ms", "--out", "s.nc", "--jobs", "1"]) == 0
    found = xr.load_dataset("s.nc")[measure].squeeze().values
    assert found[0] != found[1]
    if measure == "first":  # One Euler step from 0 towards 2.
        assert found == pytest.approx([2 * 0.25 / 10, 2 * 0.25 / 20])
