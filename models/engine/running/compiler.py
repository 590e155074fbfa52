"""Find a C++ compiler that works, and learn what it can do."""

import os
import platform
import shlex
import shutil
import tempfile
from collections.abc import Iterator
from functools import cache
from importlib.util import find_spec
from itertools import chain
from pathlib import Path

from .. import system
from ..codegen import write_files
from ..errors import SimulationError
from .programs import Finished, run_program

INSTALL_ADVICE = (
    "Install one with `python -m pip install ziglang`, or name another in the variable CXX."
)


def find_compiler() -> list[str] | None:
    """The command in CXX, else the first of the usual compilers and ziglang's that works."""
    if chosen := os.environ.get("CXX", "").strip():
        return _located([chosen]) or _located(system.split_command(chosen))
    return next((each for each in _installed() if not _version(*each).status), None)


@cache
def compiler_identity(*compiler: str) -> str:
    """What tells this compiler and processor from others, since a binary is tuned to both."""
    version = _version(*compiler)
    if version.status:
        raise SimulationError(
            f"The C++ compiler {shlex.join(compiler)} does not work. {INSTALL_ADVICE}\n"
            + version.output
        )
    return "\n".join([*compiler, version.output, platform.platform(), system.processor()])


def is_gcc(compiler: list[str]) -> bool:
    return "Free Software Foundation" in _version(*compiler).output


def is_zig(compiler: list[str]) -> bool:
    return any(Path(word).stem in ("zig", "ziglang", "python-zig") for word in compiler)


@cache
def can_build(source: str, *command: str) -> bool:
    """Whether a compiler with some flags makes a program of `source`."""
    with tempfile.TemporaryDirectory() as folder:
        write_files({"trial.cpp": source}, Path(folder))
        return not run_program([*command, "trial.cpp", "-o", "trial.out"], Path(folder)).status


def _installed() -> Iterator[list[str]]:
    usual = [["g++"], ["clang++"], ["c++"]]
    # On Windows, a compiler on the PATH is often an old one that came with another program.
    for command in chain(_zig(), usual) if system.IS_WINDOWS else chain(usual, _zig()):
        if (found := _located(command)) and not system.is_stub(found[0]):
            yield found


def _zig() -> Iterator[list[str]]:
    for folder in getattr(find_spec("ziglang"), "submodule_search_locations", None) or ():
        yield [str(Path(folder, "zig" + system.PROGRAM_SUFFIX)), "c++"]


def _located(command: list[str]) -> list[str] | None:
    path = shutil.which(command[0])
    return [str(Path(path).absolute()), *command[1:]] if path else None


@cache
def _version(*compiler: str) -> Finished:
    try:
        with tempfile.TemporaryDirectory() as folder:
            return run_program([*compiler, "--version"], Path(folder))
    except OSError as error:
        return Finished(1, str(error))
