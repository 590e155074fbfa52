"""`simulate`: generate a model's C++, then compile and run whatever the cache does not hold."""

import shutil
import signal
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial
from itertools import chain
from pathlib import Path

import numpy as np
import xarray as xr

from ..codegen import Project, generate, run_in_numpy, write_files
from ..definition import Model, check_seed, model_name
from ..errors import DivergenceError, ParameterError, SimulationError
from ..progress import announce, observed
from ..recordings import make_recording, versions
from . import cache
from .compiler import INSTALL_ADVICE, compiler_identity, find_compiler, make, run_program

_STATUS_DIVERGED = 3  # As in codegen/templates/watch.h.


def simulate(model: Model, seed: int = 0) -> xr.Dataset:
    """Run `model` as compiled C++ and return its recording.

    The result depends on the model and the seed alone. It is cached, and the caller's Brian2
    device, clock, preferences and random state stay as they were.

    Raises `DivergenceError` if a variable became NaN or left its bounds, and `SimulationError`
    if the run failed in another way. Without a C++ compiler it warns and runs in NumPy.
    """
    seed = check_seed(seed)
    compiler = find_compiler()
    with explaining_errors(model):
        if compiler is None:
            return observed(model, _simulate_in_numpy(model, seed))
        project = generate(model, seed)
        # The generated files hold all that the model, its code and the seed have to say.
        build_key = _key(project.sources, compiler_identity(*compiler), versions())
        run = partial(_run, project, compiler, build_key)
        with cache.entry("result", _key(project.inputs, build_key), run) as folder:
            arrays = {name: np.load(folder / f"{name}.npy") for name in project.outputs}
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


def _key(files: Mapping[str, str | bytes], *context: str) -> str:
    return cache.fingerprint(chain(context, *sorted(files.items())))


def _compile(project: Project, compiler: list[str], folder: Path) -> None:
    announce("compiling")
    write_files(project.sources, folder / "work")
    make(compiler, folder / "work")
    (folder / "work" / "main").rename(folder / "main")
    shutil.rmtree(folder / "work")


def _run(project: Project, compiler: list[str], build_key: str, folder: Path) -> None:
    work = folder / "work"
    write_files(project.inputs, work)
    # With its own copy of the binary, a run need not hold the build's lock.
    with cache.entry("build", build_key, partial(_compile, project, compiler)) as build:
        try:
            (work / "main").hardlink_to(build / "main")
        except OSError:
            shutil.copyfile(build / "main", work / "main")
    (work / "main").chmod(0o755)

    announce("simulating")
    command = ["./main", "--results_dir", "../"]
    status, output = run_program(command, work, partial(announce, "simulating"))
    if status == _STATUS_DIVERGED:
        raise DivergenceError(output.splitlines()[-1])
    if status < 0:
        raise SimulationError(f"The simulation was stopped: {signal.strsignal(-status)}. {output}")
    if status or not (folder / "complete.txt").exists():
        raise SimulationError(f"The simulation ended early, with status {status}. {output}")
    shutil.rmtree(work)


def _simulate_in_numpy(model: Model, seed: int) -> xr.Dataset:
    warnings.warn(
        "No C++ compiler or no make was found, so this runs on Brian2's NumPy target, which is "
        f"much slower and draws other random numbers. {INSTALL_ADVICE}",
        stacklevel=3,
    )
    announce("simulating")
    return make_recording(*run_in_numpy(model, seed)).assign_attrs(backend="numpy")
