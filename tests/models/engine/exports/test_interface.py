"""The command line of an exported program, used as a colleague without Python would."""

import json
import re
import shutil
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from brian2 import Network, NeuronGroup, Quantity, Synapses, cm, ms, msiemens, mV, ufarad

from cortisync.models import (
    Model,
    Trials,
    export,
    from_script,
    load,
    parameter,
    parameters,
    simulate,
)
from cortisync.models.engine.definition import elapsed
from cortisync.models.engine.running import Template
from tests.models.engine.exports.test_project import shell
from tests.models.engine.studies.test_sweeps import Counted
from tests.toy import Leaky

pytestmark = pytest.mark.slow


@dataclass(frozen=True)
class Pair(Model):
    """Two groups. Python derives the weights from `strength`, and may draw the initial values."""

    leak: Quantity = parameter(
        0.1 * msiemens / cm**2, 'Leak, as "g??/" in \\Eq. σ', unit=msiemens / cm**2, above=0
    )
    drive: Quantity = parameter(30 * mV, "Input", at_least=0 * mV, at_most=100 * mV)
    strength: Quantity = parameter(2 * mV, "Strength", at_least=0)
    noise: float = 1.0
    scatter: float = 1.0
    duration: Quantity = 30 * ms
    record = ("spikes", "v")
    record_every = 1 * ms

    def assemble(self, rng):
        equation = (
            "dv/dt = leak/capacity*(drive + strength - v) + noise*xi*mV*ms**-0.5 : volt\nkept : 1"
        )
        options = {"threshold": "v > 10*mV", "reset": "v = 0*mV", "method": "euler"}
        own = {"capacity": 1 * ufarad / cm**2}
        a, b = (NeuronGroup(2, equation, name=n, namespace=own, **options) for n in "ab")
        a.v = self.scatter * rng.random(2) * mV
        links = Synapses(a, b, "w : volt", on_pre="v += w", name="links")
        links.connect(p=1.0)
        links.w = self.strength / 2
        return Network(a, b, links)

    def cell_labels(self):
        return {"layer": ["2/3", "=1+1", "deep", "deep"]}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """Built without make, by the line that the README gives."""
    folder = export(Pair(), tmp_path_factory.mktemp("pair"))
    line = re.search(r"^g\+\+ .*", (folder / "README.md").read_text("utf-8"), re.MULTILINE)[0]
    finished = shell(line, folder)
    assert finished.returncode == 0, finished.stderr
    return folder


@pytest.fixture
def project(built, tmp_path):
    return shutil.copytree(built, tmp_path / "copy")


def run(arguments, project):
    finished = shell(f"./main {arguments}", project)
    assert finished.returncode == 0, finished.stderr
    return finished


def stated(recording):
    return json.loads(recording.attrs["parameters"])


def test_help_gives_each_value_with_its_unit_and_range(built):
    text = run("--help", built).stdout
    assert "drive = 30 mV (at least 0 mV, at most 100 mV)" in text
    assert 'Leak, as "g??/" in \\Eq. σ' in text
    assert "w, links.w (in V)" in text
    assert "strength" in text.partition("only be changed by exporting again")[2]
    assert not (built / "results").exists()


@pytest.mark.parametrize(
    ("arguments", "changes"),
    [
        ("duration=0.1s drive=45mV", {"duration": 100 * ms, "drive": 45 * mV}),
        ("'drive=0.05 volt' noise=.5", {"drive": 50 * mV, "noise": 0.5}),
        ("leak=0.25mS/cm^2", {"leak": 0.25 * msiemens / cm**2}),
        ("'leak=0.25 mS/(cm cm)'", {"leak": 0.25 * msiemens / cm**2}),
        ("'leak=2*siemens/metre**2' drive=0", {"leak": 0.2 * msiemens / cm**2, "drive": 0 * mV}),
    ],
)
def test_parameters_give_what_simulate_gives(project, arguments, changes):
    run(arguments, project)
    recording, expected = load(project), simulate(Pair(**changes))
    xr.testing.assert_allclose(recording, expected, rtol=1e-12)
    assert recording.duration == expected.duration
    assert stated(recording) == stated(expected)


def test_a_change_to_one_use_of_a_parameter_is_stated_as_such(project):
    run("a.strength=0.004 a.kept=3 --results_dir other", project)
    recording = load(project / "other")
    assert stated(recording)["strength"] == "2 mV, but 4 mV in a.strength"
    assert stated(recording)["a.kept"] == 3
    assert recording.arguments == "a.strength=0.004 a.kept=3"
    assert recording.v[1, 0] > simulate(Pair()).v[1, 0]


@pytest.mark.parametrize(
    ("argument", "reason"),
    [
        ("drive=101mV", "must be at least 0 mV, at most 100 mV, not 101mV"),
        ("leak=0", "must be above 0"),
        ("a.strength=-0.01", "must be at least 0 mV"),
        ("duration=1us", "must be at least 0.1 ms"),
        ("drive=4", "needs a unit such as mV"),
        ("drive=4ms", "needs a unit such as mV"),
        ("noise=4ms", "takes no unit"),
        ("drive=nan", "Cannot read"),
        ("drive=4mX", "Cannot read"),
        ("strength=3mV", "Python used it.*set a.strength or b.strength"),
        ("dt=1ms", "Python used it"),
        ("v=1mV", "could mean a.v or b.v"),
        ("drvie=1mV", "Nothing is called"),
        ("seed=1.5", "a whole number"),
        ("seed=-1", "at least 0"),
        ("x", "Write NAME=VALUE"),
        ("--cvs", "no option"),
        ("--results_dir", "needs the name of a folder"),
        ("--start_from results", "missing or damaged"),
        ("--start_from results w=1mV", "the stored state gives its value"),
    ],
)
def test_a_bad_argument_is_refused_with_its_reason_and_the_results_stay(project, argument, reason):
    run("", project)
    finished = shell(f"./main {argument}", project)
    assert finished.returncode == 2
    assert re.search(reason, finished.stderr), finished.stderr
    assert load(project).seed == 0


