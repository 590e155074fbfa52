"""A store of folders on disk that is safe between processes and heals itself.

An entry is made under a lock in a scratch folder, then renamed into place with a list of its
checksums. So it is whole or absent, and one that was damaged later is simply made again.

Locks cannot be trusted on a network file system, so a cache is never kept on one. In case a shared
disk goes unrecognised, each machine also has scratch folders of its own.
"""

import atexit
import hashlib
import json
import os
import platform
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

import psutil
from filelock import FileLock, Timeout
from platformdirs import user_cache_path

from ..errors import ParameterError
from ..system import remove_held_lock

Kind = Literal[
    "build", "support", "result", "figure", "sweep", "report"
]  # "sweep" is left by release 0.3.

DEFAULT_LIMIT_GB = 4.0
_OURS = re.compile(
    rf"((?:{'|'.join(get_args(Kind))})-[0-9a-f]{{32}})((\.\w{{8}})?\.partial|\.lock)?"
)
_CHECKSUMS = "checksums.json"
_NETWORK_FILE_SYSTEM = re.compile(
    r"(fuse\.)?(nfs4?|lustre|gpfs|beegfs|ceph(-fuse)?|glusterfs|cifs|smb3|afs|panfs|wekafs|sshfs)"
)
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
    """CORTISYNC_CACHE or the user's cache folder, or if machines may share that, a local one."""
    chosen = os.environ.get("CORTISYNC_CACHE")
    wanted = Path(chosen).expanduser().absolute() if chosen else user_cache_path("cortisync")
    return _local_place(wanted, is_chosen=bool(chosen))


@cache
def _local_place(wanted: Path, is_chosen: bool) -> Path:
    if not _is_on_network(wanted):
        return wanted
    folders = map(Path, (tempfile.gettempdir(), "/var/tmp"))
    parent = next((each for each in folders if not _is_on_network(each)), Path("/tmp"))
    local = parent / f"cortisync-{os.getuid()}"
    try:
        local.mkdir(mode=0o700, exist_ok=True)
        # It will hold programs, in a place where anyone may have made it first.
        if (
            local.lstat().st_uid != os.getuid()
            or local.lstat().st_mode & 0o022
            or local.is_symlink()
        ):
            return _stand_in(local, "others can write to it")
    except OSError as error:
        return _stand_in(local, error.strerror)
    if is_chosen:
        message = f"{wanted} is on a network disk, where a cache is not safe. Using {local}."
        warnings.warn(message, stacklevel=2)
    return local


def _is_on_network(path: Path) -> bool:
    """Whether `path` lies on a network file system."""
    path = Path(os.path.realpath(path))  # This also makes an automounter mount it.
    kinds = {Path(each.mountpoint): each.fstype for each in psutil.disk_partitions(all=True)}
    nearest = next((kinds[each] for each in (path, *path.parents) if each in kinds), "")
    return bool(_NETWORK_FILE_SYSTEM.fullmatch(nearest))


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
            scratch = _scratch(folder)
            _remove(folder)
            _remove(scratch)
            scratch.mkdir()
            try:
                create(scratch)
                (scratch / _CHECKSUMS).write_text(json.dumps(_checksums(scratch)))
                try:
                    scratch.rename(folder)
                except OSError:
                    if not _is_intact(folder):  # Else another machine was quicker.
                        raise
            finally:
                _remove(scratch)
            _trim_now_and_then(folder.parent, _size(folder))
        os.utime(folder)
        yield folder


def _scratch(folder: Path) -> Path:
    return folder.with_suffix(f".{fingerprint([platform.node()])[:8]}.partial")


def holds(kind: Kind, key: str) -> bool:
    """Whether there is an entry under `key` just now. `entry` still checks it."""
    return (location() / f"{kind}-{key}").is_dir()


def count(kind: Kind) -> int:
    """How many entries of a kind there are, with those that are being made."""
    return sum(name.startswith(f"{kind}-") for name in _names(location()))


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
            remove_held_lock(path)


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
        _evict(root, name, size == 0)
    for each in stored:
        if (excess > 0 or size == 0) and _evict(root, each.name, size == 0):
            excess -= each.size


def _evict(root: Path, name: str, everything: bool) -> bool:
    try:
        with _lock(root / name, timeout=0):
            _remove(root / name)
            for scratch in root.glob(f"{name}*.partial"):
                if everything or scratch == _scratch(root / name):
                    _remove(scratch)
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
