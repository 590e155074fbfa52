"""What the report, the docs and the command know about a paper."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, ClassVar, NamedTuple

import xarray as xr

from cortisync.models import Model, ParameterError
from cortisync.models.engine.definition import Status

from .guide import Guide


class Reading(NamedTuple):
    """A place where the paper is wrong or silent and no single parameter records the choice."""

    printed: str
    used: str
    status: Status


@dataclass(frozen=True)
class Choice:
    """A reading that was chosen so that `claims` hold. They are then no evidence."""

    printed: str
    used: str
    claims: tuple[str, ...]
    status: ClassVar[Status] = "calibrated"


class Target(NamedTuple):
    """A measure that the calibration fits to a value or range, and the `claims` that this costs."""

    name: str
    wanted: Any
    claims: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Paper:
    """A paper, declared as `PAPER` in the `__init__.py` of the folder that holds its scripts.

    `name` is that of its folder of results, and the first of `models` is its main class. What
    `from_script` gives may stand for its class.
    `measure` gives the default measures of a sweep. `caveat` is printed on every figure.
    `targets` are what its calibration fits, and `guides` what the explorer offers for each class.
    `findings` are the few sentences with which the report opens.
    """

    name: str
    authors: str
    topic: str
    citation: str
    models: tuple[type[Model], ...] = ()
    readings: tuple[Reading | Choice, ...] = ()
    measure: Callable[[xr.Dataset], Mapping[str, Any]] | None = None
    caveat: str = ""
    targets: tuple[Target, ...] = ()
    guides: Mapping[type[Model], Guide] = field(default_factory=dict)
    findings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        classes = [type(each) if isinstance(each, Model) else each for each in self.models]
        for given, cls in zip(self.models, classes, strict=True):
            if given is not cls and given != cls():
                raise ParameterError(
                    "A paper's `models` are classes, whose defaults are its values."
                )
        object.__setattr__(self, "models", tuple(classes))

    @property
    def calibrated_claims(self) -> set[str]:
        """The claims on which a value was fitted or a reading was chosen."""
        fitted = (each for each in (*self.targets, *self.readings) if not isinstance(each, Reading))
        return {claim for each in fitted for claim in each.claims}
