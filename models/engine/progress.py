"""Let the command see what the engine is busy with, without an argument on every function."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Literal

Stage = Literal["compiling", "simulating"]
#: Called with a stage and the fraction done, which is None at the start of the stage.
Listener = Callable[[Stage, float | None], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def announce(stage: Stage, fraction: float | None = None) -> None:
    if listener := _listener.get():
        listener(stage, fraction)
