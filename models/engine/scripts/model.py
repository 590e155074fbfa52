"""`from_script`: a model class whose parameters are a script's assignments."""

import ast
import dataclasses
import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any, ClassVar, Self

import numpy as np
from brian2 import Network, Quantity, Unit, have_same_dimensions, ms, second
from brian2.core.namespace import DEFAULT_UNITS

from ..codegen import generate, silenced
from ..definition import Model, parameter, parameters, unnoted
from ..errors import ParameterError
from .assignments import Assignment, counts, is_constant, last_name, stored_names
from .execution import BRIANS_STEP, Edits, Execution, Site
from .last_run import call_at
from .sources import MAIN, Source, parsed, with_neighbours


def from_script(path: str | os.PathLike[str]) -> Model:
    """The model that an ordinary Brian2 script simulates. The file stays as it is.

    Its parameters are the numbers and quantities that the script assigns at its top level.
    Setting one acts as if its first assignment had been edited. One that the script derives from
    others is None, and follows them until it is set.

    The script's monitors are recorded, the seed of the run replaces its own, and what it does
    after its last run is not executed. The model holds the text as it was when it was read.
    """
    script = Source.read(MAIN, Path(path).resolve())
    for node in ast.walk(parsed(script).tree):
        if isinstance(node, ast.keyword) and node.arg == "run_args":
            raise ParameterError(
                f"The script cannot be a model because of {script.place(node.lineno)}: it runs "
                "its program with other values. Assign those before `run`, and use `sweep`."
            )
    trial = _try_out(with_neighbours(script), Edits())
    key = tuple(trial.sources.values())
    if key not in _classes:
        _classes[key] = _make_class(trial)
    return _classes[key]()


@dataclass
class _Script:
    """A script's modules, and what the parameters of its model stand for."""

    sources: dict[str, Source]
    #: The assignments that a parameter edits, and the value that the script gives it.
    sites: dict[str, tuple[list[Site], Any]] = field(default_factory=dict)
    #: Why `dt` or `duration` is no parameter.
    computed: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class ScriptModel(Model):
    """The base of the classes that `from_script` makes."""

    script_path: ClassVar[Path]
    _script: ClassVar[_Script]

    def assemble(self, rng: np.random.Generator) -> Network:
        seed, edits = rng.bit_generator.seed_seq.entropy, self._edits()  # type: ignore[attr-defined]
        done = Execution(self._script.sources, edits, seed, quiet=False)
        unused = [
            name
            for name, (sites, _) in self._script.sites.items()
            if sites[0] in edits.values and done.assigned.keys().isdisjoint(sites)
        ]
        unused += ["duration"] if edits.last_run is not None and not done.last_call else []
        if unused:
            raise ParameterError(
                f"Setting {unused[0]} would change nothing: with these values, "
                f"{self.script_path.name} does not reach the line that it stands for."
            )
        return done.network

    def namespace(self) -> dict[str, Any]:
        return {}  # The equations see the script's own variables, as they are at each run.

    @unnoted()
    def _edits(self) -> Edits:
        values, specs = dict[Site, Any](), parameters(self)
        for name, (sites, own) in self._script.sites.items():
            value = getattr(self, name)
            if value is not None and not np.array_equal(value, specs[name].default):
                values |= dict.fromkeys(sites, _like(own, value))
        free = specs.keys() - self._script.sites.keys()
        is_edited = "duration" in free and self.duration != specs["duration"].default
        return Edits(
            values, self.dt if "dt" in free else BRIANS_STEP, self.duration if is_edited else None
        )

    @lru_cache(8)  # noqa: B019  (it keeps only the last few models alive)
    def _timing(self) -> dict[str, Quantity]:
        """`dt` and `duration`, for a script that computes them."""
        trial = _try_out(self._script.sources, self._edits())
        return {"dt": trial.step, "duration": trial.network.time_left}

    def _name_in_code(self, parameter: str) -> str:
        module, number = self._script.sites.get(parameter, ([(MAIN, -1)],))[0][0]
        targets = [each.target for each in parsed(self._script.sources[module]).assignments]
        return getattr(targets[number], "id", parameter) if number >= 0 else parameter

    def _time_left(self, network: Network) -> Quantity:
        return network.time_left

    def _check_duration(self) -> None:
        """A script's `duration` may be anything. Each of its runs is checked when it is made."""

    def __new__(cls, *args: Any, **values: Any) -> Self:
        for name in values.keys() & cls._script.computed.keys():
            raise ParameterError(f"{name} cannot be set. {cls._script.computed[name]}")
        return super().__new__(cls, *args, **values)


# The same text gives the same class, so that its models compare equal.
_classes: dict[tuple[Source, ...], type[ScriptModel]] = {}


class _Tried(Exception):
    """Ends a trial before code is generated for the last run."""


def _try_out(sources: Mapping[str, Source], edits: Edits) -> Execution:
    """Execute a script on a Brian2 of its own, to see what it assigns and runs."""

    def assemble(self: Model, rng: np.random.Generator) -> Network:
        # What Brian2 has to say is said when the model runs.
        with silenced():
            raise _Tried(Execution(sources, edits, 0, quiet=True))

    path = Path(sources[MAIN].file)
    members = {"assemble": assemble, "duration": 1 * ms, "script_path": path}
    try:
        generate(type(path.stem, (Model,), members | {"namespace": dict, **_AS_USERS})(), 0)
    except _Tried as tried:
        return tried.args[0]
    raise AssertionError


def _computed(name: str) -> property:
    return property(lambda self: self._timing()[name])


# No such module exists, so a class is sent to workers whole, and is not named as a built-in one.
_AS_USERS = {"__module__": "brian2_script"}


