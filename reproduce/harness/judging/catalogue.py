"""Find papers, scripts and models, built in or a user's, by the names that the command takes."""

import importlib
import os
import re
import sys
from collections.abc import Callable, Iterable, Sequence
from contextvars import ContextVar
from dataclasses import replace
from pathlib import Path
from types import ModuleType
from typing import Any

from cortisync.models import Model, ParameterError, from_script
from cortisync.models.engine.definition import model_name
from cortisync.models.engine.errors import unknown

from ..authoring import CLAIMS, COLLECTION, USERS, Paper, Script, load_file, paper_folder

PAPERS = ("wells2006", "chapman2002", "li2005", "wilson1991", "mougeot")
#: The model that the explorer opens with. It is the smallest, and so compiles and runs soonest.
FIRST_MODEL = "mougeot"
#: The words that the command was given for a script.
SCRIPT_ARGUMENTS: ContextVar[Sequence[str]] = ContextVar("script_arguments", default=())
Source = str | os.PathLike[str] | Script

_DECLARES = re.compile(
    rb"(?m)^(PAPER\b|SCRIPT\b|@(\w+\.)?dataclass\(.*frozen|class \w+\(.*\bModel\b)"
)
# Folders of scripts that run when named, but reproduce no paper.
_NEW_WORK = ("comparison",)


def papers() -> list[Paper]:
    return [importlib.import_module(f"cortisync.reproduce.{name}").PAPER for name in PAPERS]


def find_scripts(targets: list[str]) -> list[Script]:
    """The scripts that papers, "paper/figure" names, folders and files stand for, each once."""
    paths = [path for target in targets or [p.name for p in papers()] for path in _paths(target)]
    scripts = []
    for path in dict.fromkeys(paths):
        script = getattr(load_file(path), "SCRIPT", None)
        if not isinstance(script, Script):
            raise ParameterError(f"{path} is not a figure script: it declares no SCRIPT.")
        scripts.append(script)
    return scripts


def scripts_of(target: Source | Iterable[Source]) -> list[Script]:
    """`find_scripts` for what a caller in Python gives: one target or several, or scripts."""
    targets = [target] if isinstance(target, str | os.PathLike | Script) else target
    return [
        script
        for each in targets
        for script in ([each] if isinstance(each, Script) else find_scripts([os.fspath(each)]))
    ]


def scripts_beside(file: str) -> list[Script]:
    """The other scripts of the paper's folder that holds `file`."""
    own = Path(file).resolve()
    return [load_file(path).SCRIPT for path in _scripts_in(paper_folder(own)) if path != own]


def find_model(name: str) -> type[Model]:
    """The class that "paper", "paper.Class", "file.py:Class" or "file.py" stands for.

    For "file.py:instance" it is a class whose call gives that model, with any values changed.
    """
    file, colon, class_name = name.rpartition(":")
    if name.casefold().endswith((".py", ".ipynb")):
        return _model_in(Path(name))
    if colon:
        module = load_file(Path(file))
        instances = {k: _giving(v) for k, v in vars(module).items() if isinstance(v, Model)}
        classes = _classes_in(module) | instances
        if not classes:
            raise ParameterError(
                f"{file} holds no subclass of cortisync.models.Model, or instance."
            )
        if class_name not in classes:
            raise unknown("model", class_name, classes)
        return classes[class_name]
    known = {paper.name: paper.models[0] for paper in papers()}
    known |= {model_name(cls): cls for paper in papers() for cls in paper.models}
    for key, cls in known.items():
        if key.casefold() == name.casefold():
            return cls
    raise unknown("model", name, known)


def find_measure(name: str) -> Callable[..., Any]:
    """The function that "file.py:function" stands for."""
    file, _, function = name.rpartition(":")
    if not file.casefold().endswith(".py"):
        raise ParameterError(f"Name a measure as file.py:function, not as {name!r}.")
    module = load_file(Path(file))
    if not callable(found := getattr(module, function, None)):
        own = [
            k for k, v in vars(module).items() if getattr(v, "__module__", "") == module.__name__
        ]
        raise unknown(f"function of {file}", function, own)
    return found


def paper_of(model: Model) -> Paper | None:
    """The paper whose model this is or derives from.

    A user's stands in the file of its class, or in a file that the command was given.
    """
    modules = [cls.__module__ for cls in type(model).__mro__]
    modules += [name for name in reversed([*sys.modules]) if name.startswith(USERS)]
    beside = [getattr(sys.modules.get(name), "PAPER", None) for name in modules]
    known = [each for each in beside if isinstance(each, Paper)] + papers()
    return next((paper for paper in known if isinstance(model, paper.models)), None)


def script_order(name: str) -> tuple[int, int, str]:
    """Figures by number, then the rest, and claims made in prose last."""
    number = re.fullmatch(r"fig(\d+)", name)
    return (0, int(number[1]), "") if number else (1 + name.startswith("text"), 0, name)


def _model_in(path: Path) -> type[Model]:
    """The model of a plain Brian2 script, or of a file that declares a paper or one class."""
    if not path.is_file():
        raise ParameterError(f"There is no file {path}.")
    text = path.read_bytes()
    if not (b"cortisync" in text and _DECLARES.search(text)):
        return type(from_script(path, SCRIPT_ARGUMENTS.get()))
    if SCRIPT_ARGUMENTS.get():
        raise ParameterError(f"{path} is no plain script, so it takes no arguments after `--`.")
    module = load_file(path)
    paper = getattr(getattr(module, "SCRIPT", None), "paper", getattr(module, "PAPER", None))
    own = [cls for cls in _classes_in(module).values() if cls.__module__ == module.__name__]
    if isinstance(paper, Paper):
        return paper.models[0]
    if len(own) != 1:
        raise ParameterError(f"Name the class as well: {path}:{own[0].__name__ if own else 'Mine'}")
    return own[0]


def _giving(model: Model) -> type[Model]:
    cls = type(model)
    members = {"__new__": lambda _, **values: replace(model, **values)}
    return type(cls.__name__, (cls,), members | {"__module__": cls.__module__})


def _classes_in(module: ModuleType) -> dict[str, type[Model]]:
    return {
        key: value
        for key, value in vars(module).items()
        if isinstance(value, type) and issubclass(value, Model) and value is not Model
    }


def _paths(target: str) -> list[Path]:
    built_in = {name: _scripts_in(COLLECTION / name) for name in (*PAPERS, *_NEW_WORK)}
    built_in |= {f"{n}/{path.stem}": [path] for n, paths in built_in.items() for path in paths}
    for paper in PAPERS:  # A calibration takes long, so it runs only when it is named.
        built_in[paper] = [path for path in built_in[paper] if path.stem != "calibration"]
    name = target.casefold().rstrip("/")
    if paths := built_in.get(name):
        return paths
    path = Path(target).resolve()
    if path.is_file():
        return [path]
    if paths := _scripts_in(path):
        return paths
    raise unknown("paper or figure", target, [name for name in built_in if built_in[name]])


def _scripts_in(folder: Path) -> list[Path]:
    files = [*folder.glob("*.py"), *folder.glob(f"{CLAIMS}/*.py")]
    scripts = [p for p in files if re.search(rb"(?m)^SCRIPT\b", p.read_bytes())]
    return sorted(scripts, key=lambda path: script_order(path.stem))
