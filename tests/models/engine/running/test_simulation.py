import random
import shutil
import sys
from dataclasses import dataclass

import brian2
import numpy as np
import pytest
import xarray as xr
from brian2 import Network, NeuronGroup, Quantity, StateMonitor, TimedArray, ms

from cortisync.models import DivergenceError, Model, ParameterError, SimulationError, simulate
from cortisync.models.engine.codegen import generate
from cortisync.models.engine.running import cache
from cortisync.models.wells2006 import Chain
from tests.commands import ROOT, succeed, write_program
from tests.toy import RUNAWAY, InTrials, Leaky

NOISY = Leaky(noise=5, record=("spikes", "v"), record_final="jitter")


def test_values_sizes_and_seeds_share_one_binary(empty_cache, work):
    simulate(Leaky())
    simulate(Leaky(size=40, tau=3 * ms, drive=1.5, noise=1, duration=20 * ms, dt=0.05 * ms), seed=7)
    assert work == ["compiling", "simulating", "simulating"]
    simulate(Leaky())
    assert len(work) == 3


def test_the_seed_fixes_wiring_and_noise(empty_cache):
    first, other = simulate(NOISY, seed=1), simulate(NOISY, seed=2)
    for result in empty_cache.glob("result-*/"):
        shutil.rmtree(result)
    xr.testing.assert_identical(simulate(NOISY, seed=1), first)
    assert not first.v.equals(other.v)
    assert not first.final_jitter.equals(other.final_jitter)


@pytest.mark.parametrize("seed", [-1, 2**32, 0.5, None, True])
def test_a_bad_seed_is_refused(seed):
    with pytest.raises(ParameterError, match="seed must be a whole number"):
        simulate(Leaky(), seed)


def test_editing_a_class_or_what_it_reads_changes_the_result():
    def make(extra):
        @dataclass(frozen=True)
        class Edited(Leaky):
            equations = Leaky.equations.replace("drive +", f"drive + {extra} +")

        return Edited()

    counts = [simulate(make(extra)).sizes["spike"] for extra in (0, 1, 0)]
    assert counts[0] == counts[2] == 21 < counts[1]


@pytest.mark.slow
def test_another_compiler_builds_anew(empty_cache, work, tmp_path, monkeypatch):
    simulate(Leaky())
    monkeypatch.setenv("CXX", str(write_program(tmp_path / "my 'c++'", 'exec c++ "$@"')))
    simulate(Leaky())
    assert work.count("compiling") == 2


@pytest.mark.slow
def test_the_code_does_not_depend_on_the_process():
    program = (
        "from cortisync.models.engine import codegen; "
        "from cortisync.models.engine.running import cache; "
        "from cortisync.reproduce.harness.judging import papers; "
        "made = [codegen.generate(c(), 0) for p in papers() for c in p.models]; "
        "print([cache.fingerprint(v for _, v in sorted((m.sources | m.inputs).items())) "
        "for m in made])"
    )
    keys = {succeed([sys.executable, "-c", program], ROOT, PYTHONHASHSEED=n) for n in (1, 2)}
    assert len(keys) == 1


def test_unnamed_objects_give_the_same_code_every_time():
    @dataclass(frozen=True)
    class Unnamed(Leaky):
        def assemble(self, rng):
            wave = TimedArray(rng.random(5), dt=10 * ms)
            group = NeuronGroup(
                2, "dv/dt = wave(t)/ms : 1", method="euler", namespace={"wave": wave}
            )
            group[:1].v = "rand()"
            return brian2.Network(group)

    first = generate(Unnamed(), 0)
    alive = Unnamed().build()
    assert generate(Unnamed(), 1).sources == first.sources
    assert alive.objects


@pytest.mark.slow
def test_the_callers_brian2_is_untouched_and_has_no_say(runtime, monkeypatch):
    expected = simulate(NOISY)
    monkeypatch.setitem(brian2.prefs.prefs, "core.default_float_dtype", np.float32)
    monkeypatch.setitem(brian2.prefs.prefs, "devices.cpp_standalone.openmp_threads", 2)
    group = NeuronGroup(1, "dv/dt = 1/second : 1", method="euler")
    before = brian2.get_device(), dict(brian2.prefs), random.getstate(), np.random.get_state()[1:3]

    first = simulate(NOISY)
    simulate(Chain(columns=1))
    with pytest.raises(DivergenceError):
        simulate(Leaky(**RUNAWAY))
    xr.testing.assert_identical(first, expected)
    xr.testing.assert_identical(simulate(NOISY), expected)

    after = brian2.get_device(), dict(brian2.prefs), random.getstate(), np.random.get_state()[1:3]
    np.testing.assert_equal(after, before)
    assert brian2.defaultclock.dt == 0.1 * ms
    brian2.run(10 * ms)  # Brian2's magic finds the caller's group, and nothing of ours.
    assert group.v[0] == pytest.approx(0.01, rel=1e-4)


