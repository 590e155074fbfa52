"""The parameters that a program takes when it starts, so that its network is built only once."""

import io
import math
import warnings
from collections.abc import Collection
from contextlib import redirect_stdout, suppress
from dataclasses import dataclass, replace
from typing import Any, Self

import numpy as np
from brian2 import Quantity

from ..codegen import Project, generate
from ..definition import Model, State, Uses, counts_steps, elapsed, network_seed, parameters
from ..recordings import provenance

#: Stands for the last run's part of the duration that the recording states.
STATED_DURATION = "recording:duration"

#: For each parameter, the names of the program's numbers that hold it.
Numbers = dict[str, list[str]]


@dataclass(frozen=True)
class Template:
    """A model's project, with what Python did with each parameter while it made that."""

    model: Model
    seed: int
    threads: int
    project: Project
    uses: Uses

    @classmethod
    def of(cls, model: Model, seed: int, threads: int = 1) -> Self:
        uses = Uses()
        return cls(model, seed, threads, generate(model, seed, threads, uses=uses), uses)

    def is_read(self, name: str) -> bool:
        return self.model._name_in_code(name) in self.uses.read or name == "dt"  # noqa: SLF001

    def is_used(self, name: str) -> bool:
        passed_on = {*self.uses.passed_on, "duration", *parameters(Model)}
        return self.is_read(name) or self.model._name_in_code(name) in passed_on  # noqa: SLF001

    def places(self, names: Collection[str]) -> Numbers:
        """Where the program holds those of `names` that Python only left to Brian2.

        A build with other values shows that. It also shows those from which Brian2 derives more,
        as it does from the size of a group, and they are left out.
        """
        unread = (name for name in names if self.is_used(name) and not self.is_read(name))
        others = {name: _other_value(self.model, name, n) for n, name in enumerate(unread)}
        return self._places({name: value for name, value in others.items() if value is not None})

    def _places(self, values: dict[str, Any]) -> Numbers:
        other = self._tried(values) if values else None
        if other and _all_but_numbers(other) == _all_but_numbers(self.project):
            old = _numbers(self.project)
            changed = {key: new for key, new in _numbers(other).items() if new != old[key]}
            found = {
                name: [
                    key
                    for key, new in changed.items()
                    if _holds(key, old[key], getattr(self.model, name)) and _holds(key, new, value)
                ]
                for name, value in values.items()
            }
            if sorted(key for keys in found.values() for key in keys) == sorted(changed):
                return {name: keys for name, keys in found.items() if keys}
        if not (half := len(values) // 2):
            return {}
        items = list(values.items())
        return self._places(dict(items[:half])) | self._places(dict(items[half:]))

    def at(self, model: Model, places: Numbers) -> Project:
        """The project of a `model` that differs only in the parameters that `places` lists."""
        new = {key: getattr(model, name) for name, keys in places.items() for key in keys}
        lines = []
        for line in self.project.inputs["values.txt"].decode().splitlines():
            key, text = line.split()
            if key in new:
                is_whole = text.lstrip("-").isdecimal()
                text = repr(int(new[key]) if is_whole else float(new[key]))
            lines.append(f"{key} {text}\n")
        layout = replace(self.project.layout, attrs=self.project.layout.attrs | provenance(model))
        inputs = self.project.inputs | {"values.txt": "".join(lines).encode()}
        return replace(self.project, inputs=inputs, layout=layout)

    def can_continue(self) -> bool:
        """Whether the project would be the same for a run that starts later, but for the state."""
        state = State(bytes(64), {})
        state.dt, state.seed = float(self.model.dt), network_seed(self.model, self.seed)
        state.time = float(elapsed(self.model)) + 3701 * state.dt
        later = self._tried({"start_from": state})

        def stateless(each: Project) -> tuple[Any, ...]:
            inputs = {n: data for n, data in each.inputs.items() if not n.startswith("start/")}
            numbers = _numbers(each) | {"state:stored_seed": 0}
            return _all_but_numbers(replace(each, inputs=inputs)), numbers

        return later is not None and stateless(later) == stateless(self.project)

    def _tried(self, values: dict[str, Any]) -> Project | None:
        with warnings.catch_warnings(action="ignore"), redirect_stdout(io.StringIO()):
            try:
                other = replace(self.model, **values)
                vars(other)["_is_trial"] = True  # It never runs, so a stimulus may lie anywhere.
                return generate(other, self.seed, self.threads)
            except Exception:  # A model's own code may raise anything for a value not meant for it.
                return None


def _other_value(model: Model, name: str, number: int) -> Any:
    """A value that the model takes, or None. No two parameters get quite the same factor."""
    spec, value = parameters(model)[name], getattr(model, name)
    if spec.kind not in (int, float) or value is None or np.ndim(value):
        return None
    old = float(value)
    step = 1 if spec.kind is int else float(model.dt) if counts_steps(model, name) else 0
    for factor in np.array([2.7, 0.37, 1.07, 0.93]) * (1 + number / 9973):
        new = float(old * factor if old else (factor - 1) * float(spec.unit or 1))
        new = round(new / step) * step if step else new
        other: Any = Quantity(new, dim=spec.unit.dim) if spec.unit else new
        with suppress(ValueError):
            if new != old and replace(model, **{name: other}):
                return other
    return None


def _holds(key: str, number: float, value: Any) -> bool:
    """The stated duration is a sum over the runs, and has been rounded."""
    return math.isclose(number, float(value), rel_tol=1e-9 * (key == STATED_DURATION))


def _numbers(project: Project) -> dict[str, float]:
    lines = (line.split() for line in project.inputs["values.txt"].decode().splitlines())
    numbers = {name: float(text) for name, text in lines if text != "nan"}
    return numbers | {STATED_DURATION: project.layout.attrs["duration"] - project.layout.earlier}


def _all_but_numbers(project: Project) -> tuple[Any, ...]:
    attrs = project.layout.attrs | {"parameters": None, "duration": None}
    inputs = project.inputs | {"values.txt": list(_numbers(project))}
    return project.sources, inputs, replace(project.layout, attrs=attrs)
