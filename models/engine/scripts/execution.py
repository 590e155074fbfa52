"""Execute a script until no other `run` can follow. Its last run is left for the engine to make."""

import sys
import traceback
from collections.abc import Callable, Iterator, Mapping
from types import FrameType
from typing import Any, NamedTuple, NoReturn

import numpy as np
from brian2 import (
    BrianObject,
    BrianObjectException,
    Network,
    Quantity,
    TimedArray,
    defaultclock,
    get_device,
    have_same_dimensions,
    ms,
    second,
)

from ..codegen import (
    DryDevice,
    ScriptNetwork,
    Seeds,
    Unsupported,
    constants_stay_readable,
    is_runtime,
    objects_to_run,
    script_environment,
)
from ..definition import MAX_STEPS, NotedNames, forget_reads
from ..errors import NotCompilable, ParameterError, SimulationError
from ..units import in_words
from .imports import Importer, reachable_code
from .last_run import Runs
from .sources import ASSIGNED, ENTERED, MAIN, REACHED, REPLACED, SEEDED, Source, parsed

#: A module's name, and the number of one of its editable assignments.
Site = tuple[str, int]
BRIANS_STEP = 0.1 * ms
_READS = "In {}, Python reads what the simulation computes."
# Modules that stand between a script and its `run`, and make no run of their own.
_CARRIERS = ("brian2.", "importlib._", "_frozen_importlib", "cortisync.models.engine.")


class Edits(NamedTuple):
    """How an execution departs from `python script.py`."""

    values: Mapping[Site, Any] = {}
    step: Quantity = BRIANS_STEP  # Of the default clock, until the script sets it.
    arguments: tuple[str, ...] = ()
    simulation: int | None = None
    keeps_names: bool = False  # Those that Brian2 gives, as a stored state may need.


class _Finished(BaseException):
    """Ends a script early. `except Exception` does not stop it."""


