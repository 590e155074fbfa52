"""The files that a command is to write, checked before the work is done and not after."""

import os
import sys
import tempfile
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

_opened: set[str] = set()


def note_inputs() -> None:
    """From now on, remember each file that is opened, such as a model's script or its data."""
    _listen()
    _opened.clear()


@cache
def _listen() -> None:
    def note(event: str, arguments: tuple[Any, ...]) -> None:
        if event == "open" and isinstance(arguments[0], str | Path):
            _opened.add(os.fspath(arguments[0]))

    sys.addaudithook(note)


def require_writable(*paths: Path | None, folder: bool = False) -> None:
    from cortisync.models import ParameterError

    named = [path for path in paths if path]
    if len({path.resolve() for path in named}) < len(named):
        raise ParameterError(f"Two results would go to one file: {', '.join(map(str, named))}.")
    for out in named:
        if out.exists() and out.is_dir() != folder:
            found, wanted = ("file", "folder") if folder else ("folder", "file")
            raise ParameterError(f"{out} is a {found}. Name a {wanted} to write.")
        if out.is_file() and _is_input(out):
            raise ParameterError(f"{out} is an input of this command. Write to another file.")
        existing = next(path for path in (out, *out.absolute().parents) if path.exists())
        try:
            tempfile.TemporaryFile(dir=out.parent if out.is_file() else existing).close()
        except OSError as error:
            raise ParameterError(f"Cannot write to {out}: {error.strerror}.") from error


def _is_input(path: Path) -> bool:
    modules = (getattr(each, "__dict__", {}).get("__file__") for each in [*sys.modules.values()])
    for each in filter(None, [*_opened, *modules]):
        with suppress(OSError, TypeError, ValueError):
            if path.samefile(each):
                return True
    return False
