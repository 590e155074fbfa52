"""Which parameters Python read while a network was made, and which it only left to Brian2.

Python may derive anything from a value that it reads: a weight, the wiring, the equations. A value
that is only named in Brian2's code, or handed straight to Brian2, can change without it.
"""

import ast
import linecache
import sys
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field, fields
from functools import lru_cache
from inspect import ismethod
from itertools import islice
from types import FrameType
from typing import Any, Self

import brian2
from brian2.core.variables import VariableView

_PARTS_OF_A_NETWORK = (brian2.BrianObject, brian2.Network, VariableView)
#: Modules that pass names on to Brian2, and do nothing else with their values.
_CARRIERS = ("brian2.", "collections", "cortisync.models.engine.")


@dataclass
class Uses:
    """The names that Python has `read`, and those that have reached Brian2 as they are."""

    read: set[str] = field(default_factory=set)
    passed_on: set[str] = field(default_factory=set)


_uses: ContextVar[Uses | None] = ContextVar("uses", default=None)


@contextmanager
def noting_uses(uses: Uses | None) -> Iterator[None]:
    token = _uses.set(uses)
    try:
        yield
    finally:
        _uses.reset(token)


def unnoted() -> Any:
    """For the engine's own reading, such as to describe a model. It also decorates."""
    return noting_uses(None)


def made_anew(model: Any, uses: Uses) -> Any:
    """A copy that has cached nothing. What its checks read counts only if they keep something."""
    values = {each.name: getattr(model, each.name) for each in fields(model) if each.init}
    if vars(copy := type(model)(**values)).keys() != values.keys():
        uses.read.update(values)
    return copy


def note_named(names: Iterable[str]) -> None:
    if uses := _uses.get():
        uses.passed_on.update(names)


def forget_reads(name: str) -> None:
    if uses := _uses.get():
        uses.read.discard(name)


def note_attribute(model: Any, name: str) -> Any:
    """A model's `__getattribute__`."""
    if uses := _uses.get():
        frame = sys._getframe(1)  # noqa: SLF001
        if name == "__dict__":
            uses.read.update(type(model).__dataclass_fields__)
        elif name == "duration" and frame.f_code.co_name == "_time_left":
            uses.passed_on.add(name)
        elif name in type(model).__dataclass_fields__:
            _note(uses, name, frame, {})
    return object.__getattribute__(model, name)


class NotedNames(dict[str, Any]):
    """A model's namespace, or the variables of a script, whose `trees` are its code by file."""

    trees: Mapping[str, ast.AST] = {}

    def _note(self, names: Iterable[str]) -> None:
        if uses := _uses.get():
            frame = sys._getframe(2)  # noqa: SLF001
            if not str(dict.get(frame.f_globals, "__name__")).startswith(_CARRIERS):
                for name in names:
                    _note(uses, name, frame, self.trees)

    def __getitem__(self, name: str) -> Any:
        self._note([name])
        return super().__getitem__(name)

    def get(self, name: str, default: Any = None) -> Any:
        self._note([name])
        return super().get(name, default)

    def items(self) -> Any:
        self._note(self)
        return super().items()

    def values(self) -> Any:
        self._note(self)
        return super().values()

    def __iter__(self) -> Iterator[str]:
        """Without this, `**` and `dict` would copy the values behind our back."""
        return super().__iter__()

    def __or__(self, other: Any) -> Any:
        return type(self)([*super().items(), *dict.items(other)])

    def copy(self) -> Self:
        return self | {}


def _note(uses: Uses, name: str, frame: FrameType, trees: Mapping[str, ast.AST]) -> None:
    if name not in uses.read:
        with unnoted():
            is_passed_on = _goes_to_brian2(name, frame, trees)
        (uses.passed_on if is_passed_on else uses.read).add(name)


def _goes_to_brian2(name: str, frame: FrameType, trees: Mapping[str, ast.AST]) -> bool:
    """Whether the frame is reading `name` as in `Synapses(delay=name)` or `cells.v = name`."""
    file = frame.f_code.co_filename
    _, line, _, column = next(islice(frame.f_code.co_positions(), frame.f_lasti // 2, None))
    with suppress(Exception):  # In doubt, as without the source, Python has read it.
        tree = trees.get(file) or _parsed("".join(linecache.getlines(file)))
        first, *attributes = _receivers(tree)[name, line, column].split(".")
        receiver = (dict(frame.f_globals) | dict(frame.f_locals))[first]
        for each in attributes:
            receiver = getattr(receiver, each)
        owner = receiver.__self__ if ismethod(receiver) else receiver
        kind = owner if isinstance(owner, type) else type(owner)
        is_brians = kind.__module__.startswith("brian2.") and issubclass(kind, _PARTS_OF_A_NETWORK)
        return is_brians or receiver is brian2.run
    return False


_parsed = lru_cache(100)(ast.parse)


@lru_cache(100)
def _receivers(tree: ast.AST) -> dict[tuple[str, int | None, int | None], str]:
    """For each bare argument and each bare value of an attribute, by its end: who gets it."""
    found = {}
    for node in ast.walk(tree):
        match node:
            case ast.Call(receiver, arguments, keywords):
                values = [*arguments, *(each.value for each in keywords)]
                values += [v for each in values if isinstance(each, ast.Dict) for v in each.values]
            case ast.Assign([ast.Attribute(receiver) | ast.Subscript(receiver)], value):
                values = [value]
            case _:
                continue
        for each in values:
            if name := getattr(each, "id", None) or getattr(each, "attr", None):
                found[name, each.end_lineno, each.end_col_offset] = ast.unparse(receiver)
    return found
