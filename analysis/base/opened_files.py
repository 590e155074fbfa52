"""Which files Python opens while a block runs."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any

_listeners: dict[object, set[str]] = {}


@contextmanager
def noting_opened_files() -> Iterator[set[str]]:
    """A set that fills with their names, as they were given."""
    _listen()
    _listeners[key := object()] = set()
    try:
        yield _listeners[key]
    finally:
        del _listeners[key]


def opened_files() -> set[str]:
    """Those that all present blocks have noted."""
    return set().union(*_listeners.values())


@cache
def _listen() -> None:
    def note(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and isinstance(arguments[0], str | Path):
            for names in [*_listeners.values()]:
                names.add(os.fspath(arguments[0]))

    sys.addaudithook(note)
