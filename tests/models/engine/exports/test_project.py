import json
import shutil
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
import xarray as xr
from brian2 import TimedArray, ms

from cortisync.models import (
    ParameterError,
    SimulationError,
    export,
    load,
    parameter_values,
    simulate,
    stimulate,
)
from cortisync.models.engine.codegen import write_files
from cortisync.models.engine.running.cache import fingerprint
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
    assert not list(project.glob("src/code_objects/*trace*"))


@pytest.mark.parametrize("name", ["README.md", "makefile", "main", "src", "results"])
def test_a_users_file_in_the_way_stops_the_export(name, tmp_path):
    (tmp_path / name).write_text("mine")
    with pytest.raises(ParameterError, match=f"would overwrite {name}"):
        export(Leaky(), tmp_path)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [(name, "mine")]


def test_an_edit_to_an_export_is_not_overwritten(project):
    (project / "src" / "main.cpp").write_text("edited")
    with pytest.raises(ParameterError, match=r"would overwrite src/main\.cpp"):
        export(NOISY, project)


def test_the_readme_says_what_the_seed_does(tmp_path):
    def readme(model):
        return (export(model, tmp_path / type(model).__name__) / "README.md").read_text()

    assert "nothing in this run is random" in readme(Chain(columns=1))
    assert "stays that of seed 0" in readme(NOISY)


def test_an_export_of_an_earlier_release_is_replaced(tmp_path):
    old = {"steps.cpp": b"old", "code_objects/cells.cpp": b"old", "README.md": b"old"}
    write_files(old | {"steps.o": b"built", "mine.o": b"mine"}, tmp_path)
    files = {name: fingerprint([content]) for name, content in old.items()}
    plan = {"format_version": 1, "layout": {"attrs": {"model": "Leaky"}}, "files": files}
    (tmp_path / "recording.json").write_text(json.dumps(plan))
    names = {path.name for path in export(Leaky(), tmp_path).glob("[!.]*")}
    data = {"cells.csv", "recording.json", "static_arrays", "values.txt"}
    assert names == {"Makefile", "README.md", "src", "mine.o", *data}


def test_a_variable_takes_a_value_for_each_cell_from_a_file(project):
    start = np.array([0.25, 0.5, 0.75])
    (project / "v.csv").write_text("\ufeffv\r\n0.25\r\n0.5\r\n0.75 # The last cell\r\n", "utf-8")
    np.save(project / "v.npy", start.astype("float32"))
    start.tofile(project / "v.bin")
    for name in ("v.csv", "v.npy", "v.bin"):
        assert shell(f"./main cells.v={name}", project).returncode == 0
        assert load(project).v[0].values.tolist() == start.tolist()
    assert parameter_values(load(project))["cells.v"] == "from the file v.bin"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("1\n", "needs 3 values for cells.v, but v.csv has 1"),
        ("1,5\n2,5\n3,5\n", "columns must be 1"),
        ("v (mV)\n1\n2\n3\n", "names the unit mV"),
        ("1\nten\n3\n", "Line 2 of v.csv has 'ten'"),
        ("1\nnan\n3\n", "not finite"),
        ("", "neither a number with a unit nor a file"),
    ],
)
def test_a_file_that_does_not_fit_is_refused_and_the_last_results_stay(project, text, message):
    (project / "v.csv").write_text(text)
    finished = shell("./main cells.v=v.csv", project)
    assert finished.returncode == 2 and message in finished.stderr
    assert "arguments" not in load(project).attrs


@pytest.mark.slow
def test_a_stimulus_takes_its_waveform_and_its_cells_from_files(tmp_path):
    light = TimedArray(np.zeros((5, 3)), 10 * ms)
    model = stimulate(Leaky(record=["v"]), "light(t, i)/tau", into="v", cells=[1], light=light)
    build_and_run(export(model, tmp_path))
    assert "light, light.values" in shell("./main --help", tmp_path).stdout
    waves = np.random.default_rng(0).random((5, 3))
    np.savetxt(tmp_path / "waves.csv", waves, delimiter=",")
    np.save(tmp_path / "waves.npy", np.asfortranarray(waves))
    np.save(tmp_path / "turned.npy", waves.T)
    np.save(tmp_path / "mask.npy", [True, False, True])
    waves.tofile(tmp_path / "waves.bin")
    expected = simulate(replace(model, light=waves, stimulus_cells=[0, 2], stimulus_start=3 * ms))
    for given in ("light=waves.csv", "light=waves.npy", "light.values=waves.bin"):
        command = f"./main {given} stimulus_chosen=mask.npy stimulus_start=3ms"
        assert shell(command, tmp_path).returncode == 0
        xr.testing.assert_equal(load(tmp_path), expected)
    assert "columns must be 3" in shell("./main light=turned.npy", tmp_path).stderr
    assert "needs 1 values for axon.w" in shell("./main axon.w=mask.npy", tmp_path).stderr
