"""Execute a script as far as its last `run`, which is left for the engine to make."""

import inspect
import traceback
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from types import FrameType
from typing import Any, NamedTuple

import numpy as np
from brian2 import (
    BrianObject,
    BrianObjectException,
    MagicNetwork,
    Network,
    NeuronGroup,
    Quantity,
    collect,
    defaultclock,
    get_device,
    have_same_dimensions,
    ms,
    second,
)

from ..codegen import Unsupported, script_environment
from ..definition import MAX_STEPS, NotedNames, forget_reads
from ..errors import ParameterError, SimulationError
from ..units import in_words
from .last_run import Position, names_that_run, position_of, run_can_follow
from .sources import ASSIGNED, MAIN, REACHED, Importer, Source, parsed

#: A module's name, and the number of one of its editable assignments.
Site = tuple[str, int]
BRIANS_STEP = 0.1 * ms


class Edits(NamedTuple):
    """How an execution departs from the script's text."""

    values: Mapping[Site, Any] = {}
    step: Quantity = BRIANS_STEP  # Of the default clock, until the script sets it.
    last_run: Quantity | None = None


class ScriptNetwork(Network):
    """A script's objects, which have `time_left` to run and then see the script's variables."""

    def __init__(self) -> None:
        super().__init__(name="script_network*")
        self.time_left: Quantity = 0 * second
        self.variables_of_script: Mapping[str, Any] = {}

    def before_run(self, run_namespace: Mapping[str, Any]) -> None:
        super().before_run(self.variables_of_script)


class _Finished(BaseException):
    """Ends a script after its last run. `except Exception` does not stop it."""


