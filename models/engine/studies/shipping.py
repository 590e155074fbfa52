"""How a task reaches a worker, local or remote, and how its result, warnings and errors return.

A user's code is sent by value. A worker may not have its file, or may hold an older version.
"""

import io
import logging
import marshal
import pickle
import secrets
import site
import sys
import sysconfig
import threading
import traceback
import warnings
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache, lru_cache
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any, NamedTuple

import brian2
import cloudpickle

from ..errors import ParameterError, SimulationError, explain
from ..running import cache as store

CachedFunction = type(cache(len))
#: What `from brian2 import *` puts into a module. Some of it, like `prefs`, cannot be pickled.
BRIAN2_NAMES = {id(value): name for name, value in vars(brian2).items()}

_THIS_PROCESS = secrets.token_hex()
_LIBRARIES = tuple(
    Path(folder).resolve()
    for folder in (
        sysconfig.get_path("stdlib"),
        *site.getsitepackages(),
        site.getusersitepackages(),
    )
)
_registering = threading.Lock()
_already_shown: dict[Any, Any] = {}


class Sender(NamedTuple):
    """What a worker must know of the process whose task it runs."""

    process: str
    code: str
    is_remote: bool

    @classmethod
    def here(cls, is_remote: bool) -> "Sender":
        return cls(_THIS_PROCESS, own_code(), is_remote)


def own_code() -> str:
    """A fingerprint of cortisync's files as they are now."""
    root = Path(__file__).resolve().parents[3]
    files = [p for name in ("models", "analysis", "reproduce") for p in (root / name).rglob("*.*")]
    code = sorted(p for p in files if p.suffix in (".py", ".h", ".cpp", ".j2", ".mplstyle"))
    return store.fingerprint(path.read_bytes() for path in code)


code_at_start = cache(own_code)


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
    return is_users_file(file)


@cache
def is_users_file(file: str) -> bool:
    path = Path(file).resolve()
    is_installed = {"site-packages", "dist-packages"} & set(path.parts)
    return path.suffix == ".py" and not (is_installed or any(map(path.is_relative_to, _LIBRARIES)))


def pack(items: Iterable[Any]) -> list[bytes]:
    """Each item with all of the user's code that it needs."""
    items = list(items)
    try:
        with _users_modules_by_value():
            return list(map(_dumps, items))
    except Exception:
        # A module holds the like of an open file. The worker can still import it afresh.
        try:
            return list(map(_dumps, items))
        except Exception as error:
            raise ParameterError(
                f"The model or measure cannot be sent to a worker: {error}. Make that object "
                "inside the function that uses it, or run with jobs=1."
            ) from error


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


class _Pickler(cloudpickle.Pickler):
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
            return ModuleType, (item.__name__,), contents(item) | {"__file__": item.__file__}
        return super().reducer_override(item)


def _cached(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    return lru_cache(**options)(function)


def contents(holder: Any) -> dict[str, Any]:
    """What a module or class defines, without Python's own entries."""
    return {name: value for name, value in vars(holder).items() if not name.startswith("__")}


def _dumps(item: Any) -> bytes:
    with io.BytesIO() as file:
        _Pickler(file).dump(item)
        return file.getvalue()


class _Failure(NamedTuple):
    error: BaseException
    place: tuple[str, int]


def perform(sender: Sender, function: bytes, task: bytes) -> bytes:
    """Run a packed task on a worker. What comes of it, good or bad, is for `receive`."""
    known = set(sys.modules)
    with _listening(sender) as heard:
        try:
            if (
                sender.is_remote
                and sender.process != _THIS_PROCESS
                and sender.code != code_at_start()
            ):
                raise SimulationError(
                    "A worker runs another version of cortisync than this one. Install the same "
                    "on every machine, and restart the workers."
                )
            outcome = _dumps(pickle.loads(function)(*pickle.loads(task)))
        except BaseException as error:
            outcome = _dumps(_failure(error))
    # What the task imported of the user's may be edited before the next.
    for name in filter(is_users, set(sys.modules) - known):
        sys.modules.pop(name, None)
    return _dumps((outcome, [(str(w.message), w.category, w.filename, w.lineno) for w in heard]))


def receive(reply: bytes) -> Any:
    """The result of `perform`, once its warnings are shown. Or else its error is raised."""
    outcome, heard = pickle.loads(reply)
    for message, category, file, line in heard:
        warnings.warn_explicit(message, category, file, line, registry=_already_shown)
    result = pickle.loads(outcome)
    if isinstance(result, _Failure):
        # Raised as from its own line, which tracebacks and the command's message then name.
        file, line = result.place
        exec(compile("\n" * (line - 1) + "raise error", file, "exec"), {"error": result.error})
    return result


def _failure(error: BaseException) -> _Failure:
    frames = traceback.extract_tb(error.__traceback__)
    last = ([frame for frame in frames if "site-packages" not in frame.filename] or frames)[-1]
    stand_in = SimulationError(f"A task failed on a worker. {explain(error)}")
    sent: BaseException = stand_in
    if not isinstance(error, SystemExit):
        with suppress(Exception):  # Not every exception survives pickling.
            sent = pickle.loads(_dumps(error))
    if sent is stand_in or not isinstance(sent, ParameterError | SimulationError):
        sent.add_note(f"On the worker:\n{''.join(traceback.format_exception(error))}")
    return _Failure(sent, (last.filename, last.lineno or 1))


class _AsWarnings(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        warnings.warn(record.getMessage(), stacklevel=1)


@contextmanager
def _listening(sender: Sender) -> Iterator[list[warnings.WarningMessage]]:
    """Collect warnings, and on a remote worker Brian2's too, whose log nobody would read."""
    if sender.process == _THIS_PROCESS:  # A cluster of threads.
        yield []
        return
    logger, handler = logging.getLogger("brian2"), _AsWarnings(logging.WARNING)
    with warnings.catch_warnings(record=True, action="default") as heard:
        if sender.is_remote:
            logger.addHandler(handler)
        try:
            yield heard
        finally:
            logger.removeHandler(handler)