def _make_class(trial: Execution) -> type[ScriptModel]:
    main, script = trial.sources[MAIN], _Script(trial.sources)
    fields = _own_parameters(trial, script)
    for name, declare in (("dt", _declare_step), ("duration", _declare_duration)):
        if name not in fields:
            fields[name] = declare(trial, script)
    members = {
        "__annotations__": {name: ClassVar if name in script.computed else Any for name in fields},
        "__doc__": ast.get_docstring(parsed(main).tree) or f"The script {Path(main.file).name}.",
        "script_path": Path(main.file),
        "_script": script,
    }
    cls = type(Path(main.file).stem, (ScriptModel,), fields | members | _AS_USERS)
    return dataclass(frozen=True)(cls)


def _own_parameters(trial: Execution, script: _Script) -> dict[str, Any]:
    """The fields for the script's own names. One that a model needs for itself gets a `_`."""
    main = trial.sources[MAIN]
    tree, assignments, _ = parsed(main)
    whole, fields = counts(tree), {}
    taken = {*dir(ScriptModel), *(each.name for each in dataclasses.fields(Model)), "script_path"}
    for (module, number), value in trial.assigned.items():
        each = parsed(trial.sources[module]).assignments[number]
        if not isinstance(each.target, ast.Name) or not _is_number(value, each.is_constant):
            continue
        name = own = each.target.id
        is_step = name == "dt" and each.is_constant and _is_same_time(value, trial.step)
        while (name in taken and not is_step) or (name != own and name in stored_names(tree)):
            name += "_"
        sites = [(MAIN, n) for n, a in enumerate(assignments) if getattr(a.target, "id", 0) == own]
        script.sites[name] = sites, value
        kind = {"b": bool, "i": int if own in whole else float}.get(np.asarray(value).dtype.kind)
        fields[name] = value if is_step else _declare(each, value, kind or float, main)
    return fields


def _declare(assignment: Assignment, value: Any, kind: type, source: Source) -> Any:
    statement, _, expression, constant = assignment
    line = source.text.split("\n")[(statement.end_lineno or 1) - 1].encode()
    comment = re.match(r"\s*#+\s*(.+)", line[statement.end_col_offset :].decode())
    meaning = comment[1].strip() if comment else f"Line {statement.lineno} of the script"
    if not constant:
        is_chosen = is_constant(expression, stored_names(parsed(source).tree))
        formula = "the script" if is_chosen else ast.unparse(expression)
        meaning = f"{meaning.rstrip('.')}. Unless it is set, it follows {formula}"
    # As the script writes it: 0.3 nS, and not 300 pS.
    written = (DEFAULT_UNITS.get(last_name(each)) for each in ast.walk(expression))
    first = value[0] if np.ndim(value) else value
    units = [each for each in written if each is not None and have_same_dimensions(each, first)]
    unit = units[0] if units and isinstance(first, Quantity) and constant else None
    spec = parameter(value, meaning, kind=kind, unit=unit).metadata["parameter"]
    return (spec if constant else dataclasses.replace(spec, default=None, optional=True)).field()


def _declare_step(trial: Execution, script: _Script) -> Any:
    """`dt` edits the script's `defaultclock.dt = 0.1*ms`, or stands in for that line."""
    for site in reversed(trial.before_runs):
        source = trial.sources[site[0]]
        each = parsed(source).assignments[site[1]]
        if isinstance(each.target, ast.Attribute):
            if each.is_constant:
                script.sites["dt"] = [site], trial.assigned[site]
                return trial.assigned[site]
            script.computed["dt"] = _follows("The time step", source, each.expression)
            return _computed("dt")
    return BRIANS_STEP


def _declare_duration(trial: Execution, script: _Script) -> Any:
    """`duration` edits the script's last `run(1*second)`."""
    reason = "The script decides how many runs it makes, so set the values that those depend on."
    if trial.last_call:
        source, position = trial.last_call
        tree = parsed(source).tree
        if call := call_at(tree, position):
            lengths = call.args[:1] + [k.value for k in call.keywords if k.arg == "duration"]
            if lengths and last_name(call.func) == "run":
                if is_constant(lengths[0], stored_names(tree)):
                    default = trial.network.time_left
                    return parameter(default, "Length of the script's last run", at_least=0)
                reason = _follows("The length of the last run", source, lengths[0])
    script.computed["duration"] = reason
    return _computed("duration")


def _follows(what: str, source: Source, expression: ast.expr) -> str:
    return f"{what} follows from {source.place(expression.lineno)}. Set what that line uses."


def _is_number(value: Any, may_be_list: bool) -> bool:
    """Whether `value` is one finite number or quantity, or a list of such with one unit."""
    is_list = isinstance(value, list | tuple) or getattr(value, "ndim", 0) == 1
    items = list(value) if is_list and may_be_list else [value]
    return bool(items) and all(
        isinstance(each, int | float | np.number | np.bool_ | Quantity)
        and not isinstance(each, Unit)
        and np.asarray(each).dtype.kind in "bif"
        and np.ndim(each) == 0
        and np.isfinite(each)
        and have_same_dimensions(each, items[0])
        and isinstance(each, bool) == isinstance(items[0], bool)
        for each in items
    )


def _is_same_time(value: Any, time: Quantity) -> bool:
    return have_same_dimensions(value, second) and np.ndim(value) == 0 and bool(value == time)


def _like(own: Any, value: Any) -> Any:
    """`value` as the script would have written it: in the same container, and whole if it can."""
    if isinstance(own, list | tuple):
        return type(own)(_like(own[0], each) for each in value)
    if isinstance(value, Quantity):
        return value
    numbers = np.array(value)
    if np.asarray(own).dtype.kind == "i" and not (numbers % 1).any():
        numbers = numbers.astype(int)
    return numbers if numbers.ndim else numbers.item()
