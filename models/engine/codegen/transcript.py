"""All that a model asks of Brian2 while it is built and run, to be written as a script."""

import inspect
import re
from collections import ChainMap
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import wraps
from typing import Any, NamedTuple

import brian2 as b2
import numpy as np
from brian2.core.variables import LinkedVariable, VariableView
from brian2.groups.group import VariableOwner

from ..definition import Model, Uses, made_anew, network_seed, noting_uses, parameters, unnoted
from .device import ValueFreeDevice
from .environment import Unsupported, silenced
from .isolation import isolated
from .refusals import making
from .substitution import replaced

MONITORS = (b2.SpikeMonitor, b2.EventMonitor, b2.StateMonitor, b2.PopulationRateMonitor)
_GROUPS = (b2.NeuronGroup, b2.Subgroup, b2.Synapses, b2.PoissonGroup, b2.SpikeGeneratorGroup)
_OTHERS = (b2.Clock, b2.PoissonInput, b2.BinomialFunction, b2.SpatialNeuron)
CALLS = {
    (owner, name): getattr(getattr(owner, name), "_orig_func", getattr(owner, name))
    for owner, name in [
        *((kind, "__init__") for kind in (*_GROUPS, *MONITORS, *_OTHERS)),
        *((b2.Group, name) for name in ("run_regularly", "run_at") if hasattr(b2.Group, name)),
        (b2.NeuronGroup, "run_on_event"),
        (b2.SpikeGeneratorGroup, "set_spikes"),
        (b2.Synapses, "connect"),
        (VariableView, "set_item"),
        (b2.Network, "run"),
        (ValueFreeDevice, "seed"),
    ]
}
#: The plain attributes that can change what an object does after it has been made.
_SETTINGS = ("when", "order", "events", "event_codes", "code", "abstract_code", "method_choice")
_BUILT_IN = {*b2.DEFAULT_CONSTANTS, *b2.DEFAULT_UNITS, *b2.DEFAULT_FUNCTIONS}
_current: ContextVar["Transcript | None"] = ContextVar("transcript", default=None)


class Field(NamedTuple):
    """Stands where a parameter's value reached Brian2 as it is."""

    name: str


@dataclass
class Step:
    """A call of `action`, with the `constants` and functions that its code named, by group."""

    action: Any
    arguments: dict[str, Any]
    made: Any = None
    constants: list[tuple[Any, str, Any]] = field(default_factory=list)


def is_transcribed() -> bool:
    """Whether the network is being written as a script, which wants each part's plain form."""
    return _current.get() is not None


def transcribed(function: Callable[..., Any], action: Any = None, like: Any = None) -> Any:
    """Make each call one step. As a decorator, it has a script bring the function along."""
    signature = inspect.signature(like or function)

    @wraps(function)
    def call(*args: Any, **options: Any) -> Any:
        bound = signature.bind(*args, **options)
        if "level" in signature.parameters:
            bound.arguments["level"] = bound.arguments.get("level", 0) + 1
        args, options = bound.args, bound.kwargs
        if (transcript := _current.get()) is None or transcript.step:
            return function(*args, **options)
        with transcript.noting(action or function, bound) as step:
            result = function(*args, **options)
            step.made = args[0] if isinstance(action, type) else result
        return result

    return call


