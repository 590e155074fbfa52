"""The program simulates the network that was given, or says why it cannot."""

import subprocess
from dataclasses import dataclass, replace

import numpy as np
import pytest
from brian2 import Function, Network, NeuronGroup, Quantity, TimedArray, ms

from cortisync.models import (
    DivergenceError,
    Model,
    ParameterError,
    export,
    from_script,
    load,
    simulate,
)


def script(folder, text):
    (path := folder / "cells.py").write_text(f"from brian2 import *\n{text}\n")
    return from_script(path)


@pytest.mark.parametrize("method", ["rk4", "exponential_euler"])
def test_arithmetic_on_integers_has_its_usual_value(tmp_path, method):
    cell = np.arange(100)
    drives = {
        "1/K**2": 1 / 49**2,
        "1/(1 + int(1 < 2))": 0.5,
        "K**m": 1 / 49,
        "i // K + 0.0*i/K + int(i > 200)/K": cell // 49,
        "(i + 1) // 49 + (i + 5) // 7": (cell + 1) // 49 + (cell + 5) // 7,
        "clip(i, 0, 2.5)": np.clip(cell, 0, 2.5),
        "int(i/10 < 0.7)": cell < 7,
    }
    equations = "\n".join(f"dv{n}/dt = ({x} - v{n})/ms : 1" for n, x in enumerate(drives))
    model = script(
        tmp_path,
        f"K, m = 49, -1\ncells = NeuronGroup(100, {equations!r}, method={method!r})\nrun(40*ms)",
    )
    recording = simulate(replace(model, record_final=tuple(f"v{n}" for n in range(len(drives)))))
    for n, expected in enumerate(drives.values()):
        np.testing.assert_allclose(recording[f"final_v{n}"], expected * 1.0, 1e-12, 1e-15)


def test_a_gate_in_single_precision_passes_through_zero(tmp_path):
    model = script(
        tmp_path,
        "prefs.core.default_float_dtype = np.float32\n"
        "cells = NeuronGroup(1, 'dn/dt = ((1 - n)/exprel(u) - n)/ms : 1\\nu : 1', method='rk4')\n"
        "run(10*ms)",
    )
    assert simulate(replace(model, record_final=("n",))).final_n.item() == pytest.approx(0.5)


@pytest.mark.parametrize(("start", "reset"), [("-inf*ms", "t"), ("0*ms", "inf*ms")])
def test_a_time_of_never_is_no_divergence(tmp_path, start, reset):
    text = f"""
cells = NeuronGroup(1, "dv/dt = 100*Hz : 1\\nlast : second", threshold="v > 0.995",
                    reset="v = 0; last = {reset}", method="euler")
cells.last = {start}
trace = StateMonitor(cells, "last", record=True)
run(35*ms)"""
    assert simulate(script(tmp_path, text)).sizes["spike"] == 3


def test_a_variable_that_grows_to_infinity_still_diverges(tmp_path):
    text = "cells = NeuronGroup(1, 'x : 1')\ncells.x = 2\ncells.run_regularly('x *= x')\nrun(5*ms)"
    with pytest.raises(DivergenceError, match=r"x\[0\] had reached infinity"):
        simulate(script(tmp_path, text))


@dataclass(frozen=True)
class Calling(Model):
    code: str = "static double f(double x) { static const double two = 2; return two; }"
    duration: Quantity = 1 * ms

    def assemble(self, rng):
        f = Function(None, arg_units=[1], return_unit=1, stateless=False)
        f.implementations.add_implementation("cpp", self.code, name="f")
        cells = NeuronGroup(1, "v : 1", namespace={"f": f})
        cells.run_regularly("v = f(v)")
        return Network(cells)


@pytest.mark.parametrize(
    "code",
    [
        "double f(double x) { static double sum; return sum += 1; }",
        "double sum = 0;\ndouble f(double x) { return sum += 1; }",
    ],
)
def test_a_state_that_is_hidden_in_cpp_is_not_kept(code):
    assert simulate(Calling(code=code, record_final=("v",))).final_v.item() == 10
    with pytest.raises(ParameterError, match="keeps values of its own"):
        simulate(Calling(code=code, keep_state=True))


def test_a_static_constant_is_no_state():
    assert "end_state" in simulate(Calling(keep_state=True)).variables


def test_a_file_that_the_cpp_writes_is_kept_or_refused(tmp_path):
    code = 'double f(double x) {{ std::ofstream("{}") << 7; return x; }}'
    with pytest.raises(ParameterError, match=r"writes log\.txt"):
        simulate(Calling(code=code.format("log.txt")))
    for _ in range(2):  # The second run is not taken from the cache.
        simulate(Calling(code=code.format((log := tmp_path / "log.txt").as_posix())))
        assert log.read_text() == "7"
        log.unlink()


@dataclass(frozen=True)
class Stimulated(Model):
    steps_given: int = 100
    duration: Quantity = 10 * ms

    def assemble(self, rng):
        ramp = TimedArray(np.arange(self.steps_given), dt=self.dt)
        return Network(NeuronGroup(1, "x = ramp(t) : 1", namespace={"ramp": ramp}))


def test_a_continued_run_needs_a_stimulus_that_lasts():
    model = Stimulated(record=("x",))
    first = simulate(replace(model, keep_state=True))
    with pytest.raises(ParameterError, match=r"ramp ends at 0\.01"):
        simulate(replace(model, start_from=first))
    assert simulate(replace(model, start_from=first, steps_given=200)).x[-1] == 199
    # A short one holds its last value in a whole run too.
    assert simulate(replace(model, start_from=first, steps_given=5)).x[-1] == 4


@pytest.mark.slow
def test_a_refused_start_leaves_the_results_and_comments_stay_text(tmp_path):
    text = (
        "v0 = 0.5  # g*m*h\ncells = NeuronGroup(1, 'dv/dt = -v/ms : 1')\ncells.v = 'v0'\nrun(1*ms)"
    )
    folder = export(script(tmp_path, text), tmp_path / "cpp")
    assert r"g\*m\*h" in (folder / "README.md").read_text()
    subprocess.run("make -s && ./main --keep_state", shell=True, cwd=folder, check=True)
    refused = subprocess.run(["./main", "--start_from", "results", "v0=0.9"], cwd=folder)
    assert (refused.returncode, load(folder).duration) == (2, pytest.approx(0.001))
