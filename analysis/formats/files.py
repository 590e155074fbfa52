"""What all formats share: the user's options, and accounting for a file."""

from collections.abc import Collection, Container, Mapping, Sequence
from dataclasses import dataclass
from itertools import chain, count
from typing import Any

import xarray as xr

from ..trains import Window
from ..units import warn


@dataclass(frozen=True)
class Options:
    """What a user told `read`, checked and in SI."""

    time_unit: str | None = None
    columns: list[str] | None = None
    sampling_rate: float | None = None
    window: Window | None = None
    trials: bool | None = None
    decimal: str | None = None
    encoding: str | None = None


def warn_left_out(reasons: Mapping[str, str]) -> None:
    """Name each part of a file that is not in the result, grouped by the reason."""
    names: dict[str, list[str]] = {}
    for name, reason in reasons.items():
        names.setdefault(reason, []).append(name)
    for reason, own in names.items():
        warn(f"{', '.join(own)} {'is' if len(own) == 1 else 'are'} left out: {reason}")


def unused(name: str, taken: Container[Any]) -> str:
    """The name, or if that is taken, the name with the first number that makes it new."""
    names = chain([name], (f"{name}_{number}" for number in count(2)))
    return next(each for each in names if each not in taken)


def main_trace(main: Sequence[str], traces: Collection[str], cause: str | None) -> dict[str, str]:
    """The attribute that names a file's one neural signal, or says why it is missing."""
    if cause:
        return {"unread_trace": cause}
    return {"main_trace": main[0]} if len(main) == 1 and len(traces) > 1 else {}


def noted(recording: xr.Dataset, *remarks: str) -> xr.Dataset:
    """Keep what was taken for what where xarray keeps all that concerns the file."""
    recording.encoding["read_as"] = [*recording.encoding.get("read_as", []), *remarks]
    return recording