def test_a_diverged_run_raises_and_stores_no_result(empty_cache, work):
    for _ in range(2):
        with pytest.raises(DivergenceError, match=r"Leaky diverged: cells\.v\[0\] had reached"):
            simulate(Leaky(**RUNAWAY))
    assert work == ["compiling", "simulating", "simulating"]
    assert [entry.kind for entry in cache.entries(empty_cache)] == ["build"]
    assert not list(empty_cache.glob("*.partial"))


def test_bounds_catch_a_finite_runaway():
    @dataclass(frozen=True)
    class Bounded(Leaky):
        def bounds(self):
            return {"cells.v": (-1, 2)}

    assert simulate(Bounded(drive=-0.5)).sizes["spike"] == 0
    with pytest.raises(DivergenceError, match=r"had reached -1\.8"):
        simulate(Bounded(drive=-2))


@dataclass(frozen=True)
class Surge(Model):
    """v is `height` in steps 5 to 9, long before the next regular check, and else 0."""

    height: float = 1.0
    divisor: float = 1.0
    duration: Quantity = 2 * ms
    record = ("root",)

    def assemble(self, rng):
        cell = NeuronGroup(1, "v : 1\nw : 1\nroot = sqrt(v) : 1", name="cell")
        cell.run_regularly("v = height*int(t_in_timesteps // 5 == 1)\nw = 1/divisor")
        cell.run_regularly("w = 0", when="end")
        return Network(cell, StateMonitor(cell, "v", record=0))

    def bounds(self):
        return {"cell.v": (-10, 10)}


@pytest.mark.slow
@pytest.mark.parametrize("compiler", ["c++", "no-such-compiler"])
@pytest.mark.filterwarnings("ignore:No C")
def test_a_passing_fault_is_no_sound_run(compiler, monkeypatch):
    monkeypatch.setenv("CXX", compiler)
    assert simulate(Surge(height=9)).root.max() == 3
    for options, message in [
        ({"height": 11}, r"cell\.v.* had reached 11"),
        ({"height": -1}, r"cell\.root.* had reached -?nan"),
        ({"divisor": 0}, r"cell\.w.* had reached inf|division by zero"),
    ]:
        with pytest.raises(SimulationError, match=message):
            simulate(Surge(**options))


def test_a_mistake_in_the_equations_is_explained():
    @dataclass(frozen=True)
    class Misspelt(Leaky):
        equations = Leaky.equations.replace("/tau", "/tua")

    with pytest.raises(SimulationError, match=r"Brian2 cannot run cells of Misspelt.*tua"):
        simulate(Misspelt())


def test_a_broken_compiler_is_explained(tmp_path, monkeypatch):
    monkeypatch.setenv("CXX", str(write_program(tmp_path / "broken", "exit 1")))
    with pytest.raises(SimulationError, match=r"compiler .* does not work\. Install one"):
        simulate(Leaky())


@pytest.mark.parametrize("model", [InTrials(record=("spikes", "v"), record_final="w"), Chain()])
def test_without_a_compiler_numpy_gives_the_same_recording(model, monkeypatch):
    expected = simulate(model)
    monkeypatch.setenv("CXX", "no-such-compiler")
    with pytest.warns(UserWarning, match="NumPy target.*pip install ziglang"):
        recording = simulate(model)
    xr.testing.assert_allclose(recording, expected)
    assert (recording.backend, expected.backend) == ("numpy", "cpp_standalone")


@pytest.mark.filterwarnings("ignore:No C")
def test_without_a_compiler_divergence_is_still_caught(monkeypatch):
    monkeypatch.setenv("CXX", "no-such-compiler")
    with pytest.raises(DivergenceError, match=r"cells\.v\[0\]"):
        simulate(Leaky(**RUNAWAY))
