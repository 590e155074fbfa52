"""Give a run a Brian2 of its own, and hand the caller's back untouched."""

import gc
import random
import sys
from collections import defaultdict
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any
from zlib import crc32

import numpy as np
from brian2 import BrianObject, prefs
from brian2.core import clocks
from brian2.core.tracking import InstanceFollower, InstanceTrackerSet, Trackable
from brian2.devices.device import Device

from .device import ValueFreeDevice
from .memoisation import reusing
from .preferences import defaults
from .replacements import ALWAYS, FOR_CPP, FOR_SPEED, FOR_SPEED_OF_CPP, replacing
from .substitution import replaced

# `brian2.devices.device` as an attribute is the device proxy, not this module.
_devices = sys.modules["brian2.devices.device"]
_AnyClock = getattr(clocks, "BaseClock", clocks.Clock)
_MOST_BYTES_UNCOLLECTED = 60e6
_bytes_uncollected = 0


class _PrivateNames(InstanceFollower):
    """A registry of objects that starts empty and keeps them alive.

    Brian2 names an object after those that exist (`neurongroup_1`), and names decide both the
    generated code and the order of execution. Neither may depend on what ran before, nor on when
    the garbage collector came by.
    """

    def __init__(self) -> None:
        self.instance_sets = type(InstanceFollower.instance_sets)(set)
        self._alive: list[Any] = []

    def add(self, value: Any) -> None:
        self._alive.append(value)
        for cls in type(value).__mro__:
            self.instance_sets[cls].add(lambda: value)

    def release(self, error_type: Any, *details: Any) -> None:
        """Let the objects go. After an error, Brian2 need not warn that they never ran."""
        for each in self._alive if error_type else ():
            vars(each)["_network"] = "abandoned"
        self._alive.clear()
        self.instance_sets.clear()


@contextmanager
def isolated(
    device: Device, seed: int, reuse: bool = True, as_it_is: bool = False
) -> Iterator[None]:
    """Activate `device` with default preferences, fresh names and seeded random numbers.

    With `as_it_is`, Brian2 keeps its own arithmetic, and frees objects and their names as usual.
    """
    registry, usual = _PrivateNames(), InstanceFollower()
    usual.instance_sets = defaultdict(InstanceTrackerSet)
    with ExitStack() as restore:
        restore.enter_context(replaced())  # Wait for other threads before reading any state.
        _free_earlier_networks()
        restore.callback(np.random.set_state, np.random.get_state())
        restore.callback(random.setstate, random.getstate())
        restore.push(registry.release)
        restore.callback(_note_arrays_of, device)
        # Brian2 prints some quantities into the code.
        restore.enter_context(np.printoptions(precision=8, suppress=False, formatter=None))
        restore.enter_context(
            replaced(
                # Not through `prefs[name]`, which would check each value and warn of old names.
                (prefs, "prefs", prefs.prefs | defaults()),
                (Trackable, "__instancefollower__", usual if as_it_is else registry),
                (BrianObject, "_scope_current_key", BrianObject._scope_current_key),
                # `set_device` would also reset the caller's device when it is made active again.
                (_devices, "active_device", device),
                *[(_AnyClock, "__hash__", _hash_by_name)] * (not as_it_is),
            )
        )
        is_cpp = isinstance(device, ValueFreeDevice)
        restore.enter_context(replacing(ALWAYS * (not as_it_is) + FOR_CPP * is_cpp))
        if reuse and not as_it_is:
            restore.enter_context(replacing(FOR_SPEED + FOR_SPEED_OF_CPP * is_cpp))
            restore.enter_context(reusing())
        device.activate(build_on_run=False)
        np.random.seed(seed)
        random.seed(seed)
        yield


def _hash_by_name(clock: Any) -> int:
    """Brian2 writes code for a set of clocks in the set's order, and renames `clock` meanwhile."""
    return crc32(clock.name.lstrip("_").encode())


def _note_arrays_of(device: Device) -> None:
    global _bytes_uncollected
    for name in ("arrays", "array_cache", "static_arrays"):
        arrays = (getattr(each, "data", None) for each in getattr(device, name, {}).values())
        _bytes_uncollected += sum(getattr(each, "nbytes", 0) for each in arrays)


def _free_earlier_networks() -> None:
    """A network's objects refer to each other, and Python's collector counts objects, not bytes.

    A collection takes longer than a small run, so it waits until there is enough to free.
    """
    global _bytes_uncollected
    if _bytes_uncollected > _MOST_BYTES_UNCOLLECTED:
        gc.collect()
        _bytes_uncollected = 0
