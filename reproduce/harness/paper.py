"""What the report, the docs and the command know about a paper."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import xarray as xr

from cortisync.models import Model
from cortisync.models.engine.definition import Status


class Reading(NamedTuple):
    """A place where the paper is wrong or silent and no single parameter records the choice."""

    printed: str
    used: str
    status: Status


@dataclass(frozen=True, kw_only=True)
class Paper:
    """A paper, declared as `PAPER` in the `__init__.py` of the folder that holds its scripts.

    `name` is that of its folder of results, and the first of `models` is its main class.
    `measure` gives the default measures of a sweep. `caveat` is printed on every figure.
    """

    name: str
    authors: str
    topic: str
    citation: str
    models: tuple[type[Model], ...] = ()
    readings: tuple[Reading, ...] = ()
    measure: Callable[[xr.Dataset], Mapping[str, Any]] | None = None
    caveat: str = ""
