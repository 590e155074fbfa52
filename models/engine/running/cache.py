"""A store of folders on disk that is safe between processes and heals itself.

An entry is made under a lock in a scratch folder, then renamed into place with a list of its
checksums. So it is whole or absent, and one that was damaged later is simply made again.
"""

import atexit
import hashlib
import json
import os
import re
import shutil
import tempfile
import warnings
import zlib
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Literal, NamedTuple, get_args

from filelock import FileLock, Timeout
from platformdirs import user_cache_path

from ..errors import ParameterError

Kind = Literal["build", "result", "figure", "sweep", "report"]

DEFAULT_LIMIT_GB = 4.0
_OURS = re.compile(rf"((?:{'|'.join(get_args(Kind))})-[0-9a-f]{{32}})(\.partial|\.lock)?")
_CHECKSUMS = "checksums.json"
_written_since_trim: dict[Path, float] = {}


class Entry(NamedTuple):
    name: str
    size: int
    used: float

    @property
    def kind(self) -> str:
        return self.name.partition("-")[0]


def fingerprint(parts: Iterable[str | bytes]) -> str:
    digest = hashlib.sha256()
    for part in parts:
        content = part.encode(errors="surrogateescape") if isinstance(part, str) else part
        digest.update(b"%d:" % len(content))
        digest.update(content)
    return digest.hexdigest()[:32]


def location() -> Path:
    """Where the cache is meant to be: CORTISYNC_CACHE, or the user's cache folder."""
    chosen = os.environ.get("CORTISYNC_CACHE")
    return Path(chosen).expanduser().absolute() if chosen else user_cache_path("cortisync")


def limit() -> float:
    """The size in bytes above which old entries are removed."""
    text = os.environ.get("CORTISYNC_CACHE_GB") or str(DEFAULT_LIMIT_GB)
    with suppress(ValueError):
        if float(text) >= 0:
            return float(text) * 1e9
    raise ParameterError(f"CORTISYNC_CACHE_GB must be a number of gigabytes, not {text!r}.")


@contextmanager
def entry(kind: Kind, key: str, create: Callable[[Path], None]) -> Iterator[Path]:
    """The folder stored under `key`, which `create` fills if needed. It is locked while in use."""
    with locked(kind, key) as folder:
        if not _is_intact(folder):
            scratch = folder.with_suffix(".partial")
            _remove(folder)
            _remove(scratch)
            scratch.mkdir()
            try:
                create(scratch)
                (scratch / _CHECKSUMS).write_text(json.dumps(_checksums(scratch)))
                scratch.rename(folder)
            finally:
                _remove(scratch)
            _trim_now_and_then(folder.parent, _size(folder))
        os.utime(folder)
        yield folder


def holds(kind: Kind, key: str) -> bool:
    """Whether there is an entry under `key` just now. `entry` still checks it."""
    return (location() / f"{kind}-{key}").is_dir()


@contextmanager
def locked(kind: Kind, key: str) -> Iterator[Path]:
    """The path of an entry, which may not exist, with no other process using it."""
    root = _usable_root()
    folder = root / f"{kind}-{key}"
    with _lock(folder, timeout=-1):
        yield folder


@contextmanager
def _lock(folder: Path, timeout: float) -> Iterator[None]:
    """Hold an entry's lock file, then remove it. filelock retries if it locks a removed file."""
    path = folder.with_suffix(".lock")
    with FileLock(path, timeout=timeout, poll_interval=0.02):
        try:
            yield
        finally:
            path.unlink(missing_ok=True)


def entries(root: Path) -> list[Entry]:
    """The finished entries in `root`."""
    found = []
    for name in _names(root):
        with suppress(FileNotFoundError):
            found.append(Entry(name, _size(root / name), (root / name).stat().st_mtime))
    return found


def trim(root: Path, size: float) -> None:
    """Remove leftovers of killed runs, then entries until `size` bytes remain.

    Results go first, being the large ones, and the least recently used before the rest. An
    entry in use stays, and so does any file that cortisync did not write.
    """
    stored = sorted(entries(root), key=lambda each: (each.kind != "result", each.used))
    excess = sum(each.size for each in stored) - size
    for name in _names(root) - {each.name for each in stored}:
        _evict(root, name)
    for each in stored:
        if (excess > 0 or size == 0) and _evict(root, each.name):
            excess -= each.size


def _evict(root: Path, name: str) -> bool:
    try:
        with _lock(root / name, timeout=0):
            _remove(root / name)
            _remove(root / f"{name}.partial")
    except Timeout:
        return False
    return True


def _trim_now_and_then(root: Path, added: int) -> None:
    """Trim on a process's first write, then after each fiftieth of the limit: a scan is slow."""
    _written_since_trim[root] = _written_since_trim.get(root, float("inf")) + added
    if _written_since_trim[root] >= limit() / 50:
        _written_since_trim[root] = 0
        trim(root, limit())


def _usable_root() -> Path:
    root = location()
    try:
        root.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=root).close()
    except OSError as error:
        return _stand_in(root, error.strerror)
    return root


@cache
def _stand_in(root: Path, reason: str | None) -> Path:
    warnings.warn(
        f"Cannot write to the cache {root} ({reason}), so nothing is kept for later runs. "
        "Set CORTISYNC_CACHE to a folder that you can write to.",
        stacklevel=2,
    )
    folder = Path(tempfile.mkdtemp(prefix="cortisync-"))
    atexit.register(_remove, folder)
    return folder


def _names(root: Path) -> set[str]:
    paths = root.iterdir() if root.is_dir() else ()
    return {match[1] for path in paths if (match := _OURS.fullmatch(path.name))}


def _size(folder: Path) -> int:
    return sum(path.stat().st_size for path in folder.rglob("*"))


def _checksums(folder: Path) -> dict[str, int]:
    checksums = {}
    for path in folder.iterdir():
        if path.name != _CHECKSUMS:
            checksums[path.name] = 0
            with path.open("rb") as file:
                while block := file.read(1 << 20):
                    checksums[path.name] = zlib.crc32(block, checksums[path.name])
    return checksums


def _is_intact(folder: Path) -> bool:
    try:
        return bool(json.loads((folder / _CHECKSUMS).read_text()) == _checksums(folder))
    except (OSError, ValueError):
        return False


def _remove(path: Path) -> None:
    if path.is_dir():
        shutil.rmtree(path, ignore_errors=True)
    else:
        path.unlink(missing_ok=True)