class Transcript:
    """The `steps` of one run of a model. `parameters` has their names by those in its code."""

    def __init__(self, model: Model, seed: int) -> None:
        self.parameters = {model._name_in_code(name): name for name in parameters(model)}
        self.values = {code: getattr(model, name) for code, name in self.parameters.items()}
        self.device, self.uses = ValueFreeDevice(), Uses()
        self.steps: list[Step] = []
        self.step: Step | None = None
        self.objects: dict[Any, Any] = {}
        self._aliases: dict[str, Field] = {}
        self._settings: dict[tuple[Any, str], Any] = {}
        self._is_whole = True
        with isolated(self.device, seed := network_seed(model, seed)), silenced():
            model, usual = made_anew(model, self.uses), dict(b2.prefs.prefs)
            self.device.defaultclock.dt = model.dt
            self._queued = len(self.device.main_queue)
            with making(model), self._listening(), noting_uses(self.uses):
                self.network = model.build(seed)
                self.uses.passed_on.add("duration")
                self.network.run(model._time_left(self.network), namespace={})
            self.preferences = {k: v for k, v in b2.prefs.prefs.items() if v != usual[k]}
        if not self._is_whole:
            raise Unsupported("it calls insert_code, or a method of Brian2's `variables`.")

    @contextmanager
    def _listening(self) -> Iterator[None]:
        assign, resolve = VariableOwner.__setattr__, b2.Group._resolve_external
        link = transcribed(assign, setattr)

        def assign_or_link(self: Any, key: str, value: Any, level: int = 0) -> None:
            is_link = isinstance(value, LinkedVariable)
            (link if is_link else assign)(self, key, value, level=level + 1)

        def note_name(group: Any, name: str, run_namespace: Any, **options: Any) -> Any:
            found = resolve(group, name, run_namespace, **options)
            if not self.step:  # The name was only checked, and nothing was handed over.
                self.uses.passed_on.discard(name)
            elif found is not None and name not in _BUILT_IN and name[0] != "_":
                value = ChainMap(group.namespace or {}, run_namespace)[name]
                while isinstance(group, (b2.Subgroup, *MONITORS)):  # They share its namespace.
                    group = group.source
                fields = (self._aliases.get(name, Field(name)), Field(name))
                value = next((each for each in fields if self._holds(each.name, value)), value)
                self.step.constants.append((group, name, _copy(value)))
            return found

        calls = (
            (kind, name, transcribed(getattr(kind, name), kind if "__" in name else name, own))
            for (kind, name), own in CALLS.items()
        )
        names = (b2.Group, "_resolve_external", note_name)
        token = _current.set(self)
        try:
            with replaced(*calls, names, (VariableOwner, "__setattr__", assign_or_link)):
                yield
        finally:
            _current.reset(token)

    @contextmanager
    def noting(self, action: Any, bound: inspect.BoundArguments) -> Iterator[Step]:
        self.step = step = Step(action, {})
        try:
            self._note_changes()
            step.arguments = self._arguments(bound)
            if action == "run":
                network = step.arguments["self"]
                step.arguments |= {"objects": network.sorted_objects, "schedule": network.schedule}
            yield step
        finally:
            self.step = None
        self.steps.append(step)
        if isinstance(step.made, b2.Nameable):
            self.objects |= {each.id: each for each in family(step.made)}
        self._settings, self._queued = self._present_settings(), len(self.device.main_queue)
        self.uses.passed_on.clear()

    def _arguments(self, bound: inspect.BoundArguments) -> dict[str, Any]:
        """Copies of them, with a `Field` for each parameter that was just handed over."""
        with unnoted():
            given = {name: _copy(value) for name, value in bound.arguments.items()}
        holders = [given, *(each for each in given.values() if type(each) is dict)]
        for name in sorted(self.uses.passed_on & self.values.keys()):
            found = [(h, key) for h in holders for key in h if self._holds(name, h[key])]
            # From a count, such as a group's size, Brian2 and Python derive more.
            if len(found) == 1 and not isinstance(self.values[name], int):
                [(holder, key)] = found
                holder[key] = Field(name)
                if holder is given.get("namespace"):
                    self._aliases[key] = Field(name)
            else:
                self.uses.read.add(name)
        return given

    def _holds(self, name: str, value: Any) -> bool:
        own = self.values.get(name)
        is_number = isinstance(value, int | float | np.number | b2.Quantity) and not np.ndim(value)
        is_like = is_number and isinstance(own, int | float | b2.Quantity) and not np.ndim(own)
        return is_like and b2.have_same_dimensions(own, value) and bool(own == value)

    def _present_settings(self) -> dict[tuple[Any, str], Any]:
        found: dict[tuple[Any, str], Any] = {}
        for key, each in self.objects.items():
            own = {name: _copy(vars(each)[name]) for name in _SETTINGS if name in vars(each)}
            if isinstance(each, b2.BrianObject):
                own |= {"active": each.active, "_clock": each.clock}
                declared = getattr(each, "user_equations", ())
                own["variables"] = {*getattr(each, "variables", ())} - {*declared}
            elif isinstance(each, b2.Clock):
                own["dt"] = each.dt
            found |= {(key, name): value for name, value in own.items()}
        return found

    def _note_changes(self) -> None:
        """Turn what was assigned since the last call into steps."""
        for (key, name), value in self._present_settings().items():
            if value != self._settings.get((key, name)):
                each = self.objects[key]
                self.steps.append(Step(setattr, {"self": each, "key": name, "value": value}))
                self._is_whole &= name != "variables"
                if name == "active":  # Brian2 hands it down.
                    self._settings |= {(part.id, name): value for part in family(each)}
        queued = self.device.main_queue[self._queued :]
        # A time step has been noted above, and a check of the engine's changes no result.
        self._is_whole &= all(re.search(r"_dt\[0] = |program::fail\(", str(q)) for q in queued)


def family(parent: Any) -> list[Any]:
    children = getattr(parent, "contained_objects", ())
    return [parent, *(each for child in children for each in family(child))]


def _copy(value: Any) -> Any:
    if type(value) is dict:
        return {key: _copy(each) for key, each in value.items()}
    return value.copy() if isinstance(value, list | np.ndarray) else value
