"""A control: the same experiment without the thing that a claim is about."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any

import xarray as xr

from cortisync.models import Model, parameters
from cortisync.models.engine.errors import unknown


@dataclass(frozen=True, eq=False)
class Control:
    """Something to take away. The claim's own checks are run without it, and should fail.

    Give one of the two:

    change
        New values by name, or a function from a model to a changed one. The script's whole
        experiment is run again on the result.
    data
        A function of the script's data, its models and the seed, which returns the data to judge.
        This serves for null data, and for running again only the part that a claim reads.
    """

    name: str
    change: Mapping[str, Any] | Callable[[Any], Model] | None = None
    _: KW_ONLY
    data: Callable[..., xr.Dataset] | None = None

    def __post_init__(self) -> None:
        if (self.change is None) == (self.data is None):
            raise ValueError(f"The control {self.name!r} needs either a change or data=.")

    def applied_to(self, models: Sequence[Model]) -> tuple[Model, ...]:
        """The changed models. A value goes to each model that has a parameter of its name."""
        if callable(self.change):
            return tuple(map(self.change, models))
        values = self.change or {}
        known = {name for model in models for name in parameters(model)}
        for name in values.keys() - known:
            raise unknown("parameter", name, known)
        return tuple(
            replace(model, **{name: values[name] for name in values.keys() & parameters(model)})
            for model in models
        )