def test_the_recording_has_a_seed_only_if_simulate_gives_the_same_with_it(project):
    assert "not what Python drew" in run("seed=9", project).stderr
    mixed = load(project)
    assert (mixed.seed, mixed.noise_seed) == (0, 9)
    assert not mixed.v.equals(simulate(Pair()).v)


def test_two_halves_equal_the_whole_run(project):
    run("duration=12ms --keep_state --results_dir first", project)
    run("--start_from first duration=18ms", project)
    first, second, whole = load(project / "first"), load(project), simulate(Pair())
    assert np.array_equal(np.concatenate([first.v, second.v]), whole.v)
    assert (second.start, stated(second)["start_from"]) == (pytest.approx(0.012), "first")
    assert np.array_equal(simulate(Pair(start_from=first, duration=18 * ms)).v, second.v)


def test_the_tables_hold_the_recording(project):
    run("--csv", project)
    recording = load(project)
    spikes, v = (read(project / "results" / name) for name in ("spikes.csv", "v.csv"))
    assert set(spikes.cell) == {0, 1, 2, 3}
    assert np.array_equal(spikes, np.c_[recording.spike_time, recording.spike_cell])
    assert list(v) == ["time_s", "v_0 (V)", "v_1 (V)", "v_2 (V)", "v_3 (V)"]
    assert np.array_equal(v, np.c_[recording.time, recording.v])
    assert list(read(project / "cells.csv", str).layer) == ["'2/3", "'=1+1", "deep", "deep"]
    run("", project)
    assert not list(project.glob("results/*.csv"))


def read(path, kind=float):
    return pd.read_csv(path, dtype=str).astype(kind)


def test_trials_in_tables_and_a_seed_that_draws_nothing(tmp_path):
    @dataclass(frozen=True)
    class Quiet(Leaky):
        equations = Leaky.equations.replace("noise*randn()", "0")

        def assemble(self, rng):
            network = super().assemble(rng)
            network.add(all_to_all := Synapses(network["cells"], network["cells"], on_pre="v += 0"))
            all_to_all.connect(p=1.0)
            return network

        def trial_layout(self):
            return Trials(5, 8 * ms, 10 * ms)

    export(Quiet(noise=1, record=("spikes", "v")), tmp_path)
    assert "seed changed nothing" in shell("make -j2 && ./main seed=7 --csv", tmp_path).stderr
    recording = load(tmp_path)
    assert (recording.seed, "noise_seed" in recording.attrs) == (0, False)
    spikes, v = (read(tmp_path / "results" / name) for name in ("spikes.csv", "v.csv"))
    assert 0 < len(spikes) < 21
    columns = recording.spike_trial, recording.spike_time, recording.spike_cell
    assert np.array_equal(spikes, np.transpose(columns))
    assert np.array_equal(v.iloc[:, 2:], recording.v.values.reshape(-1, 3))
    assert np.array_equal(v.trial, np.repeat(range(5), 80))


def test_what_python_derives_from_cannot_be_set():
    def settable(model):
        return set(Template.of(model, 0).places(parameters(model)))

    @dataclass(frozen=True)
    class Timed(Leaky):
        def assemble(self, rng):
            network = super().assemble(rng)
            network["cells"].jitter = elapsed(self) / ms
            return network

    assert settable(Counted()) == {"drive", "tau", "pause", "duration"}  # Python compares `strong`.
    assert Template.of(Leaky(), 0).can_continue()
    assert not Template.of(Timed(), 0).can_continue()


def test_a_script_can_set_what_it_only_hands_to_brian2(tmp_path):
    (tmp_path / "uses.py").write_text(
        "from brian2 import *\n"
        "tau, pause, start, ratio, compared, idle = 5*ms, 2*ms, 0.5, 0.3, 1.5, 7.0\n"
        "g = NeuronGroup(2 + int(ratio/ratio), 'dv/dt = (ratio + compared - v)/tau : 1',\n"
        "                threshold='v > 1', reset='v = 0', refractory=pause, method='euler')\n"
        "if exp(compared) < 1e9:\n    g.v = start\n"
        "run(1*ms)\n"
    )
    template = Template.of(model := from_script(tmp_path / "uses.py"), 0)
    assert set(template.places(parameters(model))) == {"tau", "pause", "duration"}
    assert [name for name in parameters(model) if not template.is_used(name)] == ["idle"]


def test_the_duration_of_a_script_is_that_of_its_last_run(tmp_path):
    """The two runs are equally long, and only the second must follow."""
    (tmp_path / "phases.py").write_text(
        "from brian2 import *\n"
        "cells = NeuronGroup(1, 'dv/dt = (I - v)/(5*ms) : 1\\nI : 1', threshold='v > 1', "
        "reset='v = 0', method='exact')\n"
        "trace = StateMonitor(cells, 'v', record=0)\n"
        "run(10*ms)\ncells.I = 2\nrun(10*ms)\n"
    )
    model = from_script(tmp_path / "phases.py")
    folder = export(model, tmp_path / "program")
    assert shell("make -j2", folder).returncode == 0
    run("duration=30ms", folder)
    ran, expected = load(folder), simulate(replace(model, duration=30 * ms))
    xr.testing.assert_equal(ran, expected)
    assert (ran.duration, ran.parameters) == (expected.duration, expected.parameters)
    assert (ran.duration, ran.sizes["time"]) == (pytest.approx(0.04), 400)
