"""Give a run a Brian2 of its own, and hand the caller's back untouched."""

import importlib
import random
import threading
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any
from zlib import crc32

import numpy as np
from brian2 import Clock, prefs
from brian2.core.tracking import InstanceFollower, Trackable
from brian2.devices.device import Device

from .quiet import without_diagnostics
from .replacing import replaced
from .reuse import reusing_work

# `brian2.devices.device` as an attribute is the device proxy, not this module.
_devices = importlib.import_module("brian2.devices.device")
_one_at_a_time = threading.RLock()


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
def isolated(device: Device, seed: int, reuse: bool = False) -> Iterator[None]:
    """Activate `device` with default preferences, fresh names and seeded random numbers.

    `reuse` spares Brian2 repeated work, and suits only a device whose code holds no values.
    """
    defaults = {
        f"{category}.{name}": definition.default
        for category, (definitions, _) in prefs.pref_register.items()
        for name, definition in definitions.items()
        if category != "logging"
    }
    # Left to itself, Brian2 answers Ctrl-C by ending the run as though it were complete.
    defaults |= {"core.stop_on_keyboard_interrupt": False, "codegen.target": "numpy"}

    with _one_at_a_time, ExitStack() as restore:
        restore.callback(np.random.set_state, np.random.get_state())
        restore.callback(random.setstate, random.getstate())
        # Not through `prefs[name]`, which would check each value and warn of outdated names.
        restore.enter_context(replaced(prefs, "prefs", prefs.prefs | defaults))
        restore.push((names := _PrivateNames()).release)
        restore.enter_context(replaced(Trackable, "__instancefollower__", names))
        # `set_device` would also reset the caller's device when it is made active again.
        restore.enter_context(replaced(_devices, "active_device", device))
        # Brian2 writes code for a set of clocks in the set's order, so fix that order.
        restore.enter_context(replaced(Clock, "__hash__", lambda c: crc32(c.name.encode())))
        if reuse:
            restore.enter_context(reusing_work())
            restore.enter_context(without_diagnostics())
        device.activate(build_on_run=False)
        np.random.seed(seed)
        random.seed(seed)
        yield
