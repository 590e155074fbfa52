"""What a script finds around it: the run's seed for its own, and no device, window or process."""

import os
import random
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager
from multiprocessing.process import BaseProcess
from pathlib import Path
from typing import Any

import brian2
import numpy as np
from brian2.core.magic import magic_network
from numpy.random import bit_generator

from .substitution import replaced

_devices = sys.modules["brian2.devices.device"]
_seed_numpy, _seed_python = np.random.seed, random.seed


class Unsupported(Exception):
    """What a script must not do, and the remedy. The line that does it is added later."""


@contextmanager
def script_environment(file: str, seed: int, run: Callable[..., None]) -> Iterator[None]:
    """`run` takes the place of every network's own."""
    device = brian2.get_device()
    methods = [each for each in ("activate", "build", "reinit", "run") if hasattr(device, each)]
    with ExitStack() as stack:
        stack.enter_context(
            replaced(
                (sys, "argv", [file]),
                (brian2.Network, "run", run),
                (brian2.MagicNetwork, "run", run),
                (_devices, "previous_devices", []),
                (_devices, "_do_set_device", _nothing),
                *((device, method, _nothing) for method in methods),
                (magic_network, "t_", 0.0),
                (magic_network, "_schedule", None),
                (BaseProcess, "start", _refusing_processes()),
                *_seeding(seed),
            )
        )
        stack.callback(os.chdir, Path.cwd())
        stack.enter_context(_without_windows())
        yield


def silenced() -> AbstractContextManager[None]:
    """Keep Brian2's notes and warnings from the user."""
    logger = brian2.BrianLogger
    return replaced(*((logger, level, logger.debug) for level in ("info", "warn")))


def _seeding(seed: int) -> list[tuple[Any, str, Any]]:
    """The first seed that a script names becomes the run's, and each other one follows from that.

    So trials that the script seeds alike stay alike, and those that it seeds apart stay apart.
    """
    device, named = brian2.get_device(), dict[str, int]()

    def with_runs_seed(function: Callable[[int], None]) -> Callable[..., None]:
        def reseed(*args: Any, **options: Any) -> None:
            own = next(iter((*args, *options.values())), None)
            if own is not None:
                other = int(np.random.SeedSequence([seed, len(named)]).generate_state(1)[0])
                with replaced((np.random, "seed", _seed_numpy)):  # The device calls it.
                    function(named.setdefault(str(own), other if named else seed))

        return reseed

    numpys = [np.random, *filter(None, [sys.modules.get("pylab")])]
    return [
        (device, "seed", with_runs_seed(lambda each: type(device).seed(device, each))),
        (random, "seed", with_runs_seed(_seed_python)),
        *((module, "seed", with_runs_seed(_seed_numpy)) for module in numpys),
        # Where `default_rng()` and its kin would ask the system for a seed.
        (bit_generator, "randbits", random.Random(seed).getrandbits),
    ]


def _refusing_processes() -> Callable[[BaseProcess], None]:
    start, scripts_thread = BaseProcess.start, threading.get_ident()

    def refuse(process: BaseProcess) -> None:
        if threading.get_ident() == scripts_thread:
            raise Unsupported(
                "it starts other processes, but a model is one simulation. Let the script make "
                "one, with its values at the top level, and use `sweep` to run many in parallel."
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
