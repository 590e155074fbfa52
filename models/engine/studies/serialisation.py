"""Pickle a task with all of the user's code that it needs, as that code is now.

A worker may not have the user's files, or may hold older ones, and it has none of the settings
that the user's modules were given after their import.
"""

import io
import marshal
import site
import sys
import sysconfig
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import cache, lru_cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType
from typing import Any

import brian2
import cloudpickle

from ..errors import ParameterError

CachedFunction = type(cache(len))
#: What `from brian2 import *` puts into a module. Some of it, like `prefs`, cannot be pickled.
BRIAN2_NAMES = {id(value): name for name, value in vars(brian2).items()}

_LIBRARIES = tuple(
    Path(folder).resolve()
    for folder in (
        sysconfig.get_path("stdlib"),
        *site.getsitepackages(),
        site.getusersitepackages(),
    )
)
_OF_THE_IMPORT = {"__builtins__", "__loader__", "__spec__", "__warningregistry__"}
_OF_THE_IMPORT |= {"__annotations__", "__annotate__"}
_registering = threading.Lock()


def is_users(name: str | None) -> bool:
    """Whether the module of this name is the user's own, rather than an installed library."""
    if name not in sys.modules:
        return True
    if name.partition(".")[0] in ("cortisync", "brian2"):
        return False
    # Not getattr, which would wake a module that loads lazily.
    module = sys.modules[name]
    found = object.__getattribute__(module, "__dict__") if isinstance(module, ModuleType) else {}
    file = found.get("__file__")
    if not isinstance(file, str):
        return name == "__main__" or name in cloudpickle.list_registry_pickle_by_value()
    return file.endswith(".py") and not is_installed(file)


@lru_cache(maxsize=20_000)
def is_installed(file: str) -> bool:
    path = Path(file).resolve()
    is_package = {"site-packages", "dist-packages"} & set(path.parts)
    return bool(is_package) or any(map(path.is_relative_to, _LIBRARIES))


def _names_in(code: CodeType) -> set[str]:
    inner = (_names_in(each) for each in code.co_consts if isinstance(each, CodeType))
    return set(code.co_names).union(*inner)


def _modules_named_by(function: FunctionType) -> dict[str, ModuleType]:
    """The user's modules that `function` may import when it runs, with their packages."""
    package = function.__globals__.get("__package__")
    names = {full for name in _names_in(function.__code__) for full in (name, f"{package}.{name}")}
    names &= cloudpickle.list_registry_pickle_by_value()
    names |= {name.rsplit(".", up)[0] for name in names for up in range(name.count(".") + 1)}
    return {name: sys.modules[name] for name in sorted(names & sys.modules.keys())}


class CannotBeSent(ParameterError):
    """A task holds something like an open file."""


def pack(items: Iterable[Any]) -> list[bytes]:
    """Each item with all of the user's code that it needs."""
    with _users_modules_by_value():
        try:
            return list(map(dumps, items))
        except Exception as error:
            raise CannotBeSent(
                f"The model or measure cannot be sent to a worker: {error}. Make that object "
                "inside the function that uses it."
            ) from error


def dumps(item: Any) -> bytes:
    with io.BytesIO() as file:
        _Pickler(file).dump(item)
        return file.getvalue()


@contextmanager
def _users_modules_by_value() -> Iterator[None]:
    with _registering:
        names = set(filter(is_users, [*sys.modules])) - cloudpickle.list_registry_pickle_by_value()
        modules = [sys.modules[name] for name in names if sys.modules[name].__name__ == name]
        for module in modules:
            cloudpickle.register_pickle_by_value(module)
        try:
            yield
        finally:
            for module in modules:
                cloudpickle.unregister_pickle_by_value(module)


class _Call:
    """Unpickles as the result of a call, and as the same object wherever it stands."""

    def __init__(self, function: Callable[..., Any], *arguments: Any) -> None:
        self.reduced = function, arguments

    def __reduce__(self) -> tuple[Any, ...]:
        return self.reduced


class _Pickler(cloudpickle.Pickler):
    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file)
        self._copies: dict[str, _Call] = {}

    def reducer_override(self, item: Any) -> Any:
        if id(item) in BRIAN2_NAMES and not issubclass(type(item), ModuleType):
            return getattr, (brian2, BRIAN2_NAMES[id(item)])
        if type(item) is CodeType:  # cloudpickle would drop the name of its file.
            return marshal.loads, (marshal.dumps(item),)
        by_value = cloudpickle.list_registry_pickle_by_value
        if type(item) is CachedFunction and item.__module__ in {"__main__", *by_value()}:
            return _cached, (item.__wrapped__, item.cache_parameters())
        if type(item) is ModuleType and item.__name__ in by_value():
            # Filled after it is made, since a package and its modules refer to each other.
            names = {n: value for n, value in vars(item).items() if n not in _OF_THE_IMPORT}
            return _same, (self._copy_of(item),), names
        if type(item) is FunctionType and (name := item.__globals__.get("__name__")) in by_value():
            return self._reduce_users_function(item, sys.modules[str(name)])
        return super().reducer_override(item)

    def _copy_of(self, module: ModuleType) -> _Call:
        """An empty module, in which all that is sent of `module` comes together again."""
        if module.__name__ not in self._copies:
            self._copies[module.__name__] = _Call(ModuleType, module.__name__)
        return self._copies[module.__name__]

    def _reduce_users_function(self, function: FunctionType, module: ModuleType) -> Any:
        """As cloudpickle does, but with its module's globals and the modules that it imports."""
        reduced = super().reducer_override(function)
        if reduced is NotImplemented or function.__globals__ is not vars(module):
            return reduced
        make, (code, identity, *others), state, *rest = reduced
        namespace = _Call(_namespace, self._copy_of(module), identity)
        state = _Call(_importable, _modules_named_by(function), state)
        return make, (code, namespace, *others), state, *rest


# What the worker calls while it unpickles.


def _same(item: Any) -> Any:
    return item


def _namespace(module: ModuleType, identity: dict[str, Any]) -> dict[str, Any]:
    vars(module).update(identity)
    return vars(module)


def _importable(modules: dict[str, ModuleType], state: Any) -> Any:
    for name, module in modules.items():
        sys.modules.setdefault(name, module)
    return state


def _cached(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    return lru_cache(**options)(function)
