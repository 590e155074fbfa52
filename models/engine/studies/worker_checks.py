"""What a worker must have in common with its caller, each part under the words that name it."""

import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from numbers import Number
from pathlib import Path
from typing import Any

import numpy as np

from cortisync.analysis.base.opened_files import noting_opened_files

from ..codegen import generate
from ..definition import Model, model_name
from ..errors import ParameterError
from ..running import cache, key_of
from .serialisation import is_installed

View = dict[str, str]

_NO_DATA = [
    Path(__file__).resolve().parents[3] / name for name in ("models", "analysis", "reproduce")
]
_NO_DATA += map(Path, ("/proc", "/sys", "/dev"))


def view_of(models: Iterable[Model]) -> View:
    """The data files that the models read, and the networks that they generate."""
    view = {}
    for model in models:
        with noting_opened_files() as opened:
            try:
                project = generate(model, 0)
                network = key_of(project.sources | project.inputs)
            except Exception:  # The run itself will say why.
                network = ""
        for name in sorted(each for each in opened if is_users_file(each) and each[-3:] != ".py"):
            view[f"the file {name}"] = "missing"
            with suppress(OSError):
                view[f"the file {name}"] = cache.fingerprint([Path(name).read_bytes()])
        view[f"the network of {model_name(model)}"] = network
    return view


def is_users_file(name: str) -> bool:
    path = Path(name).resolve()
    is_ours = any(path.is_relative_to(each) for each in (*_NO_DATA, cache.location()))
    return not (is_ours or path.suffix == ".pyc" or is_installed(str(path)))


def settings() -> View:
    """The public names of cortisync's loaded modules and their classes, which do not travel."""
    return {
        f"{module}.{name}": text
        for module in [*sys.modules]
        if module.startswith("cortisync.") and ".engine" not in module
        for name, text in _settings_in(sys.modules[module], module)
    }


def _settings_in(holder: Any, module: str) -> Iterator[tuple[str, str]]:
    for name, value in [*vars(holder).items()]:
        if name.startswith("_"):
            continue
        if _is_plain(value):
            yield name, repr(value.item() if isinstance(value, np.ndarray) else value)
        elif callable(value) and hasattr(value, "__qualname__"):
            yield name, f"{getattr(value, '__module__', '')}.{value.__qualname__}"
            if isinstance(value, type) and value.__module__ == module and holder is not value:
                yield from ((f"{name}.{n}", text) for n, text in _settings_in(value, ""))


def _is_plain(value: Any) -> bool:
    if type(value) in (list, tuple):
        return all(isinstance(each, str | Number) for each in value)
    return isinstance(value, str | Number) or (isinstance(value, np.ndarray) and not value.ndim)


def require_same(callers: Mapping[str, str], own: Mapping[str, str]) -> None:
    """Refuse to work for a caller who sees something else."""
    for what, theirs in callers.items():
        if own.get(what, theirs) != theirs:
            raise ParameterError(
                f"On a worker, {what} is not as it is here. Workers get your own code, but no data "
                "files and no assignments to cortisync's classes and modules. Give them the same "
                "files and write a subclass, or run with jobs=1."
            )
