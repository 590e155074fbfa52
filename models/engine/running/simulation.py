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

from ..codegen import Project, check_threads, generate, run_in_numpy, write_files
from ..definition import Model, check_seed, model_name
from ..errors import DivergenceError, ParameterError, SimulationError
from ..progress import announce, observed
from ..recordings import make_recording
from ..system import what_stopped
from . import cache
from .binaries import build_key, fetch_binary, key_of
from .compilation import PROGRAM, warn_if_threads_are_unused
from .compiler import INSTALL_ADVICE, find_compiler
from .programs import run_program

_STATUS_BAD_INPUT, _STATUS_DIVERGED = 2, 3  # As in codegen/templates/.


def simulate(model: Model, seed: int = 0, threads: int = 1) -> xr.Dataset:
    """Run `model` as compiled C++ and return its recording.

    The result depends on the model and the seed alone. It is cached, and the caller's Brian2
    device, clock, preferences and random state stay as they were.

    Several `threads` share the update of each large group. That changes nothing, except noise
    that such an update draws; the recording then has the attribute `threads`.

    Raises `DivergenceError` if a variable became NaN or left its bounds, and `SimulationError`
    if the run failed in another way. Without a C++ compiler it warns and runs in NumPy.
    """
    seed, threads = check_seed(seed), check_threads(threads)
    with explaining_errors(model):
        if find_compiler() is None:
            return observed(model, _simulate_in_numpy(model, seed))
        return run_project(model, generate(model, seed, threads))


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


def _simulate_in_numpy(model: Model, seed: int) -> xr.Dataset:
    warnings.warn(
        "No C++ compiler was found, so this runs on Brian2's NumPy target, which is "
        f"much slower and draws other random numbers. {INSTALL_ADVICE}",
        stacklevel=3,
    )
    announce("simulating")
    return make_recording(*run_in_numpy(model, seed)).assign_attrs(backend="numpy")
