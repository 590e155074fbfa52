"""What all formats share: the user's options, the limits, and writing a file whole."""

import os
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from ..recordings import Window

MAX_TEXT_BYTES = 1_000_000_000
MAX_SPIKES = 100_000_000
MAX_SAMPLES = 250_000_000  # over all channels of a trace: 2 GB in memory


@dataclass(frozen=True)
class Options:
    """What a user told `read`, checked and in SI."""

    time_unit: str | None
    columns: Sequence[str] | None
    sampling_rate: float | None
    window: Window | None
    trials: bool | None
    decimal: str | None
    encoding: str | None


def require_at_most(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise ValueError(f"it holds {count:,} {what}, and the limit is {limit:,}")


@contextmanager
def replacing(path: str | os.PathLike) -> Iterator[Path]:
    """A scratch file that takes the place of `path` once it has been written without error."""
    path = Path(path).expanduser()
    if not path.parent.is_dir():
        raise FileNotFoundError(f"cannot write {path}: the folder {path.parent} does not exist")
    partial = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        yield partial
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
