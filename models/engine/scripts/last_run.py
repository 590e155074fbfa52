"""Tell from the text of a script whether another `run` can follow the point that it has reached.

Only code that names `run` can start one, or code that names such code. So none follows if no such
name does, and if all that can run is only ever called by its name. In doubt the answer is yes.
"""

import ast
import sys
from collections.abc import Iterator, Mapping
from itertools import islice
from types import FrameType

from .syntax import (
    COMPREHENSIONS,
    FUNCTIONS,
    around,
    is_stored,
    last_name,
    pairs,
    parents,
    scope_of,
    stored_names,
)

Position = tuple[int, int]

_CAN_RUN = {"run", "exec", "eval", "__import__", "import_module", "exec_module", "reload"}
_CAN_RUN |= {"run_path", "run_module", "runctx", "timeit", "methodcaller"}
_LOOK_UP = {"getattr", "globals", "locals", "vars", "__dict__", "eval"}
_RUN_NO_NETWORK = {"device", "get_device", "subprocess", "asyncio"}
_MAKE = {"__init__", "__new__", "__post_init__"}
_PLAIN_DECORATORS = {"staticmethod", "classmethod", "dataclass", "check_units"}


class Runs:
    """What can start a run in the modules `trees`. One whose text is unknown is None there."""

    def __init__(self, trees: Mapping[str, ast.Module | None]) -> None:
        known = {name: tree for name, tree in trees.items() if tree}
        self._names = _CAN_RUN | {f"import {name}" for name in trees.keys() - known.keys()}
        links = [link for name, tree in known.items() for link in _links(name, tree)]
        while (
            more := {n for used, names in links if used in self._names for n in names} - self._names
        ):
            self._names |= more
        self._mentions = {
            tree: [node for node, used in _mentions(name, tree) if used in self._names]
            for name, tree in known.items()
        }
        self._is_traced = all(
            _is_traced(n, t) for t, nodes in self._mentions.items() for n in nodes
        )
        self._is_traced &= not any(map(_calls_what_it_looks_up, known.values()))
        self._is_traced &= trees.keys().isdisjoint(sys.modules.keys() - known.keys())

    def can_follow(self, frame: FrameType, tree: ast.Module) -> bool:
        """Whether the function or top level of `frame` can start another run."""
        _, line, _, column = next(islice(frame.f_code.co_positions(), frame.f_lasti // 2, None))
        return not self._is_traced or any(
            _is_scope_of(frame, scope_of(each, tree))
            and _follows(each, (line or 0, column or 0), tree)
            for each in self._mentions[tree]
        )


def _mentions(module: str, tree: ast.Module) -> Iterator[tuple[ast.AST, str]]:
    """Each name that a module reads or imports, apart from what it does only as a script."""
    guards = (
        n for n in tree.body if isinstance(n, ast.If) and "__name__ ==" in ast.unparse(n.test)
    )
    idle = {n for each in guards if module != "__main__" for s in each.body for n in ast.walk(s)}
    for node in (each for each in ast.walk(tree) if each not in idle and not is_stored(each)):
        match node:
            case ast.Attribute(owner, name):
                if last_name(getattr(owner, "func", owner)) not in _RUN_NO_NETWORK:
                    yield node, name
            case ast.Name(name):
                yield node, name
            case ast.Import(names) | ast.ImportFrom(_, names):
                paths = [getattr(node, "module", None) or "", *(each.name for each in names)]
                yield from ((node, f"import {part}") for each in paths for part in each.split("."))


def _links(module: str, tree: ast.Module) -> Iterator[tuple[str, list[str]]]:
    """A name, and others that can start a run if it can."""
    own = module.rpartition(".")[2]
    for node, used in _mentions(module, tree):
        scope = scope_of(node, tree)
        yield used, _aliases(node, tree)
        if scope is tree or isinstance(scope, ast.ClassDef):
            yield used, [f"import {own}"] * (module != "__main__")
        if (name := getattr(scope, "name", "")) in _MAKE:
            yield used, [getattr(scope_of(scope, tree), "name", name), "cls"]
        else:
            yield used, [name] if name else _aliases(scope, tree)
    yield from (
        (n.name, [n.asname]) for n in ast.walk(tree) if isinstance(n, ast.alias) and n.asname
    )


def _aliases(node: ast.AST, tree: ast.Module) -> list[str]:
    """The names to which `node` is assigned as it is."""
    targets = (each for each, value in pairs(parents(tree).get(node, tree)) if value is node)
    return [name for name in map(last_name, targets) if name]


def _calls_what_it_looks_up(tree: ast.Module) -> bool:
    """Whether anything is called that may have been looked up by a computed name."""
    called = (each.func for each in parents(tree) if isinstance(each, ast.Call))
    values = (n for n in called if not last_name(n) or getattr(n, "id", "") in stored_names(tree))
    return any(last_name(each) in _LOOK_UP for each in parents(tree)) and any(values)


def _is_traced(mention: ast.AST, tree: ast.Module) -> bool:
    """Whether a name that can start a run is called on the spot, by code that is called by name."""
    held, scope = parents(tree)[mention], scope_of(mention, tree)
    is_called = isinstance(mention, ast.stmt) or getattr(held, "func", None) is mention
    if not (is_called or _aliases(mention, tree) or isinstance(held, ast.ClassDef | ast.Attribute)):
        return False
    if any(isinstance(each, ast.GeneratorExp) for each in around(mention, tree)):
        return False
    if isinstance(scope, ast.Lambda):
        return bool(_aliases(scope, tree))
    return not isinstance(scope, FUNCTIONS) or (
        isinstance(scope, ast.FunctionDef)
        and (scope.name in _MAKE or not scope.name.endswith("__"))
        and {last_name(getattr(n, "func", n)) for n in scope.decorator_list} <= _PLAIN_DECORATORS
        and not any(isinstance(each, ast.Yield | ast.YieldFrom) for each in ast.walk(scope))
    )


def _is_scope_of(frame: FrameType, scope: ast.AST) -> bool:
    if isinstance(scope, ast.Module) or frame.f_code.co_name == "<module>":
        return isinstance(scope, ast.Module) and frame.f_code.co_name == "<module>"
    first = [*getattr(scope, "decorator_list", ()), scope][0]
    return frame.f_code.co_firstlineno == _start(first)[0]


def _follows(mention: ast.AST, position: Position, tree: ast.Module) -> bool:
    """Whether `mention` can be reached once the call that ends at `position` has returned."""
    scope, holders = scope_of(mention, tree), [mention, *around(mention, tree)]
    shared = [n for n in holders[: holders.index(scope)] if _start(n) < position <= _end(n)]
    if any(isinstance(each, (ast.For, ast.While, *COMPREHENSIONS)) for each in shared):
        return True
    for each in shared:
        is_in_else = isinstance(each, ast.If) and any(other in holders for other in each.orelse)
        if is_in_else and _start(each.body[0]) <= position <= _end(each.body[-1]):  # type: ignore[attr-defined]
            return False
    if _start(mention) >= position:
        return True
    # Within one statement, what stands further left may be called later.
    statement = next(each for each in holders if isinstance(each, ast.stmt))
    is_this_call = isinstance(holders[1], ast.Call) and _end(holders[1]) == position
    return statement in shared and not is_this_call


def _start(node: ast.AST) -> Position:
    return getattr(node, "lineno", 0), getattr(node, "col_offset", 0)


def _end(node: ast.AST) -> Position:
    return getattr(node, "end_lineno", 0), getattr(node, "end_col_offset", 0)
