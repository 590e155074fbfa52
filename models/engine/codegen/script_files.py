"""Send what a script writes to a scratch folder, where the script alone finds it again."""

import builtins
import io
import os
import shutil
import sqlite3
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import numpy as np

from .substitution import replaced

#: A global name that only the modules of a script have.
SCRIPTS_MARK = "__reached__"
# These keep files of their own, such as caches.
_KEEPERS = (
    "brian2.codegen",
    "importlib",
    "_frozen_importlib",
    "matplotlib.font_manager",
    "tempfile",
    "brian2.utils.logger",
    __name__,
)
_WRITES = os.O_WRONLY | os.O_RDWR


@contextmanager
def files_protected() -> Iterator[None]:
    """A script is executed many times, and at once on several workers, so it changes no file."""
    import h5py

    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder:
        scratch = os.path.realpath(folder)
        copies: dict[str, str] = {}

        def place(path: Any, writes: bool = False) -> Any:
            if not (isinstance(path, str | os.PathLike) and (writes or copies) and _is_scripts()):
                return path
            real = os.path.realpath(path)
            is_special = Path(real).exists() and not Path(real).is_file()
            if writes and not (real in copies or is_special or real.startswith(scratch)):
                copy = Path(scratch, f"{len(copies)}{Path(real).suffix}")
                with suppress(FileNotFoundError):
                    shutil.copyfile(real, copy)
                copies[real] = str(copy)
            return copies.get(real, path)

        def diverted(owner: Any, name: str, at: int = 0, default: Any = "r") -> tuple[Any, ...]:
            """The function takes a path at the place `at`, and then perhaps a mode."""
            own: Callable[..., Any] = getattr(owner, name)

            def call(*args: Any, **options: Any) -> Any:
                if len(args) > at:
                    path, given = args[at], args[at + 1 :] if own is not connect else ()
                    mode = given[0] if given else options.get("mode", default)
                    writes = mode & _WRITES if isinstance(mode, int) else set(mode) & set("wax+")
                    args = (*args[:at], place(path, bool(writes)), *args[at + 1 :])
                elif "file" in options:
                    return call(options.pop("file"), **options)
                return own(*args, **options)

            return owner, name, call

        def instead(owner: Any, name: str, action: Callable[..., Any]) -> tuple[Any, ...]:
            own = getattr(owner, name)
            return owner, name, lambda *a, **k: (action if _is_scripts() else own)(*a, **k)

        def move(source: Any, target: Any, **_: Any) -> None:
            shutil.copyfile(place(source), place(target, writes=True))

        def make_folder(*args: Any, **options: Any) -> None:
            with suppress(FileExistsError):  # An earlier execution has made it.
                mkdir(*args, **options)

        def remove(*_: Any, **__: Any) -> None:
            """Nothing is removed."""

        connect, mkdir = sqlite3.connect, os.mkdir
        opening = ((builtins, "open"), (io, "open"), (os, "open"), (os, "stat"))
        with replaced(
            *(diverted(*each) for each in (*opening, (np.lib._datasource, "open"))),
            diverted(h5py.File, "__init__", at=1),
            diverted(sqlite3, "connect", default="a"),
            *(instead(os, name, move) for name in ("rename", "replace")),
            *(instead(os, name, remove) for name in ("remove", "unlink", "rmdir", "truncate")),
            instead(shutil, "rmtree", remove),
            instead(os, "mkdir", make_folder),
        ):
            yield


def _is_scripts() -> bool:
    """Whether a script has asked for what the calling function is to do."""
    frame: Any = sys._getframe(2)
    while frame and SCRIPTS_MARK not in frame.f_globals:
        module = str(dict.get(frame.f_globals, "__name__"))
        is_passed_on = module == __name__ and frame.f_code.co_name in ("call", "move", "<lambda>")
        if module.startswith(_KEEPERS) and not is_passed_on:
            return False
        frame = frame.f_back
    return frame is not None
