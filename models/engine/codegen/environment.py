"""What a script finds around it: seeds that follow the run's, and no device, window or process."""

import multiprocessing
import os
import random
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, contextmanager
from itertools import starmap
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any, Self
from uuid import uuid4

import brian2
import joblib
import numpy as np
from brian2.core.magic import magic_network
from numpy.random import bit_generator

from ..definition import is_named
from .device import ValueFreeDevice
from .script_files import files_protected
from .substitution import replaced

_devices = sys.modules["brian2.devices.device"]
_seed_numpy, _seed_python = np.random.seed, random.seed
# What the C++ device cannot answer before its program has run.
_READS = (
    "get_value",
    "variableview_get_with_expression",
    "variableview_get_subexpression_with_index_array",
)


class Unsupported(Exception):
    """What a script must not do, and the remedy. The line that does it is added later."""


class _Seed(int):
    """A seed that needs no more change. It lies `offset` from any seed that a run names."""

    offset = 0


class Seeds:
    """A script's seeds stay its own, unless the run names one.

    The first then becomes the run's, and each other one follows from that. So trials that the
    script seeds alike stay alike, and those that it seeds apart stay apart. `shift` moves them all.
    """

    def __init__(self, seed: int, shift: int = 0) -> None:
        self.seed, self._shift = seed, shift
        self.own: dict[str, int] = {}

    def __call__(self, own: Any) -> Any:
        is_seed = isinstance(own, int | float | str | list | tuple | np.integer | np.ndarray)
        if not is_seed or isinstance(own, bool | _Seed):
            return own
        offset = (self._shift + 2654435761 * self.own.setdefault(str(own), len(self.own))) % 2**32
        if not (is_named(self.seed) or isinstance(own, int | np.integer)):
            return own
        seed = _Seed((self.seed + offset) % 2**32 if is_named(self.seed) else own)
        seed.offset = offset
        return seed


@contextmanager
def script_environment(
    command: Sequence[str],
    seeds: Seeds,
    unanswered: list[Exception],
    **methods: Callable[..., None],
) -> Iterator[None]:
    """`methods` replace those of every network. Reads that fail are added to `unanswered`."""
    device = brian2.get_device()
    is_cpp, is_standalone = isinstance(device, ValueFreeDevice), False

    def set_device(name: Any, *args: Any, **options: Any) -> None:
        nonlocal is_standalone
        is_standalone = name != "runtime"

    def start_afresh() -> None:
        if is_standalone:
            device.defaultclock.dt = 0.1 * brian2.ms

    def seed_device(own: Any = None) -> None:
        if (seed := seeds(own)) is None:
            return
        if not (is_cpp and is_standalone):  # Brian2's standalone mode leaves NumPy alone.
            _seed_numpy(seed)
        if is_cpp:
            type(device).seed(device, int(seed), seed.offset, keeps_own=not is_named(seeds.seed))
        else:
            type(device).seed(device, seed)

    def seeding(function: Callable[[Any], None]) -> Callable[..., None]:
        def seed(*args: Any, **options: Any) -> None:
            if (own := next(iter((*args, *options.values())), None)) is not None:
                function(seeds(own))

        return seed

    def noting_failure(read: Callable[..., Any]) -> Callable[..., Any]:
        def noted(*args: Any, **options: Any) -> Any:
            try:
                return read(*args, **options)
            except NotImplementedError as error:
                unanswered.append(error)
                raise

        return noted

    numpys = [np.random, *filter(None, [sys.modules.get("pylab")])]
    idle = [each for each in ("activate", "build", "delete", "run") if hasattr(device, each)]
    magic: dict[str, Any] = {"t_": 0.0, "_schedule": None, "_id": uuid4()}
    magic |= {"_stored_state": {}, "objects": set()}
    with ExitStack() as stack:
        stack.enter_context(
            replaced(
                (sys, "argv", list(command)),
                *((brian2.Network, *each) for each in methods.items()),
                (brian2.MagicNetwork, "run", methods["run"]),
                *((magic_network, *each) for each in magic.items()),
                (_devices, "previous_devices", []),
                (_devices, "_do_set_device", set_device),
                *((device, method, _nothing) for method in idle),
                *((device, n, noting_failure(getattr(device, n))) for n in _READS if is_cpp),
                (device, "reinit", start_afresh),
                (device, "seed", seed_device),
                (random, "seed", seeding(_seed_python)),
                *((module, "seed", seeding(_seed_numpy)) for module in numpys),
                # Where `default_rng()` and its kin would ask the system for a seed.
                (bit_generator, "randbits", random.Random(seeds.seed).getrandbits),
                (BaseProcess, "start", _refusing_processes()),
                (multiprocessing, "Pool", _OneByOne),
            )
        )
        stack.callback(os.chdir, Path.cwd())
        stack.enter_context(joblib.parallel_config("sequential"))
        stack.enter_context(_without_windows())
        stack.enter_context(files_protected())
        brian2.prefs.load_preferences()
        yield


def silenced() -> AbstractContextManager[None]:
    """Keep Brian2's notes and warnings from the user."""
    logger = brian2.BrianLogger
    return replaced(*((logger, level, logger.debug) for level in ("info", "warn")))


def _refusing_processes() -> Callable[[BaseProcess], None]:
    start, scripts_thread = BaseProcess.start, threading.get_ident()

    def refuse(process: BaseProcess) -> None:
        if threading.get_ident() == scripts_thread:
            raise Unsupported(
                "it starts a process, whose simulations could not be recorded. Call the function "
                "itself or through `Pool.map`, and use `sweep` to run many in parallel."
            )
        start(process)

    return refuse


@contextmanager
def _without_windows() -> Iterator[None]:
    """A figure that is drawn before the last run is neither shown nor kept, nor is its style."""
    from matplotlib import pyplot

    showing = [each for each in (pyplot, sys.modules.get("pylab"), brian2) if hasattr(each, "show")]
    before = set(pyplot.get_fignums())
    try:
        with pyplot.rc_context(), replaced(*((each, "show", _nothing) for each in showing)):
            yield
    finally:
        for number in set(pyplot.get_fignums()) - before:
            pyplot.close(number)


def _nothing(*args: Any, **options: Any) -> None:
    return None


class _OneByOne:
    """A pool that works in this process, where its simulations can be recorded."""

    close = join = terminate = __exit__ = _nothing

    def __init__(self, processes: Any = None, initializer: Any = None, initargs: Any = ()) -> None:
        (initializer or _nothing)(*initargs)

    def __enter__(self) -> Self:
        return self

    def starmap(self, function: Callable[..., Any], items: Any, chunksize: Any = None) -> list[Any]:
        return list(starmap(function, items))

    def map(self, function: Callable[..., Any], items: Any, chunksize: Any = None) -> list[Any]:
        return self.starmap(function, zip(items))

    imap = imap_unordered = map
