"""Exported Brian2 scripts against `simulate`, each run where cortisync cannot be imported."""

import os
import subprocess
import sys
from dataclasses import dataclass, replace
from typing import ClassVar

import brian2
import numpy as np
import pytest
from brian2 import Network, NeuronGroup, Quantity, Synapses, ms, mV, nS
from brian2.devices.device import RuntimeDevice
from hypothesis import given, settings
from hypothesis import strategies as st

from cortisync.models import (
    Model,
    ParameterError,
    chapman2002,
    export,
    from_script,
    li2005,
    parameter,
    simulate,
    wells2006,
    wilson1991,
)
from cortisync.models.engine.codegen import isolated
from cortisync.models.engine.codegen.python_code import PythonCode
from tests.miniatures import SMALL_LATTICE
from tests.models.engine.zoo import FEATURES, Zoo

RUNNER = """
import runpy, sys
sys.modules["cortisync"] = None
import brian2, numpy as np
brian2.prefs.codegen.target = "numpy"
found = {}
for each in runpy.run_path(sys.argv[1], run_name="__main__")["net"].sorted_objects:
    for name in getattr(each, "record_variables", ()):
        found[f"{each.name}.{name}"] = np.asarray(getattr(each, name)).T
np.savez(sys.argv[1] + ".monitors.npz", **found)
"""


def monitors_of(script):
    """What the script's monitors hold, by "monitor.variable"."""
    environment = os.environ | {"MPLBACKEND": "agg"}
    command = [sys.executable, "-c", RUNNER, str(script)]
    done = subprocess.run(
        command, env=environment, capture_output=True, text=True, cwd=script.parent
    )
    assert done.returncode == 0, done.stderr
    assert "resolution_conflict" not in done.stderr
    return dict(np.load(f"{script}.monitors.npz"))


def assert_same_spikes(found, recording, period=np.inf):
    times = np.concatenate([found[name] for name in found if name.endswith("_spikes.t")])
    assert times.size > 20
    np.testing.assert_allclose(
        np.sort((times + 1e-12) % period), np.sort(recording.spike_time), atol=1e-9
    )


@dataclass(frozen=True)
class Pair(Model):
    tau: Quantity = parameter(10 * ms, 'Says """\nraise SystemExit(3)\r\\')
    lag: Quantity = 2 * ms
    start: Quantity = 3 * mV
    rest: Quantity = 20 * mV
    w: Quantity = 4 * mV
    size: int = 2
    duration: Quantity = 40 * ms
    record: tuple = ("spikes", "v")

    def assemble(self, rng):
        cells = NeuronGroup(
            self.size,
            'dv/dt = (rest*(1 + i) - v)/tau : volt  # """ \\',
            threshold="v > 15*mV",
            reset="v = 0*mV",
            name="cells",
        )
        cells.v = self.start
        cells.v[0] = self.rest / 2
        jumps = Synapses(cells, cells, on_pre="v += w", delay=self.lag, name="lambda")
        jumps.connect("i != j")
        other = NeuronGroup(1, "w : 1", name="np")
        return Network(cells, jumps, other)

    populations = ("cells",)


def test_only_what_takes_full_effect_is_offered_as_a_parameter(tmp_path):
    text = export(Pair(), tmp_path / "pair.py").read_text()
    free, tied = text.split("# --- ")[1:3]
    names = [line.split()[0] for line in free.splitlines()[1:] if line]
    assert names == ["tau", "lag", "start", "w_", "duration"]
    assert "\nrest = 20 * mV" in tied
    assert "#   size = 2" in tied
    assert not (tmp_path / "pair.npz").exists()


@pytest.mark.slow
def test_an_edit_is_the_same_as_setting_the_parameter(tmp_path):
    script = export(Pair(), tmp_path / "pair.py")
    text = script.read_text()
    for old, new in [("10 * ms", "7 * ms"), ("2 * ms", "5 * ms"), ("3 * mV", "1 * mV")]:
        text = text.replace(f" = {old}", f" = {new}")
    script.write_text(text.replace("= 4 * mV", "= 2 * mV").replace("= 40 * ms", "= 50 * ms"))
    edited = Pair(tau=7 * ms, lag=5 * ms, start=1 * mV, w=2 * mV, duration=50 * ms)
    np.testing.assert_allclose(monitors_of(script)["cells_v_trace.v"], simulate(edited).v)


