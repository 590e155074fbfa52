"""The package itself, in Python for Windows under Wine.

No compiler for Windows works there, so a stand-in hands over a program that was built on Linux from
the same sources.
"""

import json
import socket
import sys
from functools import cache

import xarray as xr
from packaging.requirements import Requirement

from cortisync.models import load, simulate
from cortisync.models.engine.codegen import generate, write_files
from tests.commands import ROOT
from tests.platforms.tools import (
    FOLDER,
    PROJECT,
    copy_project,
    from_conda_forge,
    in_wine,
    run,
    tool,
)
from tests.toy import Leaky

# pip judges markers by this system, so it must be told what only Windows needs.
FOR_WINDOWS = ["colorama", "tzdata", "py-cpuinfo", "pytest", "hypothesis"]
STAND_IN = """
import pathlib, shutil, sys
built = pathlib.Path(__file__).with_name("built")
if "-c" in sys.argv:
    for source in built.rglob("*.cpp"):
        assert source.read_bytes() == source.relative_to(built).read_bytes(), source
elif "-o" in sys.argv:
    shutil.copy(built / "main.exe", sys.argv[sys.argv.index("-o") + 1])
"""


def on_windows(path):
    return "Z:" + str(path).replace("/", "\\")


@cache
def windows_python():
    """Python 3.11, since later ones call functions that Wine 8 lacks."""
    folder = from_conda_forge("windows", "--platform", "win-64", "python=3.11")
    packages = folder / "Lib" / "site-packages"
    install = [sys.executable, "-m", "pip", "install", "--no-compile", "--target", packages]
    if not (packages / "brian2").exists():
        needs = [each for each in PROJECT["dependencies"] if Requirement(each).name != "ziglang"]
        wheels = ["--platform", "win_amd64", "--python-version", "3.11", "--only-binary", ":all:"]
        run(*install, *wheels, *needs, *FOR_WINDOWS)
    copy_project(source := FOLDER / "source")
    run(*install, "--no-deps", "--upgrade", source)
    # Brian2's probe of the processor never ends under Wine, so it gets an answer.
    in_wine("cmd", "/c", "exit")
    for home in (FOLDER / "wine" / "drive_c" / "users").iterdir():
        write_files({".brian/cpu_flags.txt": json.dumps({socket.gethostname(): ["sse2"]})}, home)
    return folder


def python(*arguments, cwd, **variables):
    folder = windows_python()
    libraries = on_windows(folder / "Library" / "bin")
    return in_wine(folder / "python.exe", *arguments, cwd=cwd, WINEPATH=libraries, **variables)


def test_processes_end_with_their_group():
    python("-m", "pytest", "-p", "no:cacheprovider", "tests/models/engine/test_system.py", cwd=ROOT)


def test_a_run_a_sweep_and_an_export(tmp_path):
    model = Leaky(noise=2, record=("spikes", "v"))
    sources = generate(model, 0).sources
    write_files(sources, tmp_path / "built" / "src")
    write_files({"Makefile": sources["Makefile"]}, tmp_path / "built")
    compiler = tool("x86_64-w64-mingw32-g++", "Debian's g++-mingw-w64-x86-64-win32")
    run("make", "-j2", f"CXX={compiler}", "OS=Windows_NT", cwd=tmp_path / "built")
    write_files({"cxx.py": STAND_IN}, tmp_path)

    toy = [on_windows(ROOT / "tests" / "toy.py") + ":Leaky", "--set", "noise=2", "record=spikes,v"]
    for command, *options in (
        ["run", "--out", "run.nc", "--plot", "run.png"],
        ["sweep", "--vary", "drive=2,3", "--jobs", "2", "--out", "sweep.nc"],
        ["export", "--out", "exported"],
    ):
        output = python(
            *["-m", "cortisync.reproduce.cli", command, *toy, *options],
            cwd=tmp_path,
            CXX=" ".join(map(on_windows, (windows_python() / "python.exe", tmp_path / "cxx.py"))),
            CORTISYNC_CACHE=on_windows(tmp_path / "cache"),
            CORTISYNC_TRACEBACK="1",
        )
        assert "NumPy target" not in output
    xr.testing.assert_equal(load(tmp_path / "run.nc"), simulate(model))
    assert load(tmp_path / "sweep.nc").sizes["drive"] == 2
    run("make", "-j2", cwd=tmp_path / "exported")
    run("./main", cwd=tmp_path / "exported")
    xr.testing.assert_equal(load(tmp_path / "exported"), simulate(model))
