"""A model's network as the floors above need it: built, numbered and with its names looked up."""

from typing import NamedTuple

import numpy as np
from brian2 import Quantity
from brian2.core.variables import ArrayVariable

from ..errors import ParameterError
from .groups import Groups
from .model import Model

_NO_BOUNDS = (-1e100, 1e100)


class Watched(NamedTuple):
    """A variable that has diverged once it leaves the range from `low` to `high`."""

    name: str
    variable: ArrayVariable
    low: float
    high: float


class Blueprint:
    """One realisation of a model, built on the current device.

    `finals` are the groups and variables to store at the end, and `watched` those that can diverge.
    """

    def __init__(self, model: Model, seed: int) -> None:
        self.model, self.seed = model, seed
        self.network = model.build(seed=seed)
        self.groups = Groups(self.network, model.populations)
        found = map(self.groups.find, dict.fromkeys(model.record_final))
        self.finals = [(group, variable) for variable, owners in found for group in owners]
        self.watched = _watched(model, self.groups)


def _watched(model: Model, groups: Groups) -> list[Watched]:
    bounds: dict[str, tuple[float | Quantity, float | Quantity]] = dict(model.bounds())
    watched = []
    for group in groups.stateful:
        for name in sorted(group.equations.names):
            variable = group.variables[name]
            if isinstance(variable, ArrayVariable) and not variable.constant:
                low, high = bounds.pop(f"{group.name}.{name}", _NO_BOUNDS)
                if np.issubdtype(variable.dtype, np.floating):
                    watched.append(
                        Watched(f"{group.name}.{name}", variable, float(low), float(high))
                    )
    if bounds:
        raise ParameterError(f"bounds() names no changing variable with {', '.join(bounds)}.")
    return watched
