"""Compile and link a project for this processor."""

import os
import platform
import re
import shlex
import sys
import warnings
from functools import partial
from pathlib import Path

from .. import system
from ..codegen import Project, recipe, write_files
from ..codegen.recipe import Recipe
from ..errors import SimulationError
from . import cache
from .compiler import can_build, compiler_identity, is_gcc, is_zig
from .programs import run_programs

PROGRAM = "main" + system.PROGRAM_SUFFIX
# Precompiling the standard library takes as long as it saves in this many builds.
_BUILDS_BEFORE_PRECOMPILING = 3


def compile_project(project: Project, compiler: list[str], folder: Path) -> list[str]:
    """Make the program in `folder`. For a plain build, returns the outside files that it read."""
    write_files(project.sources, folder)
    how = Recipe.of(project.sources)
    openmp = ["-fopenmp"] if how.has_threads and _has_openmp(project, compiler) else []
    flags = {file: [*how.flags(file, _tuning(compiler)), *openmp] for file in how.files}
    objects = {file: file.rpartition(".")[0] + ".o" for file in how.files}
    link = [*recipe.LINKING, *["-static"] * (system.IS_WINDOWS and not is_zig(compiler)), *openmp]

    if is_zig(compiler):
        _let_zig_build_its_library(compiler)
    if project.is_plain:
        flags = {file: [*flags[file], "-MD", "-MF", f"{objects[file]}.d"] for file in flags}
        link += [] if is_zig(compiler) else ["-Wl,-t"]
    elif is_gcc(compiler) and cache.count("build") >= _BUILDS_BEFORE_PRECOMPILING:
        _fetch_precompiled(compiler, list(flags.values()), folder)

    _run(compiler, [[*flags[file], "-c", file, "-o", objects[file]] for file in flags], folder)
    linked = _run(compiler, [[*link, *objects.values(), "-o", PROGRAM, *how.link_flags]], folder)
    if not (folder / PROGRAM).exists():
        raise SimulationError(f"{shlex.join(compiler)} made no program (CXX chooses another).")
    return _files_read(project, linked, folder) if project.is_plain else []


def warn_if_threads_are_unused(project: Project, compiler: list[str]) -> None:
    if Recipe.of(project.sources).has_threads and not _has_openmp(project, compiler):
        warnings.warn(
            f"The compiler {shlex.join(compiler)} has no OpenMP, so this runs on one thread, with "
            "the same result. For several threads, install g++ and name it in the variable CXX.",
            stacklevel=3,
        )


def _has_openmp(project: Project, compiler: list[str]) -> bool:
    trial = project.sources["has_openmp.cpp"]
    return not is_zig(compiler) and can_build(trial, *compiler, "-fopenmp")


def _tuning(compiler: list[str]) -> list[str]:
    native = recipe.tuning("native", is_x86=platform.machine().lower() in ("x86_64", "amd64"))
    if not is_gcc(compiler):
        return native
    # On Windows, GCC misaligns wide vectors on the stack.
    return recipe.TUNING_OF_GCC + ([] if system.IS_WINDOWS else native)


def _run(compiler: list[str], calls: list[list[str]], folder: Path) -> list[str]:
    """Call the compiler with each list of arguments, and return the lines that it printed."""
    finished = run_programs([[*compiler, *arguments] for arguments in calls], folder)
    lines = [line for each in finished for line in each.output.splitlines()]
    if any(each.status for each in finished):
        telling = re.compile("error|undefined|cannot find|multiple definition")
        errors = [line for line in lines if telling.search(line)] or lines
        raise SimulationError(
            f"Compiling with {shlex.join(compiler)} failed. Check the C++ that the model brings, "
            "the free disk space and the compiler (CXX chooses another).\n" + "\n".join(errors[:8])
        )
    return lines


def _fetch_precompiled(compiler: list[str], flag_sets: list[list[str]], folder: Path) -> None:
    """GCC takes from `standard.h.gch/` the file that fits its flags, or else reads the header."""
    header = (folder / "standard.h").read_bytes()

    def precompile(entry: Path) -> None:
        write_files({"standard.h": header, "empty.h": ""}, entry)  # The flags include the first.
        calls = [
            [*flags, "-x", "c++-header", "empty.h", "-o", f"{n}.gch"]
            for n, flags in enumerate(flag_sets)
        ]
        _run(compiler, calls, entry)

    key = cache.fingerprint([compiler_identity(*compiler), repr(flag_sets), header])
    (folder / "standard.h.gch").mkdir()
    with cache.entry("support", key, precompile) as entry:
        for file in entry.glob("*.gch"):
            system.link_or_copy(file, folder / "standard.h.gch" / file.name)


def _let_zig_build_its_library(compiler: list[str]) -> None:
    """zig does so on first use, and keeps it. Other workers wait here for the one that began."""
    key = cache.fingerprint([compiler_identity(*compiler)])
    with cache.entry("support", key, partial(_first_build, compiler)):
        pass


def _first_build(compiler: list[str], entry: Path) -> None:
    # Not as a warning, which a worker would pass on only when its run has finished.
    message = "Setting up the compiler. The first time on a computer, this takes a few minutes."
    print(message, file=sys.stderr, flush=True)
    can_build("#include <iostream>\nint main() { std::cout << 1; }", *compiler, *recipe.LINKING)


def _files_read(project: Project, linker_lines: list[str], folder: Path) -> list[str]:
    # A linker names a member of a library as `library(member)` or `(library)member`.
    named = {name for line in linker_lines for name in (line, *re.split("[()]", line))}
    if not linker_lines:  # zig's does not tell, so any of the model's libraries may be one.
        named |= {str(file) for each in project.library_dirs for file in Path(each).glob("lib*")}
    for rule in folder.rglob("*.o.d"):
        words = re.split(r"(?<!\\)\s+", os.fsdecode(rule.read_bytes()))
        named |= {re.sub(r"\\([ #])", r"\1", word).replace("$$", "$") for word in words}
    return sorted(name for name in named if Path(name).is_absolute() and os.path.isfile(name))  # noqa: PTH113
