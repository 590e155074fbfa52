"""All writing of users' files: whole or not at all, and never over a file that is theirs.

A file is replaced only if the user named that very file, or if cortisync wrote it for the same
model and it has not been edited since.
"""

import hashlib
import json
import os
import tempfile
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from .errors import ParameterError

#: The file in which a folder lists what cortisync wrote there, and for which model.
MANIFEST = ".cortisync.json"


class File(NamedTuple):
    """A `name` within a folder, and the `owner` that it is written for. No `content` deletes it."""

    name: str
    content: bytes | None
    owner: str = ""


def write_file(path: str | os.PathLike[str], content: bytes | str) -> None:
    """Write the file that the user named."""
    path = Path(path).expanduser()
    data = content.encode(errors="replace") if isinstance(content, str) else content
    _write(path.parent, [File(path.name, data)])


def write_folder(
    folder: Path, files: Sequence[File], is_ours: Callable[[str], bool] = lambda _: False
) -> None:
    """Write `files` in order, or none if one is in the way.

    A folder of release 0.3 or earlier has no manifest, and then `is_ours` knows the names.
    """
    manifest = _manifest(folder)
    kept = [each for each in files if each.content is not None]
    require_free(folder, kept, is_ours)
    kept += [f for f in files if f.content is None and _is_free(folder, f, manifest, is_ours)]
    for name, content, owner in kept:
        if content is not None:  # The old digest stays valid, in case we are killed in between.
            old = [_digest((folder / name).read_bytes())] if (folder / name).is_file() else []
            known = manifest[name]["digests"][-1:] if name in manifest else []
            manifest[name] = {"for": owner, "digests": [*sorted({*old, *known}), _digest(content)]}
    _write(folder, [File(MANIFEST, json.dumps(manifest, indent=1).encode()), *kept])


def require_free(
    folder: Path, files: Iterable[File], is_ours: Callable[[str], bool] = lambda _: False
) -> None:
    """Refuse to write where that would destroy something."""
    manifest = _manifest(folder)
    if taken := sorted({f.name for f in files if not _is_free(folder, f, manifest, is_ours)}):
        raise ParameterError(
            f"Writing to {folder} would overwrite {', '.join(taken[:5])}, which cortisync did not "
            "write for this model or data, or which was edited since. Move that away, or choose "
            "another folder."
        )


def _is_free(folder: Path, file: File, manifest: dict, is_ours: Callable[[str], bool]) -> bool:
    if not (path := folder / file.name).is_file():
        return not os.path.lexists(path) and not path.parent.is_file()
    if (content := path.read_bytes()) == file.content:
        return True
    if (entry := manifest.get(file.name)) is None:
        return is_ours(file.name)
    return entry["for"] == file.owner and _digest(content) in entry["digests"]


def _manifest(folder: Path) -> dict:
    try:
        return dict(json.loads((folder / MANIFEST).read_bytes()))
    except (OSError, ValueError):
        return {}


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:32]


def _write(folder: Path, files: Sequence[File]) -> None:
    """All is written aside first, so a full disk changes nothing."""
    folder.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(prefix=".partial-", dir=folder) as aside:
        for number, (name, content, _) in enumerate(files):
            if content is not None:
                Path(aside, str(number)).write_bytes(content)
                (folder / name).parent.mkdir(parents=True, exist_ok=True)
        for number, (name, content, _) in enumerate(files):
            if content is None:
                (folder / name).unlink(missing_ok=True)
            else:
                Path(aside, str(number)).replace(folder / name)