@given(
    st.floats(allow_nan=False) | st.integers(-999, 999).map(lambda n: n / 10),
    st.sampled_from(["1", "ms", "mV", "nS", "uF/cm**2", "mV/ms**0.5", "metre/second", "mmolar"]),
    st.text(),
)
@settings(max_examples=60, derandomize=True)
def test_numbers_and_text_come_back_as_they_were(number, unit, text):
    names = vars(brian2) | {"np": np}
    value = number * eval(unit, names)
    back = eval(PythonCode().of([value, text, f"a\n{text}"], "value"), names)
    assert back == [value, text, f"a\n{text}"]


@pytest.mark.parametrize(
    "unit",
    [
        "volt/second**0.5",
        "siemens/metre**2",
        "mmolar",
        "ohm",
        "hertz",
        "coulomb",
        "kelvin",
        "volt*siemens**2/mole",
        "watt",
        "1/volt",
        "metre**3",
        "boolean",
        "integer",
    ],
)
def test_an_equations_object_is_read_back_with_its_units(unit):
    given = brian2.Equations(f"x : {unit} (constant)")
    back = brian2.Equations(eval(PythonCode().of(given, "equations")))["x"]
    assert (back.dim, back.var_type, back.flags) == (
        given["x"].dim,
        given["x"].var_type,
        ["constant"],
    )


def test_no_file_of_the_users_is_replaced(tmp_path):
    model, script = Pair(size=20, record=("v",), record_cells=range(1, 15)), tmp_path / "pair.py"
    export(Pair(), script)
    export(model, script)
    for file in (tmp_path / "pair.npz", script):
        written = file.read_bytes()
        file.write_bytes(written + b"# mine")
        with pytest.raises(ParameterError, match=f"would overwrite {file.name}"):
            export(model, script)
        assert file.read_bytes().endswith(b"# mine")
        file.write_bytes(written)


@dataclass(frozen=True)
class Inserting(Pair):
    def assemble(self, rng):
        brian2.get_device().insert_code("main", "int unused = 0;")
        return super().assemble(rng)


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        (Inserting(), "insert_code"),
        (Pair(keep_state=True), "keep_state"),
        (Zoo(features=["compartments"]), "cable_morphology is a Soma"),
    ],
)
def test_what_cannot_be_written_is_refused_by_name(tmp_path, model, cause):
    with pytest.raises(ParameterError, match=f"cannot be written as a Brian2 script.*{cause}"):
        export(model, tmp_path / "refused.py")
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
def test_the_same_spikes_without_noise(tmp_path):
    model = wells2006.Chain(kind="bandpass", columns=2, duration=300 * ms)
    assert_same_spikes(monitors_of(export(model, tmp_path / "model.py")), simulate(model))


@pytest.mark.slow
@pytest.mark.parametrize("kind", [chapman2002.AveragingLattice, chapman2002.PhysiologicalLattice])
def test_delayed_coupling_gives_the_same_traces(tmp_path, kind):
    model = kind(**SMALL_LATTICE, noise=0, signal=np.random.default_rng(0).random((50, 2)))
    found, [name] = monitors_of(export(model, tmp_path / "lattice.py")), model.record
    np.testing.assert_allclose(
        found[f"cells_{name}_trace.{name}"], simulate(model)[name], atol=1e-10
    )


@pytest.mark.slow
def test_the_features_of_brian2_come_through(tmp_path):
    left_out = ("compartments", "timed_arrays_and_functions")
    model = Zoo(features=[name for name in FEATURES if name not in left_out], record=("v",))
    found = monitors_of(export(model, tmp_path / "zoo.py"))
    with isolated(RuntimeDevice(), 0):
        brian2.prefs.codegen.target = "numpy"
        network = model.build()
        network.run(model.duration, namespace={})
        assert len(found) > 25
        for key, values in found.items():
            monitor, name = key.split(".")
            np.testing.assert_array_equal(
                values, np.asarray(getattr(network[monitor], name)).T, key
            )


