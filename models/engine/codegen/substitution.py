"""Put something in the place of a part of Brian2, for as long as a network is being made."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import brian2

from ..errors import SimulationError

# Replacements hold for the whole process, so only one thread at a time makes a network.
_one_at_a_time = threading.RLock()


@contextmanager
def replaced(*replacements: tuple[Any, str, Any]) -> Iterator[None]:
    """Give each owner's attribute a substitute. It is an error if Brian2 no longer has it."""
    originals = []
    with _one_at_a_time:
        try:
            for owner, name, substitute in replacements:
                if not hasattr(owner, name):
                    raise missing_part(f"{getattr(owner, '__name__', type(owner).__name__)}.{name}")
                # From the owner's own dictionary, so that a static or inherited method comes
                # back as it was.
                originals.append((owner, name, name in vars(owner), vars(owner).get(name)))
                setattr(owner, name, substitute)
            yield
        finally:
            for owner, name, was_own, original in reversed(originals):
                if was_own:
                    setattr(owner, name, original)
                else:
                    delattr(owner, name)


def missing_part(sought: str) -> SimulationError:
    return SimulationError(
        f"cortisync cannot find {sought} in Brian2 {brian2.__version__}. "
        "Install a release of Brian2 that it supports, or upgrade cortisync."
    )