class Execution:
    """One pass through a script, on the current device. It leaves the last `network`.

    It notes the value that each site `assigned`, those that were `in_effect` at a run, the `steps`
    that cells took, and the sites that gave the `step` of the first run and `length` of the last.
    On the C++ device it raises `NotCompilable` as soon as the script needs another.
    """

    network: ScriptNetwork

    def __init__(
        self, sources: Mapping[str, Source], edits: Edits, seeds: Seeds, quiet: bool
    ) -> None:
        self.sources, self._edits = dict(sources), edits
        self.assigned: dict[Site, Any] = {}
        self.in_effect: set[Site] = set()
        self.steps: set[float] = set()
        self.step: Site | None = None
        self.length: Site | None = None
        self.last_line, self.last_length, self.is_cut_short = "", 0 * second, False
        self._current: dict[Site, int] = {}  # Not replaced, and after how many runs they came.
        self._defaults: dict[Site, Any] = {}
        self._stimuli: dict[TimedArray, np.ndarray] = {}
        self._stored: dict[Any, tuple[int, Network]] = {}
        self._ranks: dict[str, str] = {}
        self._unanswered: list[Exception] = []
        self._tracing: tuple[Any, Runs] | None = None
        self._runs = self._simulations = 0
        self._obstacle, self.is_on_runtime = "", is_runtime()
        self._is_open = False  # Whether runs have been made that are not yet recorded.
        self._is_running = self._is_done = False
        self._run_early, self._store, self._restore = Network.run, Network.store, Network.restore
        self._execute(seeds, quiet)
        self._is_running = True  # Brian2 may still call the script's functions.
        if self._obstacle:
            raise NotCompilable(f"The script cannot be compiled. {self._obstacle}")
        if not self._runs:
            raise ParameterError(f"{sources[MAIN].file} never calls run, so it simulates nothing.")
        if (edits.simulation or 0) >= self._simulations and not self.is_cut_short:
            raise ParameterError(f"simulation must be below {self._simulations}, their number.")
        self.network.is_recorded = not self._is_open
        self.network.finish()

    def _execute(self, seeds: Seeds, quiet: bool) -> None:
        script = self.sources[MAIN]
        given: dict[str, Any] = {ASSIGNED: self._assign, ENTERED: self._enter, SEEDED: seeds}
        given |= {REPLACED: lambda *site: self._current.pop(site, None), REACHED: self._reach}
        given |= {"print": lambda *args, **options: None} if quiet else {}
        given |= {"display": lambda *args, **options: None} if script.file.endswith("nb") else {}
        self.names = NotedNames({"__name__": MAIN, "__file__": script.file, **given})
        self.names.trees = {script.file: parsed(script).tree}
        defaultclock.dt = self._edits.step
        methods = {"run": self._run, "store": self._on_store, "restore": self._on_restore}
        command = [script.file, *self._edits.arguments]
        with (
            script_environment(
                command, seeds, self._unanswered, **{n: _as_method(f) for n, f in methods.items()}
            ),
            Importer(self.sources, given).installed(),
        ):
            try:
                exec(parsed(script).code, self.names)
            except _Finished:
                pass
            except (Exception, SystemExit) as error:
                self._explain(error)
        self._check_compilable()

    def _explain(self, error: BaseException) -> None:
        """Raise what an error of the script amounts to, if anything."""
        if self._is_done or (isinstance(error, SystemExit) and not error.code and self._runs):
            return
        if self._runs and isinstance(get_device(), DryDevice) and type(error) is not Unsupported:
            self.is_cut_short = True  # Its runs have left nothing for the script to read.
            return
        if isinstance(error, ParameterError | SimulationError | BrianObjectException):
            raise error
        place = self._place([*traceback.walk_tb(error.__traceback__)][::-1])
        if isinstance(error, Unsupported):
            raise ParameterError(f"The script cannot be a model because of {place}: {error}")
        cause = f"{type(error).__name__}: {str(error).rstrip('.')}"
        if not is_runtime():  # The runtime device will show whether the fault is the script's.
            is_read = isinstance(error, NotImplementedError)
            self._obstacle = _READS.format(place) if is_read else f"In {place}, C++ gives {cause}."
            return
        advice = " Its arguments follow `--`." * isinstance(error, SystemExit | IndexError)
        advice *= any(each in self.sources[MAIN].text for each in ("argv", "argparse"))
        raise ParameterError(f"The script fails in {place}: {cause}.{advice}") from error

    def _assign(self, module: str, number: int, value: Any) -> Any:
        site, each = (module, number), parsed(self.sources[module]).assignments[number]
        if each.form == "first" and module == MAIN:
            forget_reads(each.name)  # This call has read it, and not the script.
        value = _copy(self._edits.values[site]) if site in self._edits.values else value
        self.assigned[site] = _copy(value)  # The script may go on to change an array in place.
        if each.form == "default":
            self._defaults[site] = value
        else:
            self._current.pop(site, None)
            self._current[site] = self._runs
        return value

    def _enter(self, module: str, number: int, value: Any) -> None:
        if value is self._defaults[module, number]:
            self._current[module, number] = self._runs

    def _reach(self) -> None:
        if self._is_running:
            return
        if self._is_done or (self._runs and not self._run_can_follow()):
            self._finish()

    def _finish(self, obstacle: str = "") -> NoReturn:
        self._is_done, self._obstacle = True, self._obstacle or obstacle
        raise _Finished

    def _needs_python(self, reason: str) -> None:
        if not is_runtime():
            self._finish(f"In {self._place(_stack())}, {reason}.")

    def _run(
        self,
        network: Network,
        duration: Quantity,
        report: Any = None,
        report_period: Any = None,
        namespace: Mapping[str, Any] | None = None,
        profile: Any = None,
        level: int = 0,
    ) -> None:
        if self._is_done:
            raise _Finished
        if not have_same_dimensions(duration, second) or not duration >= 0 * second:
            raise Unsupported(f"a run needs a duration of 0 s or more, not {in_words(duration)}.")
        # Past this method and the function that stands for it.
        objects, caller = objects_to_run(network, level + 2), sys._getframe(level + 2)  # noqa: SLF001
        self._check_compilable()
        if self._obstacle:
            self._finish()
        if any(each.active and type(each).run is not BrianObject.run for each in objects):
            self._needs_python("the run calls Python on its steps")
        self._begin(network)
        variables = {**caller.f_globals, **caller.f_locals}
        ours = self.network
        ours.follow(network, objects, variables)
        ours.variables_of_script = dict(variables if namespace is None else namespace)
        if (ours.t_ + float(duration)) / ours.stated["dt"] > MAX_STEPS:
            raise Unsupported(f"its runs are limited to {MAX_STEPS:,} steps in all.")
        self._note_run(duration)
        if not self._run_can_follow():
            ours.time_left = duration
            ours.let_go()
            self._finish()
        self._is_running = True
        try:
            with ours.named(), constants_stay_readable(ours):
                self._run_early(ours, duration, namespace={}, profile=profile and is_runtime())
        except Exception:
            if not is_runtime():  # The script may catch it, and go on without this run.
                self._obstacle = f"The run in {self.last_line} fails in C++."
            raise
        finally:
            self._is_running = False

    def _note_run(self, duration: Quantity) -> None:
        self.length, self.last_length = None, duration
        for site, since in self._current.items():
            each = parsed(self.sources[site[0]]).assignments[site[1]]
            if each.is_step and not self._runs:
                self.step = site
            if each.callee == "run" and since == self._runs:
                self.length = site if np.array_equal(self.assigned[site], duration) else self.length
        if self._edits.simulation in (None, self._simulations - 1):
            self.in_effect.update(self._current)
        self.steps |= self.network.steps
        self.last_line = self._place(_stack())
        self._runs += 1

    def _check_compilable(self) -> None:
        """Note a read whose failure the script has caught, and a timed array that has changed."""
        for error in self._unanswered:
            frames = [*traceback.walk_tb(error.__traceback__)]
            if not _module_of(frames[0][0]).startswith(_CARRIERS):  # Whoever caught the error.
                self._obstacle = self._obstacle or _READS.format(self._place(frames[::-1]))
        self._unanswered.clear()
        for each in () if is_runtime() else [found() for found in TimedArray.__instances__()]:
            first = self._stimuli.setdefault(each, np.array(each.values))
            if not np.array_equal(first, each.values, equal_nan=True):
                self._obstacle = "The values of a TimedArray change between its runs."

    def _begin(self, network: Network) -> None:
        """Start another simulation, unless this run of `network` continues the present one."""
        if not self._is_ours(network):
            if self._runs:
                self._needs_python("a second simulation starts")
            self._end()
            self.network = ScriptNetwork(network.t_, self._ranks, self._edits.keeps_names)
        self._simulations += not self._is_open
        self._is_open = True

    def _is_ours(self, network: Network) -> bool:
        return bool(self._runs) and network.id == self.network.id

    def _end(self) -> None:
        if self._is_open and self._edits.simulation == self._simulations - 1:
            self._finish()
        if self._is_open and self._edits.simulation is None and hasattr(get_device(), "keep"):
            with self.network.named():
                get_device().keep(self.network)
        self._is_open = False

    def _on_store(self, network: Network, name: str = "default", filename: Any = None) -> None:
        """What `record` has added is stored too, so that it keeps what the script's monitors do."""
        self._needs_python("the state is stored")
        self._store(network, name, filename)
        added = Network(name="added*")
        added.t_, added.objects = (
            network.t_,
            self.network.added if self._is_ours(network) else set(),
        )
        self._store(added)
        self._stored[network, name, filename] = self._runs, added

    def _on_restore(
        self, network: Network, name: str = "default", filename: Any = None, *args: Any, **more: Any
    ) -> None:
        self._needs_python("a state is restored")
        runs, added = self._stored.get((network, name, filename), (-1, None))
        if runs != self._runs:
            self._end()
        self._restore(network, name, filename, *args, **more)
        if added is not None:
            self._restore(added)
        if self._is_ours(network):
            self.network.go_back(network, added.objects if added is not None else set())

    def _run_can_follow(self) -> bool:
        known = len(self.sources), len(sys.path)  # An import may bring more runs.
        if not self._tracing or self._tracing[0] != known:
            self._tracing = known, Runs(reachable_code(self.sources))
        by_file = {each.file: each for each in self.sources.values()}
        for frame, _ in _stack():
            if frame.f_code is Execution._execute.__code__:
                return False
            if source := by_file.get(frame.f_code.co_filename):
                if self._tracing[1].can_follow(frame, parsed(source).tree):
                    return True
            elif not _module_of(frame).startswith(_CARRIERS):
                return True
        return True  # Another thread has called.

    def _place(self, frames: Any) -> str:
        """The first line of the user's among `frames`."""
        by_file = {each.file: each for each in self.sources.values()}
        found = ((by_file.get(frame.f_code.co_filename), line) for frame, line in frames)
        return next((source.place(line) for source, line in found if source), "a package")


def _as_method(function: Any) -> Callable[..., None]:
    return lambda *args, **options: function(*args, **options)


def _module_of(frame: FrameType) -> str:
    return str(dict.get(frame.f_globals, "__name__"))


def _copy(value: Any) -> Any:
    return value.copy() if isinstance(value, list | np.ndarray) else value


def _stack() -> Iterator[tuple[FrameType, int]]:
    return traceback.walk_stack(sys._getframe(1))  # noqa: SLF001
