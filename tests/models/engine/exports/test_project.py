import shutil
import subprocess
import sys

import pytest
import xarray as xr
from brian2 import ms

from cortisync.models import ParameterError, SimulationError, export, load, simulate
from cortisync.models.wells2006 import Chain
from tests.commands import ROOT
from tests.miniatures import MINIATURES
from tests.toy import Leaky

NO_PYTHON = {"PATH": "/usr/bin:/bin"}
NOISY = Leaky(noise=4, record=("spikes", "v"))


def shell(command, folder):
    return subprocess.run(
        command, shell=True, cwd=folder, env=NO_PYTHON, capture_output=True, text=True
    )


def build_and_run(folder, compiler="c++"):
    finished = shell(f"make -j2 CXX={compiler} && ./main", folder)
    assert finished.returncode == 0, finished.stderr


@pytest.mark.slow
@pytest.mark.parametrize("compiler", ["g++", "clang++"])
@pytest.mark.parametrize("model", MINIATURES, ids=lambda model: type(model).__name__)
def test_a_moved_export_equals_simulate_bit_for_bit(model, compiler, tmp_path):
    if not shutil.which(compiler, path=NO_PYTHON["PATH"]):
        pytest.skip(f"{compiler} is not installed")
    folder = export(model, tmp_path / "first", seed=3).rename(tmp_path / "l'été là-bas")
    for path in (path for path in folder.rglob("*") if path.is_file()):
        for forbidden in ("-march=native", sys.prefix, str(ROOT), str(tmp_path)):
            assert forbidden.encode() not in path.read_bytes(), path
    build_and_run(folder, compiler)
    xr.testing.assert_identical(load(folder), simulate(model, seed=3))


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    folder = export(NOISY, tmp_path_factory.mktemp("built"))
    build_and_run(folder)
    return folder


@pytest.fixture
def project(built, tmp_path):
    return shutil.copytree(built, tmp_path / "copy")


def test_a_diverged_program_exits_with_3_and_gives_no_recording(project):
    finished = shell("./main cells.leak=-1000 cells.drive=-50", project)
    assert (finished.returncode, "cells.v[" in finished.stderr) == (3, True)
    with pytest.raises(SimulationError, match="holds no finished run"):
        load(project)


def test_a_full_disk_gives_no_recording(project):
    (project / "results" / "cells_v_trace.v.npy").unlink()
    (project / "results" / "cells_v_trace.v.npy").symlink_to("/dev/full")
    finished = shell("./main", project)
    assert (finished.returncode, "No space left" in finished.stderr) == (1, True)
    with pytest.raises(SimulationError, match="holds no finished run"):
        load(project)


def test_a_missing_input_stops_the_program(project):
    next((project / "static_arrays").iterdir()).write_bytes(b"")
    assert "is missing or damaged" in shell("./main", project).stderr


@pytest.mark.slow
def test_exporting_again_keeps_other_files_and_never_loads_old_results(project):
    (project / "my notes.cpp").write_text("mine")
    other = Leaky(size=4, duration=200 * ms)
    export(other, project)
    with pytest.raises(SimulationError, match="from an earlier export"):
        load(project)
    build_and_run(project)
    xr.testing.assert_identical(load(project), simulate(other))
    assert (project / "my notes.cpp").read_text() == "mine"
    assert not list(project.glob("code_objects/*trace*"))


@pytest.mark.parametrize("name", ["README.md", "makefile", "main", "main.cpp", "results"])
def test_a_users_file_in_the_way_stops_the_export(name, tmp_path):
    (tmp_path / name).write_text("mine")
    with pytest.raises(ParameterError, match=f"would overwrite {name}"):
        export(Leaky(), tmp_path)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "mine")]


def test_an_edit_to_an_export_is_not_overwritten(project):
    (project / "main.cpp").write_text("edited")
    with pytest.raises(ParameterError, match=r"would overwrite main\.cpp"):
        export(NOISY, project)


def test_the_readme_says_what_the_seed_does(tmp_path):
    def readme(model):
        return (export(model, tmp_path / type(model).__name__) / "README.md").read_text()

    assert "nothing in this run is random" in readme(Chain(columns=1))
    assert "stays that of seed 0" in readme(NOISY)
