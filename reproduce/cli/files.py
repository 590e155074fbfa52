"""The files that a command is to write, checked before the work is done and not after."""

import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


@contextmanager
def _noting_inputs() -> Iterator[None]:
    from cortisync.analysis.base.opened_files import noting_opened_files

    with noting_opened_files():
        yield


#: Lets `require_writable` know each file that a command has opened, such as a model's data.
guarding_inputs = _noting_inputs()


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
    from cortisync.analysis.base.opened_files import opened_files

    modules = (getattr(each, "__dict__", {}).get("__file__") for each in [*sys.modules.values()])
    for each in filter(None, [*opened_files(), *modules]):
        with suppress(OSError, TypeError, ValueError):
            if path.samefile(each):
                return True
    return False
