"""`stimulate` and `silence`: a subclass of the model, in which the intervention is parameters."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np
from brian2 import Network, Quantity, TimedArray, get_device, ms, second
from brian2.utils.stringtools import get_identifiers

from ..codegen import DryDevice, built_dry
from ..definition import NO_SEED, Model, elapsed, parameter, unnoted
from ..errors import ParameterError
from ..running import explaining_errors
from ..units import in_words
from .effects import Intervention


def stimulate(
    model: Model,
    expression: str,
    /,
    *,
    cells: Any = None,
    where: str | None = None,
    start: Quantity = 0 * ms,
    stop: Quantity | None = None,
    name: str = "stimulus",
    into: str = "I_ext",
    **values: Any,
) -> Model:
    """The model with an input added to some of its cells.

    Parameters
    ----------
    expression
        Brian2 code, such as "A*sin(2*pi*f*t)". It is worked out at the start of each step.
    cells
        A population, a group's name, a list of such names, or cell numbers. By default, all cells.
    where
        A Brian2 condition that those cells must meet at the start, such as "x < 3*mm".
    start, stop
        They become the parameters `<name>_start` and `<name>_stop`. With trials, these and `t`
        count from the start of each trial.
    name
        A second stimulus needs another name. Stimuli add up.
    into
        The group's parameter to which the input is added, or else the variable to whose rate of
        change it is.
    values
        The numbers, quantities and timed arrays that `expression` and `where` name. They become
        parameters too.
    """
    own = {
        f"{name}_expression": parameter(expression, f"Expression of {name}", kind=str, shape=()),
        f"{name}_into": parameter(into, f"What {name} is added to", kind=str, shape=()),
    }
    return _with(model, name, own, cells, where, start, stop, values, f"{expression} {where}")


def silence(
    model: Model,
    *,
    cells: Any = None,
    where: str | None = None,
    start: Quantity = 0 * ms,
    stop: Quantity | None = None,
    name: str = "silence",
    **values: Any,
) -> Model:
    """The model in which some cells fire no spike, or some nodes of a lattice send nothing.

    They still receive their input. The arguments are those of `stimulate`.
    """
    return _with(model, name, {}, cells, where, start, stop, values, f"{where}")


class _Experiment(Model if TYPE_CHECKING else object):  # type: ignore[misc]
    """What is mixed into the class of a model. `_amend` is also called before earlier runs."""

    _interventions: ClassVar[tuple[Intervention, ...]] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        self._check_interventions(np.inf)

    def build(self, seed: int = NO_SEED) -> Network:
        network = super().build(seed)
        self._amend(network, seed)
        if not (hasattr(self, "_is_trial") or isinstance(get_device(), DryDevice)):
            self._check_interventions(float(network.t + self._time_left(network)))
        return network

    def _amend(self, network: Network, seed: int) -> None:
        for each in self._interventions:
            each.apply(self, network, seed)

    @unnoted()
    def _check_interventions(self, duration: float) -> None:
        """The run lasts `duration`. One that is made in pieces may have times in another piece."""
        trials = self.trial_layout()
        first = 0.0 if trials else float(elapsed(self))
        last = float(trials.duration) if trials else np.inf if self.keep_state else first + duration
        span = f"{'each trial' if trials else 'the run'}, from {first * 1e3:g} to {last * 1e3:g} ms"
        for name in (each.name for each in self._interventions):
            start, stop = getattr(self, f"{name}_start"), getattr(self, f"{name}_stop")
            end = last if stop is None else float(stop)
            is_new = not (self.start_from and f"{name}_stop" in self.start_from.parameters)
            is_new &= duration < np.inf
            if float(start) >= last * (1 - 1e-9):
                raise ParameterError(f"{name}_start ({in_words(start)}) lies outside {span}.")
            if end > last * (1 + 1e-9) or (is_new and 0 < end <= first):
                raise ParameterError(f"{name}_stop ({in_words(stop)}) lies outside {span}.")
            if end - float(start) < 0.999 * float(self.dt):
                raise ParameterError(f"{name}_stop must be at least a step after {name}_start.")


# The same experiment gives the same class, so that its models compare equal.
_classes: dict[Any, type[Model]] = {}


def _with(
    model: Model,
    name: str,
    own: dict[str, Any],
    cells: Any,
    where: str | None,
    start: Quantity,
    stop: Quantity | None,
    values: Mapping[str, Any],
    code: str,
) -> Model:
    with explaining_errors(model):
        if not (name.isidentifier() and name.isascii() and name[0].isalpha()):
            raise ParameterError(f"name must be a word such as light, not {name!r}.")
        for key in sorted(values.keys() - get_identifiers(code)):
            raise ParameterError(f"{key} is no option, and the code of {name} does not name it.")
        time: dict[str, Any] = {"unit": ms, "at_least": 0, "shape": ()}
        new = own | {
            f"{name}_cells": _cells(name, cells),
            f"{name}_where": parameter(
                where, f"Condition on the cells of {name}", kind=str, shape=(), optional=True
            ),
            f"{name}_start": parameter(start, f"Start of {name}", **time),
            f"{name}_stop": parameter(
                stop, f"End of {name}; none for never", optional=True, **time
            ),
        }
        for key in sorted(new.keys() & dir(model)):
            raise ParameterError(f"The model has a {key} already. Give {name} another `name`.")
        for key, field in [each for item in values.items() for each in _value(*item, name)]:
            if new.setdefault(key, field) is not field or key in dir(model):
                raise ParameterError(f"The model has a {key} already. Call that value otherwise.")

        added = Intervention(name, tuple(values), is_stimulus=bool(own), base=type(model))
        specs = {key: field.metadata["parameter"] for key, field in new.items()}
        given = {key: spec.check(key, spec.default) for key, spec in specs.items()}
        exact = (np.asarray(each).tobytes() for each in given.values() if each is not None)
        identity = added, repr(given), *exact
        if identity not in _classes:
            _classes[identity] = _subclass(type(model), added, new)
        old = {each.name: getattr(model, each.name) for each in fields(model) if each.init}
        result = _classes[identity](**old)
        with built_dry(result):  # So that a mistake shows here, and not in the middle of a study.
            return result


def _subclass(base: type[Model], added: Intervention, new: dict[str, Any]) -> type[Model]:
    members = new | {
        "__annotations__": dict.fromkeys(new, Any),
        "__doc__": base.__doc__,
        "__module__": "experiment",  # It cannot be imported, so workers get the class whole.
        "_interventions": (*getattr(base, "_interventions", ()), added),
    }
    bases = (base,) if issubclass(base, _Experiment) else (_Experiment, base)
    return dataclass(frozen=True)(type(f"{base.__name__}_{added.name}", bases, members))


def _cells(name: str, cells: Any) -> Any:
    chosen = np.atleast_1d(sorted(cells) if isinstance(cells, set) else cells)
    chosen = np.flatnonzero(chosen) if chosen.dtype == bool else chosen
    return parameter(
        None if cells is None else chosen.tolist(),
        f"Cells of {name}; none for all",
        kind=int if chosen.dtype.kind in "iuf" else str,
        shape=(None,),
        optional=True,
    )


def _value(key: str, value: Any, name: str) -> list[tuple[str, Any]]:
    """A timed array becomes its values and their step, which can be stored and compared."""
    if not isinstance(value, TimedArray):
        return [(key, parameter(value, f"{key} in {name}", kind=float, shape=()))]
    samples = Quantity(value.values, dim=value.dim)
    step = parameter(value.dt * second, f"Interval between the values of {key}", unit=ms, above=0)
    return [(key, parameter(samples, f"Timed array of {name}", kind=float)), (f"{key}_dt", step)]
