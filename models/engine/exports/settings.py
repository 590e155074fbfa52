"""What an exported program can set, under which names and within which limits."""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from math import inf
from typing import Any, Literal, NamedTuple

import numpy as np
from brian2 import Quantity

from ..codegen import Project
from ..definition import Model, Parameter, counts_steps, parameters
from ..running import STATED_DURATION, Template
from ..units import NamedUnit, display_unit, si_unit

_BASE_UNITS = ("m", "kg", "s", "A", "K", "mol", "cd")
_MAX_STEPS = 2**31 - 1


class Target(NamedTuple):
    """An array that a file can fill. Its `span` is C++, and 0 `rows` stand for a number that only
    the program knows."""

    span: str
    dtype: str
    rows: int | str
    columns: int = 1


@dataclass
class Setting:
    """A value that can be typed. A constant may be one use of a `parameter`, which has others.

    `givens` are the C++ variables that hold it. A variable or timed array has a `target` instead.
    """

    name: str
    kind: Literal["parameter", "constant", "variable", "array"]
    value: float | None
    unit: NamedUnit | None
    givens: list[str]
    meaning: str = ""
    parameter: str | None = None
    other_names: list[str] = field(default_factory=list)
    at_least: float = -inf
    above: float = -inf
    at_most: float = inf
    step: float = 0
    is_duration: bool = False
    target: Target | None = None

    @property
    def limits(self) -> tuple[float, ...]:
        return self.at_least, self.above, self.at_most, self.step

    @property
    def unit_name(self) -> str:
        """Without needless brackets, which a shell would take for its own."""
        return re.sub(r"\(([\w^]+)\)", r"\1", str(self.unit or ""))

    @property
    def dimension(self) -> list[float]:
        return dimension_of(self.unit)

    @property
    def valid(self) -> str:
        """The limits in words."""
        bounds = {"at least": self.at_least, "above": self.above, "at most": self.at_most}
        words = [f"{each} {self.show(x)}" for each, x in bounds.items() if abs(x) != inf]
        whole = f"a multiple of {self.show(self.step)}" if self.unit else "a whole number"
        return ", ".join([whole] * bool(self.step) + words)

    def show(self, value: float) -> str:
        return f"{value / float(self.unit or 1):.10g} {self.unit_name}".strip()

    def limit_as(self, model: Model, name: str) -> None:
        spec = parameters(model)[name]
        self.parameter, self.unit, self.meaning = name, spec.unit, spec.meaning
        self.at_least = max(self.at_least, _bound(spec.at_least, -inf))
        self.above = _bound(spec.above, -inf)
        self.at_most = min(self.at_most, _bound(spec.at_most, inf))
        self.step = float(model.dt) if counts_steps(model, name) else self.step

    def limit_to_type(self, dtype: Any) -> None:
        if np.dtype(dtype).kind == "b":
            self.at_least, self.at_most, self.step = 0, 1, 1
        elif np.dtype(dtype).kind in "iu":
            self.at_least, self.at_most, self.step = np.iinfo(dtype).min, np.iinfo(dtype).max, 1


def dimension_of(unit: Any) -> list[float]:
    return [0 if unit is None else unit.dim.get_dimension(each) for each in _BASE_UNITS]