@dataclass(frozen=True)
class Extended(wilson1991.Sheet):
    """Depression, gap junctions, adaptation, NMDA and random wiring, on a steady input."""

    U: float = 0.1
    g_gap: Quantity = 0.2 * nS
    tau_nmda: Quantity = 80 * ms

    equations = (
        wilson1991.Sheet.equations.replace("+ I_cl)", "+ I_cl + I_new)")
        + """
        I_new = g_ahp*(EK - v) + (a_n - b_n)*(Ee - v)/(1 + exp(-v/(16*mV))/3.57) : amp
        dg_ahp/dt = -g_ahp/(80*ms) : siemens
        da_n/dt = -a_n/tau_nmda : siemens
        db_n/dt = -b_n/tau_open : siemens
        """
    )
    feedback_equations = (
        wilson1991.Sheet.interneuron_equations.replace("(I_ext", "(I_gap + I_ext") + "I_gap : amp"
    )
    own_reset: ClassVar = {"cells": "g_ahp += 0.3*nS"}

    def pathways(self):
        usual = super().pathways()
        depressing = replace(
            usual["horizontal"],
            equations="w : siemens (constant)\ndD/dt = -D/(200*ms) : 1 (event-driven)",
            transmission="a_h_post += w*(1 - D)/peak; b_h_post += w*(1 - D)/peak; D += U*(1 - D)",
            rule=lambda pre, post, rng: rng.random(len(pre)) < 0.5,
        )
        return usual | {"horizontal": depressing, "nmda": replace(usual["horizontal"], channel="n")}

    def make_stimulus(self, each_trial):
        count = len(self.fibre_positions())
        regular = "(t_in_timesteps + 7*i) % 23 == 0"
        return NeuronGroup(count, "", threshold=regular, reset="", name="fibres")

    def assemble(self, rng):
        network = super().assemble(rng)
        current = "I_gap_post = g_gap*(v_pre - v_post) : amp (summed)"
        gaps = Synapses(network["feedback"], network["feedback"], current, name="gaps")
        gaps.connect("i != j and abs(x_pre - x_post) + abs(y_pre - y_post) < 0.5*mm")
        network.add(gaps)
        return network


@pytest.mark.slow
def test_an_extended_sheet_gives_the_same_spikes(tmp_path):
    model = Extended(columns=8, rows=6, bar="none", trials=2, trial_duration=40 * ms)
    found = monitors_of(export(model, tmp_path / "sheet.py"))
    assert_same_spikes(found, simulate(model), float(model.period))


def test_pulses_are_written_as_brians_own_poisson(tmp_path):
    text = export(li2005.Columns(), tmp_path / "columns.py").read_text()
    assert "w*poisson(mean_pulses)" in text
    assert "\nset_device" not in text


SCRIPT = """
from brian2 import *
tau = 10*ms  # Leak
gain = 2.0
cells = NeuronGroup(12, "dv/dt = (gain*wave(t) - v)/tau : 1", threshold="v > 1", reset="v = 0")
wave = TimedArray(1 + np.arange(20)/20, dt=5*ms)
for k in range(3):
    cells.v["i % 3 == k"] = "k/4"
spikes = SpikeMonitor(cells, name="cells_spikes")
trace = StateMonitor(cells, "v", record=0)
run(20*ms)
gain = 3.0
trace.active = False
defaultclock.dt = 0.05*ms
run(20*ms)
"""


@pytest.mark.slow
def test_a_script_with_several_runs_keeps_its_names_and_its_file(tmp_path):
    (own := tmp_path / "own.py").write_text(SCRIPT)
    model = replace(from_script(own), tau=8 * ms)
    with pytest.raises(ParameterError, match="would overwrite own"):
        export(model, own)
    script = export(model, tmp_path / "again.py")
    assert "\ncells = NeuronGroup(" in script.read_text()
    assert_same_spikes(monitors_of(script), simulate(model))