class Execution:
    """One pass through a script, on the current device. It leaves the `network`, and notes:

    `assigned`, the value that each site gave; `before_runs`, the sites that came before the first
    run; `step`, the time step of that run; and `last_call`, the module and position of the last
    run, or None if the script could not be stopped there, as in a loop, and has made all its runs.
    """

    def __init__(self, sources: Mapping[str, Source], edits: Edits, seed: int, quiet: bool) -> None:
        self.sources, self._edits = dict(sources), edits
        self.network = ScriptNetwork()
        self.assigned: dict[Site, Any] = {}
        self.before_runs: list[Site] = []
        self.step = edits.step
        self.last_call: tuple[Source, Position] | None = None
        self._scripts_network: Network | None = None
        self._objects: set[BrianObject] = set()
        self._answers: dict[Any, Any] = {}
        self._run_early = Network.run
        self._is_over = False  # Brian2 may still call the script's functions afterwards.
        self._execute(seed, quiet)
        self._is_over = True

    def _execute(self, seed: int, quiet: bool) -> None:
        script = self.sources[MAIN]
        given: dict[str, Any] = {ASSIGNED: self._assign, REACHED: self._stop_after_last_run}
        if quiet:
            given["print"] = lambda *args, **options: None

        def run(
            network: Network,
            duration: Quantity,
            report: Any = None,
            report_period: Any = None,
            namespace: Mapping[str, Any] | None = None,
            profile: Any = None,
            level: int = 0,
        ) -> None:
            objects = collect(level + 1) if isinstance(network, MagicNetwork) else network.objects
            self._run(network, set(objects), duration, namespace, _caller(level + 1))

        names = NotedNames({"__name__": MAIN, "__file__": script.file, **given})
        names.trees = {script.file: parsed(script).tree}
        defaultclock.dt = self._edits.step
        with (
            script_environment(script.file, seed, run),
            Importer(self.sources, given).installed(),
        ):
            try:
                exec(parsed(script).code, names)
            except _Finished:
                pass
            except (ParameterError, SimulationError, BrianObjectException):
                raise
            except (Exception, SystemExit) as error:
                if not isinstance(error, SystemExit) or error.code or not self._objects:
                    raise ParameterError(self._explain(error)) from error
        if self._scripts_network is None:
            raise ParameterError(f"{script.file} never calls run, so it simulates nothing.")

    def _assign(self, module: str, number: int, value: Any) -> Any:
        site = module, number
        target = parsed(self.sources[module]).assignments[number].target
        forget_reads(getattr(target, "id", ""))  # This call has read it, and not the script.
        value = self._edits.values.get(site, value)
        # Copies, since the script may go on to change an array in place.
        self.assigned[site] = _copy(value)
        if self._scripts_network is None:
            self.before_runs.append(site)
        return _copy(value) if site in self._edits.values else value

    def _run(
        self,
        network: Network,
        objects: set[BrianObject],
        duration: Quantity,
        namespace: Mapping[str, Any] | None,
        caller: FrameType,
    ) -> None:
        if self.last_call:
            raise _Finished
        if not have_same_dimensions(duration, second) or not duration >= 0 * second:
            raise Unsupported(f"a run needs a duration of 0 s or more, not {in_words(duration)}.")
        self._take_objects(network, objects)
        variables = {**caller.f_globals, **caller.f_locals}
        self.network.variables_of_script = dict(variables if namespace is None else namespace)
        is_last = not self._run_can_follow(caller)
        if is_last and self._edits.last_run is not None:
            duration = self._edits.last_run
        if (self.network.t + duration) / self.step > MAX_STEPS:
            raise Unsupported(f"its runs are limited to {MAX_STEPS:,} steps in all.")
        if is_last:
            self.last_call, self.network.time_left = next(self._places(caller)), duration
            raise _Finished
        with _constants_stay_readable(objects):
            self._run_early(self.network, duration, namespace={})
        network.t_ = self.network.t_

    def _take_objects(self, network: Network, objects: set[BrianObject]) -> None:
        """Put the objects that this run of the script would simulate into our own network."""
        is_magic = isinstance(network, MagicNetwork)
        if self._scripts_network is None:
            groups = [each for each in objects if isinstance(each, NeuronGroup)]
            self.step = min((each.clock.dt_ for each in groups), default=defaultclock.dt_) * second
        elif network is not self._scripts_network or (
            is_magic and any(each.invalidates_magic_network for each in objects - self._objects)
        ):
            raise Unsupported(
                "it runs new groups or another Network, which starts a second simulation. A model "
                "is one simulation. Let the script make one, and use `sweep` for the others."
            )
        # What `record` has added to our network stays in it.
        self.network.objects = (set(self.network.objects) - self._objects) | objects
        self.network.schedule = network.schedule
        self._scripts_network, self._objects = network, objects

    def _stop_after_last_run(self) -> None:
        if self._is_over:
            return
        if self.last_call or (self._objects and not self._run_can_follow(_caller(1))):
            raise _Finished

    def _run_can_follow(self, frame: FrameType) -> bool:
        if (modules := len(self.sources)) not in self._answers:  # An import may bring more runs.
            trees = (parsed(each).tree for each in self.sources.values())
            self._answers = {modules: names_that_run(trees)}
        for place in reversed(list(self._places(frame))):
            if place not in self._answers:
                tree = parsed(place[0]).tree
                self._answers[place] = run_can_follow(tree, place[1], self._answers[modules])
            if self._answers[place]:
                return True
        return False

    def _places(self, frame: FrameType) -> Iterator[tuple[Source, Position]]:
        """How far each of the user's functions has got, from the innermost to the script."""
        by_file = {each.file: each for each in self.sources.values()}
        for each, _ in traceback.walk_stack(frame):
            if each.f_code is Execution._execute.__code__:
                return
            if source := by_file.get(each.f_code.co_filename):
                yield source, position_of(each)

    def _explain(self, error: BaseException) -> str:
        by_file = {each.file: each for each in self.sources.values()}
        lines = [(f.f_code.co_filename, line) for f, line in traceback.walk_tb(error.__traceback__)]
        *_, place = (by_file[file].place(line) for file, line in lines if file in by_file)
        if isinstance(error, Unsupported):
            return f"The script cannot be a model because of {place}: {error}"
        if isinstance(error, NotImplementedError):
            return (
                f"The script asks for what Brian2's C++ standalone mode cannot do, in {place}. "
                f"{_remedy(str(error))} Brian2 says: {error}"
            )
        return f"The script fails in {place}: {type(error).__name__}: {error}"


def _remedy(complaint: str) -> str:
    if "store" in complaint:
        return "Remove store and restore, and use `sweep` to repeat the simulation."
    return (
        "All runs become one program, so Python cannot read what that computes, such as spikes or "
        "the synapses made by a rule. Move the line after the last run, or write it as a string "
        "that Brian2 evaluates."
    )


@contextmanager
def _constants_stay_readable(objects: set[BrianObject]) -> Iterator[None]:
    """Brian2's C++ device forgets all values at a run, even those that no run can change."""
    known = getattr(get_device(), "array_cache", {})
    groups = (each for each in objects if isinstance(each, NeuronGroup))
    constants = (v for group in groups for v in group.variables.values() if v.constant)
    kept = {each: known[each] for each in constants if each in known}
    yield
    known.update(kept)


def _caller(level: int) -> FrameType:
    """The frame that lies `level` calls above the function that asks."""
    frame: Any = inspect.currentframe()
    for _ in range(level + 1):
        frame = frame.f_back
    return frame


def _copy(value: Any) -> Any:
    return value.copy() if isinstance(value, list | np.ndarray) else value
