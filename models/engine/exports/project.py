"""`export` a model as a C++ project that needs no Python."""

import dataclasses
import json
import os
from contextlib import suppress
from pathlib import Path

from cortisync.analysis.base.writing import File, require_free, write_folder

from ..codegen import as_bytes
from ..codegen.recipe import RECIPE_FILE
from ..definition import NO_SEED, Model, check_seed
from ..errors import ParameterError
from ..recordings import FORMAT_VERSION
from ..running import Template, explaining_errors
from ..running.cache import fingerprint
from .interface import interface
from .results import PLAN, for_plan, read_plan
from .script import write_script

_BUILT = ("main", "main.exe", "src/steps.o", "src/setup.o")
_BUILT_ONCE = ("steps.o", "setup.o")  # By an export of release 0.3 or earlier.
_AT_THE_TOP = ("Makefile", "README.md", "cells.csv")


def export(
    model: Model, folder: str | os.PathLike[str], seed: int = NO_SEED, threads: int = 1
) -> Path:
    """Write `model` as a self-contained C++ project, which `make && ./main` builds and runs.

    `./main --help` lists what the program can set: the parameters that Python left to Brian2.

    Other files in `folder` stay. If one is in the way, or an earlier export was edited or is of
    another model, nothing is written. `load(folder)` reads the program's output as a recording.
    `threads` is as in `simulate`.

    A name that ends in `.py` gives a plain Brian2 script instead, with its arrays in a `.npz`.
    """
    seed, folder = check_seed(seed), Path(folder).expanduser()
    with explaining_errors(model):
        template = Template.of(model, seed, threads)
        if folder.suffix.lower() == ".py":
            write_script(model, folder, seed, threads)
            return folder
        project, (own_files, settings) = template.project, interface(template)
    texts = project.sources | own_files
    del texts[RECIPE_FILE]  # The makefile says the same.
    files = {n if n in _AT_THE_TOP else f"src/{n}": as_bytes(text) for n, text in texts.items()}
    files |= project.inputs
    plan = {
        "format_version": FORMAT_VERSION,
        "outputs": project.outputs,
        "layout": dataclasses.asdict(project.layout),
        "settings": {each.name: for_plan(each) for each in settings},
        "files": {name: fingerprint([content]) for name, content in sorted(files.items())},
    }

    _write_project(folder, {PLAN: json.dumps(plan).encode()} | files, project.layout.attrs["model"])
    return folder


def _write_project(folder: Path, files: dict[str, bytes], model: str) -> None:
    """Write the files, and remove what is left of an earlier export of the model."""
    if folder.exists() and not folder.is_dir():
        raise ParameterError(f"{folder} is a file. Name a folder to export to.")
    earlier = read_plan(folder) if (folder / PLAN).exists() else {"files": {}}
    is_same = earlier.get("layout", {}).get("attrs", {}).get("model") == model

    def is_ours(name: str) -> bool:
        if name in (PLAN, *_BUILT, *_BUILT_ONCE):
            return is_same
        return is_same and fingerprint([(folder / name).read_bytes()]) == earlier["files"].get(name)

    # The build writes files too. make would prefer a makefile of either other name.
    rivals = {"makefile", "GNUmakefile"} & {path.name for path in folder.glob("*")}
    built = [File(name, None, model) for name in (*_BUILT, *rivals)]
    require_free(folder, [*built, File("results/any", None)], is_ours)
    inside = [name for name in earlier["files"] if ".." not in name and not name.startswith("/")]
    outdated = [File(name, None, model) for name in (*inside, *_BUILT_ONCE) if name not in files]
    new = [File(name, content, model) for name, content in files.items()]
    write_folder(folder, [*new, *outdated, *built], is_ours)
    for parent in {(folder / each.name).parent for each in outdated}:
        with suppress(OSError):  # It is not empty.
            os.removedirs(parent)
