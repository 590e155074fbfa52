"""Progress bars, and a way to hear what the engine is busy with."""

import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any, Literal

from cortisync.analysis.base.progress import progress_bar as progress_bar

Stage = Literal["compiling", "simulating", "measuring", "drawing", "running"]
#: Called with a stage and the fraction done, which is None at the start of the stage.
Listener = Callable[[Stage, float | None], None]

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)
_observers: ContextVar[tuple[Callable[[Any, Any], None], ...]] = ContextVar("observers", default=())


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


@contextmanager
def observing(observer: Callable[[Any, Any], None]) -> Iterator[None]:
    """Call `observer` with the model and recording of each run that `simulate` returns."""
    token = _observers.set((*_observers.get(), observer))
    try:
        yield
    finally:
        _observers.reset(token)


def observed(model: Any, recording: Any) -> Any:
    for observer in _observers.get():
        observer(model, recording)
    return recording


@contextmanager
def counting(
    work: str, total: int, done: int = 0, visible: bool = True
) -> Iterator[Callable[[], None]]:
    """A function to call as each task ends. Where no bar can show, a log gets a line at times."""
    with progress_bar(visible) as bar:
        task = bar.add_task(f"{work} {done}/{total}", total=total, completed=done)
        last_line = -float("inf")

        def advance() -> None:
            nonlocal done, last_line
            done += 1
            bar.update(task, completed=done, description=f"{work} {done}/{total}")
            if visible and bar.disable and (done == total or time.monotonic() > last_line + 5):
                last_line = time.monotonic()
                bar.console.print(f"{work} {done}/{total}")

        yield advance
