"""Get a project's binary: from the cache, if nothing that went into it has changed."""

import json
import os
import shutil
from collections.abc import Iterable, Mapping
from contextlib import suppress
from functools import partial
from itertools import chain
from pathlib import Path

from ..codegen import Project
from ..progress import announce
from ..recordings import versions
from ..system import link_or_copy
from . import cache
from .compilation import PROGRAM, compile_project
from .compiler import compiler_identity

# Where else the compiler and the linker look for files.
_SEARCH_PATHS = ("CPATH", "CPLUS_INCLUDE_PATH", "C_INCLUDE_PATH", "LIBRARY_PATH")
_checked: dict[tuple[Path, str], tuple[Path, tuple[int, ...]]] = {}


def key_of(files: Mapping[str, str | bytes], *context: str) -> str:
    return cache.fingerprint(chain(context, *sorted(files.items())))


def build_key(project: Project, compiler: list[str]) -> str:
    # A new library in one of these folders could take the place of one that was found elsewhere.
    listings = [sorted(map(str, Path(each).glob("lib*"))) for each in project.library_dirs]
    search = repr([*map(os.environ.get, _SEARCH_PATHS), *listings])
    return key_of(project.sources, compiler_identity(*compiler), versions(), search)


def fetch_binary(project: Project, compiler: list[str], key: str, target: Path) -> None:
    """Put a copy of the binary at `target`, so that a run need not hold the build's lock.

    A plain build lists the outside files that it has read. If one has changed since, their new
    state gives the next key.
    """
    with suppress(KeyError, OSError):  # A sweep need not lock and check it again for each point.
        binary, state = _checked[cache.location(), key]
        if _identity(binary) == state:
            link_or_copy(binary, target)
            return target.chmod(0o755)
    while True:
        with cache.entry("build", key, partial(_compile, project, compiler)) as build:
            then = json.loads((build / "read.json").read_text()) if project.is_plain else {}
            if (now := _states(then)) == then:
                if not project.is_plain:
                    _checked[cache.location(), key] = build / PROGRAM, _identity(build / PROGRAM)
                link_or_copy(build / PROGRAM, target)
                return target.chmod(0o755)
        key = cache.fingerprint([key, json.dumps(now)])


def _identity(path: Path) -> tuple[int, ...]:
    found = path.stat()
    return found.st_ino, found.st_size, found.st_mtime_ns


def _compile(project: Project, compiler: list[str], folder: Path) -> None:
    announce("compiling")
    read = compile_project(project, compiler, folder / "work")
    (folder / "work" / PROGRAM).rename(folder / PROGRAM)
    shutil.rmtree(folder / "work")
    if project.is_plain:
        (folder / "read.json").write_text(json.dumps(_states(read)))


def _states(paths: Iterable[str]) -> dict[str, list[int]]:
    states: dict[str, list[int]] = {}
    for path in paths:
        states[path] = []
        with suppress(OSError):
            found = Path(path).stat()
            states[path] = [found.st_size, found.st_mtime_ns, found.st_ctime_ns]
    return states
