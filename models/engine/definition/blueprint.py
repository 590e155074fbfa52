"""A model's network as the floors above need it: built, numbered and with its names looked up."""

import re
import sys
from typing import NamedTuple

import numpy as np
from brian2 import EventMonitor, Network, StateMonitor
from brian2.core.variables import ArrayVariable

from ..errors import ParameterError
from .groups import Groups, whole_group
from .model import Model
from .state import network_seed

_NO_BOUNDS = (-1e100, 1e100)
_FINITE = (-sys.float_info.max, sys.float_info.max)


class Watched(NamedTuple):
    """A variable that has diverged once it leaves the range from `low` to `high`.

    If it `may_start_infinite`, as for a time that means "never", and does so, it is not watched.
    """

    name: str
    variable: ArrayVariable
    low: float
    high: float
    may_start_infinite: bool = False


class Blueprint:
    """One realisation of a model, built on the current device.

    It runs from `start`, which is later than 0 if `assemble` has run it already, to `end`.
    With `start_from`, the program moves that interval to the end of the earlier run.
    `finals` are the groups and variables to store then. What can diverge is the state, `watched`,
    and what the monitors hold, `recorded`.
    """

    def __init__(self, model: Model, seed: int, network: Network | None = None) -> None:
        self.model, self.seed, self.network_seed = model, seed, network_seed(model, seed)
        self.network = model.build(seed=self.network_seed) if network is None else network
        self.start = float(self.network.t_)
        self.duration = model._time_left(self.network)  # noqa: SLF001
        self.end = self.start + float(self.duration)
        self.groups = Groups(self.network, model.populations)
        found = map(self.groups.find, model.record_final)
        finals = {(g.name, variable): (g, variable) for variable, owners in found for g in owners}
        self.finals = list(finals.values())
        bounds = {name: (float(low), float(high)) for name, (low, high) in model.bounds().items()}
        watched, infinite = _watched(self.groups, bounds), _set_to_infinity(self.groups)
        exempt = {w.name for w in watched if w.may_start_infinite and w.variable.name in infinite}
        self.watched = [each for each in watched if each.name not in exempt]
        self.recorded = [each for each in _recorded(self.groups, bounds) if each.name not in exempt]


def _set_to_infinity(groups: Groups) -> set[str]:
    """The variables to which a reset, a synapse or `run_regularly` assigns inf."""
    codes = [
        str(code)
        for each in groups.objects
        for code in (
            *getattr(each, "event_codes", {}).values(),
            *(vars(each).get(name) for name in ("code", "abstract_code")),
        )
    ]
    return set(re.findall(r"(\w+?)(?:_pre|_post)? *= *-? *inf\b", "\n".join(codes)))


def _watched(groups: Groups, bounds: dict[str, tuple[float, float]]) -> list[Watched]:
    watched = []
    for group in groups.stateful:
        for name in sorted(group.equations.names):
            variable, label = group.variables.get(name), f"{group.name}.{name}"
            if isinstance(variable, ArrayVariable) and _can_diverge(variable, label in bounds):
                is_free = label not in bounds and name not in group.equations.diff_eq_names
                watched.append(Watched(label, variable, *bounds.get(label, _NO_BOUNDS), is_free))
    if unknown := sorted(bounds.keys() - {each.name for each in watched}):
        raise ParameterError(f"bounds() names no changing variable with {', '.join(unknown)}.")
    return watched


def _recorded(groups: Groups, bounds: dict[str, tuple[float, float]]) -> list[Watched]:
    recorded = []
    for monitor in groups.objects:
        if isinstance(monitor, StateMonitor | EventMonitor):
            for name in sorted(set(monitor.record_variables) - {"t"}):
                label = f"{whole_group(monitor.source)[0].name}.{name}"
                if _can_diverge(monitor.source.variables[name], label in bounds):
                    limits = bounds.get(label, _FINITE)
                    recorded.append(Watched(label, monitor.variables[name], *limits))
    return recorded


def _can_diverge(variable: ArrayVariable, has_bounds: bool) -> bool:
    return not variable.constant and (has_bounds or np.issubdtype(variable.dtype, np.floating))
