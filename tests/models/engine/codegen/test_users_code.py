"""The plain build, for C++ and preferences of the user's."""

import shutil
import subprocess
from dataclasses import dataclass
from pathlib import Path

import brian2
import numpy as np
import pytest
from brian2 import Function, Network, NeuronGroup, Quantity, ms, prefs

from cortisync.models import Model, SimulationError, chapman2002, export, load, simulate
from cortisync.models.engine.codegen import generate
from tests.toy import Leaky

GSL_IS_BROKEN = brian2.__version__.startswith("2.9.")


def calling(code, preferences=(), **compiler_options):
    """A model whose final `y` is `own(1)`."""
    own = Function(None, arg_units=[1], return_unit=1)
    own.implementations.add_implementation("cpp", code, compiler_kwds=compiler_options)

    @dataclass(frozen=True)
    class Calling(Model):
        duration: Quantity = 0.1 * ms

        def assemble(self, rng):
            for name, values in dict(preferences).items():
                prefs[name] += values
            cells = NeuronGroup(1, "y : 1", namespace={"own": own})
            cells.y = "own(1)"
            return Network(cells)

    return Calling(record_final="y")


@pytest.mark.slow
def test_edited_headers_and_libraries_give_a_new_result(tmp_path, work):
    folder = tmp_path / "l'été $1"
    (folder / "include" / "deep").mkdir(parents=True)
    # No include guard, and not UTF-8.
    (folder / "include" / "own.h").write_bytes(b"// \xe9\ndouble own(double);")
    (folder / "own.cpp").write_text(
        '#include "deep/gain.h"\ndouble offset();\n'
        "double own(double x) { return gain * x + offset(); }"
    )

    def set_gain(gain):
        (folder / "include" / "deep" / "gain.h").write_text(f"const double gain = {gain};")

    def set_offset(offset):
        (folder / "offset.cpp").write_text(f"double offset() {{ return {offset}; }}")
        command = "c++ -fPIC -c offset.cpp && ar rcs liboffset.a offset.o"
        subprocess.run(command, shell=True, cwd=folder, check=True)

    model = calling(
        "",
        headers=['"own.h"'],
        sources=[folder / "own.cpp"],
        include_dirs=[folder / "include"],
        libraries=["offset"],
        library_dirs=[folder],
    )
    set_gain(2)
    set_offset(10)
    assert simulate(model).final_y == simulate(model).final_y == 12
    assert work.count("compiling") == 1
    set_offset(20)
    assert simulate(model).final_y == 22

    set_gain(3)
    exported = export(model, tmp_path / "exported")
    shutil.rmtree(folder / "include")
    subprocess.run("make -j2 && ./main", shell=True, cwd=exported, check=True, capture_output=True)
    assert load(exported).final_y == 23


def test_preferences_take_effect_and_stay_inside_the_run():
    preferences = {
        "codegen.cpp.define_macros": [("GAIN", "(1 + 2)")],
        "codegen.cpp.extra_compile_args_gcc": ["-DOFFSET=4 -std=c++14"],
    }
    model = calling("auto own(double x) { return GAIN * x + OFFSET; }", preferences)
    assert simulate(model).final_y == 7
    assert prefs["codegen.cpp.define_macros"] == []


def test_a_failed_compilation_is_explained_and_leaves_nothing(empty_cache):
    with pytest.raises(SimulationError, match=r"(?s)Compiling with .* failed.*nonsense"):
        simulate(calling("double own(double x) { return nonsense; }"))
    assert not list(empty_cache.iterdir())


@dataclass(frozen=True)
class Adaptive(Model):
    tau: Quantity = 2 * ms
    duration: Quantity = 1 * ms

    def assemble(self, rng):
        return Network(NeuronGroup(1, "dv/dt = (1 - v)/tau : 1", method="gsl"))


def test_gsl_takes_the_plain_build_where_brian2_can_run_it():
    if GSL_IS_BROKEN:
        with pytest.raises(SimulationError, match=r"GSL methods do not work .* Brian2 2\.9"):
            generate(Adaptive(), 0)
    else:
        project = generate(Adaptive(), 0)
        assert project.is_plain and "-lgsl" in project.sources["Makefile"]


@pytest.mark.skipif(GSL_IS_BROKEN or not Path("/usr/include/gsl").exists(), reason="No GSL")
def test_gsl_integrates():
    for tau in (2, 3):
        found = simulate(Adaptive(tau=tau * ms, record_final="v")).final_v.item()
        assert found == pytest.approx(1 - np.exp(-1 / tau), abs=1e-6)


def test_windows_gets_the_same_sources_and_not_the_plain_build(monkeypatch):
    """There Brian2 names a library of its own, which is none of the user's."""
    usual = generate(Leaky(), 0)
    monkeypatch.setattr("brian2.devices.cpp_standalone.device.sys.platform", "win32")
    assert generate(Leaky(), 0).sources == usual.sources
    assert not usual.is_plain


def test_the_lattices_own_cpp_leaves_its_results_to_the_cache():
    assert not generate(chapman2002.PhysiologicalLattice(), 0).is_plain


@pytest.mark.parametrize(
    ("directives", "is_plain"),
    [
        ("#ifdef __GNUC__\n# else\n#endif", False),
        ("#ifndef GAIN\n#define GAIN 2\n#endif", True),
        ("#if 1\n#include <cmath>\n#endif", True),
        ("#if __has_include(<gsl/gsl_math.h>)\n#endif", True),
    ],
)
def test_only_conditions_that_reach_outside_need_the_plain_build(directives, is_plain):
    model = calling(f"{directives}\ndouble own(double x) {{ return x; }}")
    assert generate(model, 0).is_plain == is_plain
