"""Put something in the place of a part of Brian2, for as long as a network is being made."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any


@contextmanager
def replaced(owner: Any, name: str, substitute: Any) -> Iterator[None]:
    """Replace an attribute. It is an error if Brian2 no longer has it."""
    getattr(owner, name)
    # From the owner's own dictionary, so that a static or inherited method comes back as it was.
    original = {name: vars(owner)[name]} if name in vars(owner) else {}
    setattr(owner, name, substitute)
    try:
        yield
    finally:
        if original:
            setattr(owner, name, original[name])
        else:
            delattr(owner, name)
