"""The text of a script and of the user's modules that it imports, and the code made from it."""

import ast
from collections import defaultdict
from collections.abc import Iterator
from functools import lru_cache
from importlib.util import decode_source
from pathlib import Path
from types import CodeType
from typing import Any, NamedTuple

from ..errors import ParameterError
from .assignments import Assignment, assignments_in, overwritten
from .notebooks import code_of
from .syntax import around, last_name

MAIN = "__main__"
#: What the code of a script calls: with a value that can be edited, with an argument that may hold
#: such a default, when such a value is replaced, with a seed, and before a statement.
ASSIGNED, ENTERED, REPLACED = "__assigned__", "__entered__", "__replaced__"
SEEDED, REACHED = "__seeded__", "__reached__"

_TAKE_A_SEED = {"seed", "default_rng", "RandomState", "Random", "SeedSequence", "MT19937"}
_TAKE_A_SEED |= {"PCG64", "PCG64DXSM", "Philox", "SFC64"}


class Source(NamedTuple):
    """A module as it was read. A model keeps it, so that a worker needs no file."""

    name: str
    file: str
    text: str

    @classmethod
    def read(cls, name: str, file: Path) -> "Source":
        try:
            text = decode_source(file.read_bytes())
            is_notebook = file.suffix.casefold() == ".ipynb"
            parsed(source := cls(name, str(file), code_of(text, file) if is_notebook else text))
        except OSError as error:
            raise ParameterError(f"Cannot read {file}: {error.strerror}.") from error
        except ParameterError:
            raise
        except (SyntaxError, ValueError) as error:
            raise ParameterError(f"{file} is not valid Python: {error}.") from error
        return source

    def place(self, line: int) -> str:
        """A line in words, for a message."""
        return f"line {line} of {Path(self.file).name}, `{parsed(self).lines[line - 1].strip()}`"


class Parsed(NamedTuple):
    """A module's `tree`, its editable `assignments`, and `code` that reports them by number."""

    tree: ast.Module
    lines: list[str]
    assignments: list[Assignment]
    code: CodeType


@lru_cache(100)
def parsed(source: Source) -> Parsed:
    tree, changed = (ast.parse(source.text, source.file) for _ in range(2))
    code = compile(_Reporting(source.name, changed).visit(changed), source.file, "exec", 0, True)
    return Parsed(tree, source.text.split("\n"), assignments_in(tree), code)


def seeds_in(tree: ast.Module) -> Iterator[ast.expr]:
    """The expressions with which a module seeds a generator."""
    aliases = (each for each in ast.walk(tree) if isinstance(each, ast.alias))
    takers = _TAKE_A_SEED | {each.asname for each in aliases if each.name in _TAKE_A_SEED}
    for call in (each for each in ast.walk(tree) if isinstance(each, ast.Call)):
        if last_name(call.func) in takers:
            yield from (each for each in call.args[:1] if not isinstance(each, ast.Starred))
        yield from (k.value for k in call.keywords if k.arg in ("seed", "random_state", "entropy"))


class _Reporting(ast.NodeTransformer):
    """Adds the calls through which an execution follows a module and edits its values."""

    def __init__(self, module: str, tree: ast.Module) -> None:
        self._wrappers: dict[ast.AST, list[str]] = defaultdict(list)
        self._notes: dict[ast.AST, list[str]] = defaultdict(list)
        self._tree, found = tree, assignments_in(tree)
        for statement, number in overwritten(tree, found):
            self._notes[statement].append(f"{REPLACED}({module!r}, {number})")
        for number, (form, expression, name, *_) in enumerate(found):
            site = f"{module!r}, {number}"
            statement = next(n for n in around(expression, tree) if isinstance(n, ast.stmt))
            if form == "first" or (form == "name" and getattr(statement, "targets", [])[1:]):
                self._notes[statement].append(f"{name} = {ASSIGNED}({site}, {name})")
            else:
                self._wrappers[expression].append(f"{ASSIGNED}({site})")
            if form == "default":
                self._notes[statement].append(f"{ENTERED}({site}, {name})")
        for expression in seeds_in(tree):
            self._wrappers[expression].append(f"{SEEDED}()")

    def visit(self, node: ast.AST) -> Any:
        if any("jit" in ast.unparse(each) for each in getattr(node, "decorator_list", ())):
            return node  # Numba could not compile the calls.
        changed: Any = self.generic_visit(node)
        for line in self._wrappers[node]:
            call = _placed(line, node).value
            call.args.append(changed)
            changed = call
        if not isinstance(node, ast.stmt):
            return changed
        notes = [_placed(line, node) for line in self._notes[node]]
        if isinstance(node, ast.For | ast.FunctionDef):
            after_text = isinstance(node, ast.FunctionDef) and bool(ast.get_docstring(node))
            node.body[after_text:after_text], notes = notes, []
        match node:
            case ast.Expr(ast.Constant()) | ast.ImportFrom("__future__") | ast.FunctionDef():
                return node
        in_loop = any(isinstance(n, ast.For | ast.While) for n in around(node, self._tree))
        return [*[_placed(f"{REACHED}()", node)] * (not in_loop), node, *notes]


def _placed(line: str, before: Any) -> Any:
    """A new statement that takes up no room, so that errors keep their line and column."""
    statement = ast.parse(line).body[0]
    for node in ast.walk(statement):
        vars(node).update(lineno=before.lineno, end_lineno=before.lineno)
        vars(node).update(col_offset=before.col_offset, end_col_offset=before.col_offset)
    return statement
