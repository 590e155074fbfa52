"""`simulate`: generate a model's C++, then compile and run whatever the cache does not hold."""

import secrets
import shutil
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import numpy as np
import xarray as xr

from ..codegen import (
    Project,
    check_threads,
    generate,
    is_script,
    run_in_numpy,
    run_script,
    write_files,
)
from ..definition import NO_SEED, Model, check_seed, model_name
from ..errors import DivergenceError, NotCompilable, ParameterError, SimulationError
from ..progress import announce, observed
from ..recordings import as_trials, make_recording
from ..system import what_stopped
from . import cache
from .binaries import build_key, fetch_binary, key_of
from .compilation import PROGRAM, warn_if_threads_are_unused
from .compiler import INSTALL_ADVICE, find_compiler
from .programs import run_program

_STATUS_BAD_INPUT, _STATUS_DIVERGED = 2, 3  # As in codegen/templates/.
_NO_COMPILER = (
    "No C++ compiler was found, so this runs on Brian2's NumPy target, which is "
    f"much slower and draws other random numbers. {INSTALL_ADVICE}"
)


def simulate(model: Model, seed: int = NO_SEED, threads: int = 1) -> xr.Dataset:
    """Run `model` as compiled C++ and return its recording.

    The result depends on the model and the seed alone. It is cached, and the caller's Brian2
    device, clock, preferences and random state stay as they were. With no seed named it is 0, and
    a script keeps its own. A script that cannot be compiled runs on Brian2's runtime device.

    Several `threads` share the update of each large group. That changes nothing, except noise
    that such an update draws; the recording then has the attribute `threads`.

    Raises `DivergenceError` if a variable became NaN or left its bounds, and `SimulationError`
    if the run failed in another way. Without a C++ compiler it warns and runs in NumPy.
    """
    seed, threads = check_seed(seed), check_threads(threads)
    with explaining_errors(model):
        if find_compiler() is None:
            return _simulate_in_python(model, seed, "numpy", _NO_COMPILER)
        try:
            return run_project(model, generate(model, seed, threads))
        except NotCompilable as error:
            if not is_script(model):
                raise
            note = f"{model_name(model)} runs on Brian2's slower runtime device. {error}"
        return _simulate_in_python(model, seed, "runtime", note)


def run_project(model: Model, project: Project) -> xr.Dataset:
    """The recording that a model's project gives."""
    compiler = find_compiler()
    assert compiler is not None
    key = build_key(project, compiler)
    warn_if_threads_are_unused(project, compiler)
    # The generated files hold all that the model, its code and the seed have to say, unless a
    # user's C++ reads others.
    result = secrets.token_hex(16) if project.is_plain else key_of(project.inputs, key)
    with cache.entry("result", result, partial(_run, project, compiler, key)) as folder:
        arrays = {name: np.load(folder / f"{name}.npy") for name in project.outputs}
        if project.is_plain:
            shutil.rmtree(folder)
    recording = make_recording(project.layout, arrays).assign_attrs(backend="cpp_standalone")
    return observed(model, recording)


@contextmanager
def explaining_errors(model: Model) -> Iterator[None]:
    """Check that `model` is one, and say which model failed and why."""
    if not isinstance(model, Model):
        raise ParameterError(f"Expected a model such as wells2006.Chain(), not {model!r}.")
    try:
        yield
    except DivergenceError as error:
        raise DivergenceError(
            f"{model_name(model)} diverged: {error}. Try weaker coupling or input, or a smaller dt."
        ) from None


def _run(project: Project, compiler: list[str], key: str, folder: Path) -> None:
    work = folder / "work"
    write_files(project.inputs, work)
    fetch_binary(project, compiler, key, work / PROGRAM)

    announce("simulating")
    command = [str(work / PROGRAM), "--results_dir", "../"]
    status, output = run_program(command, work, partial(announce, "simulating"))
    if status == _STATUS_DIVERGED:
        raise DivergenceError(output.splitlines()[-1])
    if status == _STATUS_BAD_INPUT and output:
        raise ParameterError(output.splitlines()[-1])
    if "bad_alloc" in output:
        raise SimulationError(
            "The simulation ran out of memory. Record less, or shrink the network."
        )
    if cause := what_stopped(status):
        raise SimulationError(f"The simulation was stopped: {cause}. {output}")
    if status or not (folder / "complete.txt").exists():
        raise SimulationError(f"The simulation ended early, with status {status}. {output}")
    _require_no_other_files(project, folder)
    shutil.rmtree(work)


def _require_no_other_files(project: Project, folder: Path) -> None:
    """A user's C++ may have written some, and they would go with the scratch folder."""
    ours = {"complete.txt", *(f"{name}.npy" for name in project.outputs)}
    ours |= {f"work/{name}" for name in (PROGRAM, *project.inputs)}
    files = (path for path in folder.rglob("*") if path.is_file()) if project.is_plain else ()
    if others := [path.name for path in files if path.relative_to(folder).as_posix() not in ours]:
        raise ParameterError(
            f"The model's C++ writes {', '.join(sorted(others))} into the folder of the program, "
            "which simulate does not keep. Give the file an absolute path, or export the model."
        )


def _simulate_in_python(model: Model, seed: int, backend: str, note: str) -> xr.Dataset:
    warnings.warn(note, stacklevel=3)
    if model.keep_state or model.start_from:
        raise ParameterError(
            "keep_state and start_from need a C++ compiler, and a model that can be compiled."
        )
    announce("simulating")
    results = run_script(model, seed, backend) if is_script(model) else [run_in_numpy(model, seed)]
    recording = as_trials([make_recording(*each) for each in results])
    return observed(model, recording.assign_attrs(backend=backend))
