"""The one concept: a model is a frozen dataclass of parameters that can build its network."""

import dataclasses
import inspect
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self

import brian2
import numpy as np
from brian2 import Network, Quantity, have_same_dimensions, ms, us
from numpy.typing import ArrayLike

from ..errors import ParameterError, unknown
from ..units import in_words
from .parameter_specs import is_data, parameter, parameters
from .state import NO_SEED, State, elapsed, is_named, state_parameter
from .typed_values import plain
from .uses import NotedNames, note_attribute, unnoted

MAX_STEPS = 2**31 - 1  # Brian2's spike generators and timed arrays count steps in 32 bits.


class Trials(NamedTuple):
    """A run made of `number` trials, each lasting `duration` and starting every `period`."""

    number: int
    duration: Quantity
    period: Quantity


@dataclass(frozen=True, eq=False)
class Model:
    """The base of every model.

    A subclass is a frozen dataclass that has a `duration` (a field or a property) and writes
    `assemble`. It may add checks that span several parameters to `__post_init__`.
    """

    dt: Quantity = parameter(0.1 * ms, "Time step", unit=ms, at_least=0.1 * us)
    record: Sequence[str] = parameter(
        ("spikes",), 'What to record: "spikes" and variables of the equations'
    )
    record_every: Quantity | None = parameter(
        None,
        "Interval between samples of a trace; none for every step",
        unit=ms,
        above=0,
        whole_steps=True,
    )
    record_cells: Sequence[int] | None = parameter(
        None, "Cells whose traces are recorded; none for all", kind=int, shape=(None,), at_least=0
    )
    record_final: Sequence[str] = parameter(
        (), "Variables to store once, at the end of the run", kind=str
    )
    record_mean: Sequence[str] = parameter(
        (), "Variables whose mean over each population is recorded", kind=str
    )
    keep_state: bool = parameter(False, "Whether the recording also holds the state at the end")
    start_from: Any = state_parameter("A recording with a state, or its file, to go on from")

    #: The groups that hold the cells, in the order of their numbering. Empty means every
    #: NeuronGroup that was added to the network itself, in the order of their names.
    populations: ClassVar[tuple[str, ...]] = ()
    #: The slot of the network's schedule in which traces are sampled.
    record_when: ClassVar[str] = "start"

    if TYPE_CHECKING:

        @property
        def duration(self) -> Quantity: ...

    def assemble(self, rng: np.random.Generator) -> Network:
        """Make the groups and synapses, drawing whatever is random from `rng`.

        Objects made here step by `dt` unless they are given another clock, and their equations
        can name whatever `namespace` holds.
        """
        raise NotImplementedError(f"{type(self).__name__} must define assemble(self, rng).")

    def namespace(self) -> dict[str, Any]:
        """The constants that equations may name: every field that holds one number."""
        with unnoted():
            values = {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}
        return NotedNames(
            (name, value)
            for name, value in values.items()
            if isinstance(value, Real | Quantity)
            and not getattr(value, "ndim", 0)
            and name not in ("dt", "keep_state")
        )

    def cell_labels(self) -> Mapping[str, ArrayLike]:
        """What a recording says about each cell, such as its population and position."""
        return {}

    def bounds(self) -> Mapping[str, tuple[Any, Any]]:
        """The range of each "group.variable" outside which the run counts as diverged.

        Any other variable only has to stay finite.
        """
        return {}

    def trial_layout(self) -> Trials | None:
        """How a recording is cut into trials, or None for one continuous run."""
        return None

    def build(self, seed: int = NO_SEED) -> Network:
        """An ordinary Brian2 network on the current device, with monitors, ready to `run`.

        This seeds the device's random numbers, so that `seed` fixes wiring and noise alike.
        """
        from ..codegen import assembled  # It stands on this module.

        if self.start_from and not getattr(brian2.get_device(), "restores_states", False):
            raise ParameterError(
                "start_from works only in the C++ program of simulate or export. With build, use "
                "Brian2's own store and restore."
            )
        brian2.seed(check_seed(seed))
        return assembled(self, np.random.default_rng(seed))

    def steps(self, name: str, at_least: int = 1) -> Any:
        """The time in attribute `name` as a count of steps, which must be a whole number."""
        return whole_steps(name, getattr(self, name), self.dt, at_least)

    def _time_left(self, network: Network) -> Quantity:
        """How long the network that `build` gave has still to run."""
        return self.duration

    def _name_in_code(self, parameter: str) -> str:
        """What the model's own code calls a parameter."""
        return parameter

    def _check_duration(self) -> None:
        if not hasattr(self, "duration"):
            raise ParameterError(f"{type(self).__name__} must have a duration.")
        if not have_same_dimensions(self.duration, ms) or not self.duration / self.dt > 0.999:
            raise ParameterError(f"duration must be at least one step of {in_words(self.dt)}.")
        if (elapsed(self) + self.duration) / self.dt > MAX_STEPS:
            raise ParameterError(
                f"duration is limited to {MAX_STEPS:,} steps of {in_words(self.dt)}."
            )

    def __post_init__(self) -> None:
        for name, spec in parameters(self).items():
            object.__setattr__(self, name, spec.check(name, getattr(self, name)))
        if self.start_from and self.start_from.dt != float(self.dt):
            raise ParameterError(
                f"start_from was run with dt = {self.start_from.dt * 1000:g} ms, and its state "
                "counts in such steps. Keep that dt, or start afresh."
            )
        self._check_duration()
        for name, spec in parameters(self).items():
            if spec.whole_steps and getattr(self, name) is not None:
                may_be_zero = spec.at_least is not None and spec.at_least == 0
                self.steps(name, at_least=0 if may_be_zero else 1)

    if not TYPE_CHECKING:
        __getattribute__ = note_attribute

    def __new__(cls, *args: Any, **values: Any) -> Self:
        if any(isinstance(value, dataclasses.Field) for _, value in inspect.getmembers(cls)):
            raise ParameterError(f"{cls.__name__} needs the decorator @dataclass(frozen=True).")
        names = [field.name for field in dataclasses.fields(cls)]
        for name in values.keys() - names:
            if advice := missing_annotation(cls, name):
                raise ParameterError(advice)
            raise unknown(f"{cls.__name__} parameter", name, names)
        return super().__new__(cls)

    def __init_subclass__(cls) -> None:
        """Turn plain defaults into parameters, so that `tau: Quantity = 5 * ms` just works."""
        if "__dataclass_fields__" not in vars(cls):
            inherited = parameters(cls)
            annotations = inspect.get_annotations(cls)
            for name, default in list(vars(cls).items()):
                if isinstance(default, dataclasses.Field | property):
                    continue
                if name in inherited:
                    spec = replace(inherited[name], default=default, status=None, printed=None)
                    setattr(cls, name, spec.field())
                    annotations.setdefault(name, Any)
                elif "ClassVar" not in str(annotations.get(name, ClassVar)) and is_data(default):
                    is_real = annotations[name] in (float, "float")
                    setattr(cls, name, parameter(default, kind=float if is_real else None))
            cls.__annotations__ = annotations
        # The comparison that dataclass would write cannot handle arrays.
        cls.__eq__ = Model.__eq__  # type: ignore[method-assign]
        cls.__hash__ = Model.__hash__  # type: ignore[method-assign]

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and describe(self) == describe(other)

    def __hash__(self) -> int:
        return hash(repr(describe(self)))


