"""`from_script`: a model class whose parameters are the numbers that a script writes."""

import ast
import dataclasses
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any, ClassVar, Self
from zlib import crc32

import numpy as np
from brian2 import Network, Quantity, ms, second

from ..codegen import Seeds, built_dry, is_runtime, silenced
from ..definition import (
    BRIANS_NAMES,
    NO_SEED,
    OWN_SEEDS,
    Model,
    is_named,
    parameter,
    parameters,
    unnoted,
)
from ..errors import ParameterError
from ..units import in_words
from .declarations import Setting, counts, declared, settings_of
from .execution import BRIANS_STEP, Edits, Execution, Site
from .imports import with_neighbours
from .sources import MAIN, Source, parsed


def from_script(path: str | os.PathLike[str], arguments: Sequence[str] = ()) -> Model:
    """The model that an ordinary Brian2 script or notebook simulates. The file stays as it is.

    Its parameters are the numbers and quantities that it writes, and setting one acts as if that
    place had been edited. One that the script derives from others is None, and follows them until
    it is set. `arguments` are the words of the script's command line.

    It runs as compiled C++ if it is known to be one simulation with no Python in between, and
    otherwise on Brian2's runtime device. The model holds the text as it was when it was read.
    """
    if isinstance(arguments, str):
        raise ParameterError(f"arguments must be a list of words, such as {arguments.split()}.")
    main, edits = Source.read(MAIN, Path(path).resolve()), Edits(arguments=(*map(str, arguments),))
    for node in ast.walk(parsed(main).tree):
        if isinstance(node, ast.keyword) and node.arg == "run_args":
            raise ParameterError(
                f"The script cannot be a model because of {main.place(node.lineno)}: it runs "
                "its program with other values. Assign those before `run`, and use `sweep`."
            )
    trial = _try_out(with_neighbours(main), edits)
    ScriptModel._timing.cache_clear()  # noqa: SLF001  (a data file may have changed)
    key = (*trial.sources.values(), edits.arguments, *sorted(trial.in_effect))
    if key not in _classes:
        _classes[key] = _make_class(trial, edits.arguments)
    return _classes[key]()


@dataclass
class _Script:
    """A script's modules, and what the parameters of its model stand for."""

    sources: dict[str, Source]
    settings: dict[str, Setting]
    needs_runtime: bool
    #: Why `dt` or `duration` is no parameter.
    computed: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class ScriptModel(Model):
    """The base of the classes that `from_script` makes."""

    script_path: ClassVar[Path]
    script_arguments: ClassVar[tuple[str, ...]]
    _script: ClassVar[_Script]

    def assemble(self, rng: np.random.Generator) -> Network:
        script, edits, file = self._script, self._edits(), self.script_path.name
        for name, each in script.settings.items():
            # Only the top level can be watched, so any other value counts as read by Python.
            if each.is_mentioned and not each.is_global and name != "duration":
                getattr(self, name)
        edited = {n: each for n, each in script.settings.items() if each.sites[0] in edits.values}
        seeding = [repr(edits.values[each.sites[0]]) for each in edited.values() if each.is_seed]
        seed = rng.bit_generator.seed_seq.entropy  # type: ignore[attr-defined]
        seeds = Seeds(seed, shift=crc32(" ".join(seeding).encode()))
        done = Execution(script.sources, edits, seeds, script.needs_runtime and not is_runtime())
        for name, each in edited.items():
            if not (each.is_mentioned and (done.in_effect & {*each.sites} or done.is_cut_short)):
                raise ParameterError(
                    f"Setting {name} would change nothing: with these values, {file} does not "
                    "reach that line, replaces the value before a run, or never uses it."
                )
        with unnoted():
            is_step_set = edits.step != BRIANS_STEP or "dt" in edited
            if is_step_set and float(self.dt) not in done.steps:
                raise ParameterError(
                    f"Setting dt would change nothing: no group of {file} takes that step."
                )
            if self.start_from and not done.network.time_left:
                raise ParameterError(
                    f"start_from needs a last run to go on with, but in {file} another may "
                    f"always follow {done.last_line}."
                )
        done.network.stated["script"] = " ".join((file, *self.script_arguments))
        done.network.stated |= {OWN_SEEDS: 1} if seeds.own and not is_named(seed) else {}
        done.network.stated |= {BRIANS_NAMES: 1} if edits.keeps_names else {}
        return done.network

    def namespace(self) -> dict[str, Any]:
        return {}  # The equations see the script's own variables, as they are at each run.

    @unnoted()
    def _edits(self) -> Edits:
        values, specs, settings = dict[Site, Any](), parameters(self), self._script.settings
        for name, each in settings.items():
            value = getattr(self, name)
            if value is not None and not np.array_equal(value, specs[name].default):
                values |= dict.fromkeys(each.sites, _like(each.own, value))
        step = self.dt if "dt" in specs and "dt" not in settings else BRIANS_STEP
        keeps_names = bool(self.start_from and self.start_from.parameters.get(BRIANS_NAMES))
        simulation = getattr(self, "simulation", None)
        return Edits(values, step, self.script_arguments, simulation, keeps_names)

    @lru_cache(8)  # noqa: B019  (it keeps only the last few models alive)
    def _timing(self) -> dict[str, Quantity]:
        """`dt` and `duration`, for a script that computes them."""
        trial = _try_out(self._script.sources, self._edits())
        return {"dt": trial.network.stated["dt"] * second, "duration": trial.last_length}

    def _name_in_code(self, parameter: str) -> str:
        setting = self._script.settings.get(parameter)
        return setting.assignment.name if setting and setting.is_global else parameter

    def _time_left(self, network: Network) -> Quantity:
        return network.time_left

    def _check_duration(self) -> None:
        """A script's `duration` may be anything. Each of its runs is checked when it is made."""

    def __new__(cls, *args: Any, **values: Any) -> Self:
        for name in values.keys() & cls._script.computed.keys():
            raise ParameterError(f"{name} cannot be set. {cls._script.computed[name]}")
        return super().__new__(cls, *args, **values)


