"""Recognise Brian2's and Neo's objects without importing either, which takes seconds."""

from functools import lru_cache
from typing import Any


def is_brian(data: Any, *kinds: str) -> bool:
    return not _classes(data.__class__, "brian2.").isdisjoint(kinds)


def is_neo(data: Any, *kinds: str) -> bool:
    return not _classes(data.__class__, "neo.").isdisjoint(kinds)


@lru_cache
def _classes(kind: type, package: str) -> frozenset[str]:
    return frozenset(each.__name__ for each in kind.__mro__ if each.__module__.startswith(package))
