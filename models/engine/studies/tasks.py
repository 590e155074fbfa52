"""How a worker, local or remote, runs a task, and how its result, warnings and errors return."""

import logging
import pickle
import secrets
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from tblib import pickling_support

from ..codegen import replaced
from ..definition import Model
from ..errors import SimulationError, explain
from ..running import cache as store
from .serialisation import dumps, is_users
from .worker_checks import require_same, settings, view_of

_THIS_PROCESS = secrets.token_hex()
_checked: set[Any] = set()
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


class Checked:
    """A function that first makes sure, once on each worker, that this sees what its caller saw."""

    def __init__(self, function: Callable[..., Any], models: Sequence[Model]) -> None:
        self._function, self._models, self._id = function, models, secrets.token_hex()
        self._seen = settings() | view_of(models)

    def __call__(self, *task: Any) -> Any:
        if (self._id, len(sys.modules)) not in _checked:  # A task may bring more modules.
            is_first = self._id not in _checked
            require_same(self._seen, settings() | (view_of(self._models) if is_first else {}))
            _checked.update([self._id, (self._id, len(sys.modules))])
        return self._function(*task)


class _Failure(NamedTuple):
    error: BaseException


def perform(sender: Sender, function: bytes, task: bytes) -> bytes:
    """Run a packed task on a worker. What comes of it, good or bad, is for `receive`."""
    known = set(sys.modules)
    # One task at a time, since threads would share NumPy's random numbers with a network's set-up.
    with replaced(), _listening(sender) as heard:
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
            outcome = dumps(pickle.loads(function)(*pickle.loads(task)))
        except BaseException as error:
            outcome = dumps(_failure(error))
    # What the task imported of the user's may be edited before the next.
    for name in filter(is_users, set(sys.modules) - known):
        sys.modules.pop(name, None)
    return dumps((outcome, [(str(w.message), w.category, w.filename, w.lineno) for w in heard]))


def receive(reply: bytes) -> Any:
    """The result of `perform`, once its warnings are shown. Or else its error is raised."""
    outcome, heard = pickle.loads(reply)
    for message, category, file, line in heard:
        warnings.warn_explicit(message, category, file, line, registry=_already_shown)
    result = pickle.loads(outcome)
    if isinstance(result, _Failure):
        raise result.error
    return result


def _failure(error: BaseException) -> _Failure:
    if not isinstance(error, SystemExit):
        with suppress(Exception):  # Not every exception survives pickling.
            pickling_support.install(error)  # So that it keeps its traceback.
            return _Failure(pickle.loads(dumps(error)))
    return _Failure(SimulationError(f"A task failed on a worker. {explain(error)}"))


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