def describe(model: Any) -> dict[str, Any]:
    """Every field of a model as JSON data."""
    specs = parameters(model)
    values = {field.name: getattr(model, field.name) for field in dataclasses.fields(model)}
    values |= {name: value.identity for name, value in values.items() if isinstance(value, State)}
    return {
        name: plain(specs[name], value) if name in specs else repr(value)
        for name, value in values.items()
    }


def missing_annotation(cls: type, name: str) -> str | None:
    """What to write, if `name` is a number in the class that was meant to be a field."""
    value = getattr(cls, name, None)
    if not isinstance(value, Real | Quantity):
        return None
    kind = "Quantity" if isinstance(value, Quantity) else type(value).__name__
    return (
        f"{name} is not a parameter of {cls.__name__}, because it has no annotation or its class "
        f"no decorator. Write `{name}: {kind} = ...` in a class with @dataclass(frozen=True)."
    )


def model_name(model: Model | type[Model]) -> str:
    """A built-in model's name as the command takes it, or else the name of the class."""
    cls = model if isinstance(model, type) else type(model)
    match cls.__module__.split("."):
        case ["cortisync", "models", paper, *_]:
            return f"{paper}.{cls.__name__}"
    return cls.__name__


class _BetweenSteps(ParameterError):
    """A time that is no whole number of steps."""


def counts_steps(model: Model, name: str) -> bool:
    """Whether a model takes a parameter only as a whole number of time steps."""
    spec, value = parameters(model)[name], getattr(model, name)
    if spec.whole_steps or name == "dt" or value is None or not have_same_dimensions(value, ms):
        return spec.whole_steps
    try:  # A class may also say so by calling `steps` in its __post_init__.
        replace(model, **{name: value + 0.37 * model.dt})
    except ParameterError as error:
        return isinstance(error, _BetweenSteps)
    return False


def whole_steps(name: str, time: Quantity, dt: Quantity, at_least: int = 1) -> Any:
    """A time, or an array of times, as a count of steps. It is refused rather than rounded."""
    exact = np.asarray(time) / float(dt)
    count = np.rint(exact)
    wrong = (np.abs(exact - count) > 1e-6) | (count < at_least)
    if wrong.any():
        raise _BetweenSteps(
            f"{name} must be a whole number of steps of {float(dt) * 1000:g} ms, at least "
            f"{at_least}, not {np.asarray(time)[wrong][0] * 1000:g} ms."
        )
    return count.astype(int) if count.ndim else int(count)


def check_seed(seed: Any) -> int:
    if isinstance(seed, bool) or not isinstance(seed, Integral) or not 0 <= int(seed) < 2**32:
        raise ParameterError(f"seed must be a whole number from 0 to {2**32 - 1}, not {seed!r}.")
    return int(seed) if is_named(seed) else NO_SEED