def settable(template: Template) -> tuple[list[Setting], dict[str, str]]:
    """The settings, and the reason for refusing each other name that a user may well try.

    Where settings overlap, the later one wins.
    """
    model, project = template.model, template.project
    numbers = template.places(parameters(model))
    whole = {name: _parameter(model, project, name, keys) for name, keys in numbers.items()}
    owners = {key: name for name, keys in numbers.items() for key in keys}
    parts = []
    for name in [each for each in project.settable if each != "seed"]:
        if numbers.get(owners.get(name, "")) == [name]:
            whole[owners[name]].other_names.append(name)
        else:
            parts.append(_constant(model, project, name, owners.get(name)))
    for name, variable in project.variables.items():
        span = ", ".join(f"brian::{each}" for each in variable.device.span(variable).split(", "))
        target = Target(
            span, np.dtype(variable.dtype).str, 0 if variable.dynamic else span.split()[1]
        )
        parts.append(Setting(name, "variable", None, _unit(variable), [], target=target))
        parts[-1].limit_to_type(variable.dtype)

    by_short_name: dict[str, list[Setting]] = defaultdict(list)
    for each in parts:
        by_short_name[each.name.partition(".")[2]].append(each)
    refusals = {}
    for name in [each for each in parameters(model) if each not in whole]:
        refusals[name] = (
            "Python used it to build the network, and this program cannot redo that. Export again "
            f"with `--set {name}=...`."
            if template.is_used(name)
            else "Nothing in this network uses it."
        )
        if uses := [each.name for each in parts if each.parameter == name]:
            refusals[name] += f" To change it in the equations alone, set {' or '.join(uses)}."
    for name, meant in by_short_name.items():
        if name not in (*whole, *refusals, "seed"):
            if len(meant) == 1:
                meant[0].other_names.append(name)
            else:
                refusals[name] = f"It could mean {' or '.join(each.name for each in meant)}."
    if "duration" not in whole:
        refusals.setdefault("duration", "Python derived it from other values. Export again.")
    arrays = _timed_arrays(project, {*whole, "seed"} | {n for p in parts for n in p.other_names})
    for name in (name for each in arrays for name in each.other_names):
        refusals.pop(name, None)
    return [*whole.values(), *parts, *arrays], refusals


def _timed_arrays(project: Project, taken: set[str]) -> list[Setting]:
    """Each goes by its own name, and by what the equations call it if they call no other so."""
    meant: dict[str, dict[str, Any]] = defaultdict(dict)
    for name, array in project.timed_arrays:
        meant[name][array.name] = meant[array.name][array.name] = array
    settings = []
    for own, array in {array.name: array for _, array in project.timed_arrays}.items():
        names = [name for name in meant if [*meant[name]] == [own] and name[0] != "_"] or [own]
        first, *others = [f"{name}.values" for name in names] + sorted({*names} - taken)
        rows, columns = (*array.values.shape, 1)[:2]
        setting = Setting(first, "array", None, _unit(array), [], other_names=others)
        setting.meaning = f"{rows:,} × {columns:,} values, with a row every {array.dt * 1000:g} ms"
        setting.target = Target(f"brian::{own}_values, {rows * columns}", "<f8", rows, columns)
        settings.append(setting)
    return settings


def seed_setting(project: Project, seed: int, meaning: str) -> Setting:
    givens = [project.identifiers["seed"]]
    return Setting(
        "seed", "parameter", seed, None, givens, meaning, at_least=0, at_most=2**32 - 1, step=1
    )


def _parameter(model: Model, project: Project, name: str, keys: list[str]) -> Setting:
    givens = [project.identifiers[key] for key in keys if key != STATED_DURATION]
    setting = Setting(name, "parameter", float(getattr(model, name)), None, givens)
    if parameters(model)[name].kind is int:
        setting.limit_to_type(np.int32)
    if STATED_DURATION in keys:
        setting.is_duration = True
        setting.at_least, setting.at_most = float(model.dt), _MAX_STEPS * float(model.dt)
    setting.limit_as(model, name)
    return setting


def _constant(model: Model, project: Project, name: str, owner: str | None) -> Setting:
    given = project.settable[name]
    unit = _unit(given.quantity, given.value)
    setting = Setting(name, "constant", float(given.value), unit, [project.identifiers[name]])
    setting.limit_to_type(np.asarray(given.value).dtype)
    owner = owner or name.partition(".")[2]
    if owner in parameters(model) and _holds(
        parameters(model)[owner], getattr(model, owner), setting
    ):
        setting.limit_as(model, owner)
    return setting


def _holds(spec: Parameter, value: Any, setting: Setting) -> bool:
    """Whether a constant that has a parameter's name also has its value."""
    dims = [each and each.dim for each in (spec.unit, setting.unit)]
    is_number = spec.kind is not str and value is not None and not np.ndim(value)
    return is_number and dims[0] == dims[1] and float(value) == setting.value


def _unit(variable: Any, value: float = 0) -> NamedUnit | None:
    dim = getattr(variable, "dim", None)
    if dim is None or dim.is_dimensionless:
        return None
    return display_unit(Quantity(value, dim=dim)) if value else si_unit(variable)


def _bound(bound: Any, default: float) -> float:
    return default if bound is None else float(bound)