# The same text gives the same class, so that its models compare equal.
_classes: dict[tuple[Any, ...], type[ScriptModel]] = {}
# No such module exists, so a class is sent to workers whole, and is not named as a built-in one.
_AS_USERS = {"__module__": "brian2_script"}


@unnoted()
def _try_out(sources: Mapping[str, Source], edits: Edits) -> Execution:
    """Execute a script on a Brian2 of its own, to see what it assigns. Nothing is simulated."""
    trials = []

    def assemble(self: Model, rng: np.random.Generator) -> Network:
        with silenced():  # What Brian2 has to say is said when the model runs.
            trials.append(Execution(sources, edits, Seeds(NO_SEED), quiet=True))
        return trials[-1].network

    path = Path(sources[MAIN].file)
    members = {"assemble": assemble, "duration": 1 * ms, "script_path": path, "namespace": dict}
    with built_dry(type(path.stem, (Model,), members | _AS_USERS)(record=())):
        return trials[-1]


def _make_class(trial: Execution, arguments: tuple[str, ...]) -> type[ScriptModel]:
    main = trial.sources[MAIN]
    taken = {*dir(ScriptModel), *(each.name for each in dataclasses.fields(Model))}
    taken |= {"script_path", "script_arguments", "simulation"}
    script = _Script(trial.sources, settings_of(trial, taken, arguments), trial.is_on_runtime)
    whole = counts([parsed(each).tree for each in trial.sources.values()])
    fields = {
        name: each.own if name == "dt" else declared(each, trial.sources[each.sites[0][0]], whole)
        for name, each in script.settings.items()
    }
    if "duration" not in fields:
        script.computed["duration"] = f"It follows from {trial.last_line}. Set what that line uses."
    if "dt" not in fields and trial.step:
        source = trial.sources[trial.step[0]]
        line = parsed(source).assignments[trial.step[1]].expression.lineno
        script.computed["dt"] = f"It follows from {source.place(line)}. Set what that line uses."
    elif "dt" not in fields and float(BRIANS_STEP) not in trial.steps:
        step = in_words(trial.network.stated["dt"] * second)
        script.computed["dt"] = (
            f"The script gives its groups a step of their own, {step}. Set that."
        )
    fields = fields | {name: _computed(name) for name in script.computed}
    fields.setdefault("dt", BRIANS_STEP)
    if script.needs_runtime:
        meaning = "Which of the script's simulations to record, from 0; none for all, as trials"
        fields["simulation"] = parameter(None, meaning, kind=int, at_least=0)
    members = {
        "__annotations__": {name: ClassVar if name in script.computed else Any for name in fields},
        "__doc__": ast.get_docstring(parsed(main).tree) or f"The script {Path(main.file).name}.",
        "script_path": Path(main.file),
        "script_arguments": arguments,
        "_script": script,
    }
    cls = type(Path(main.file).stem, (ScriptModel,), fields | members | _AS_USERS)
    return dataclass(frozen=True)(cls)


def _computed(name: str) -> property:
    return property(lambda self: self._timing()[name])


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
