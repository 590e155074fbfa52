"""The text of a script and of the user's modules that it imports, and the code made from it."""

import ast
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, lru_cache
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import decode_source, spec_from_file_location
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any, NamedTuple

from ..codegen import replaced
from ..errors import ParameterError
from .assignments import Assignment, first_assignments, step_assignments

MAIN = "__main__"
#: What the code of a script calls after an assignment that can be edited, and before a statement.
ASSIGNED, REACHED = "__assigned__", "__reached__"


class Source(NamedTuple):
    """A module as it was read. A model keeps it, so that a worker needs no file."""

    name: str
    file: str
    text: str

    @classmethod
    def read(cls, name: str, file: Path) -> "Source":
        try:
            source = cls(name, str(file), decode_source(file.read_bytes()))
            parsed(source)
        except OSError as error:
            raise ParameterError(f"Cannot read {file}: {error.strerror}.") from error
        except (SyntaxError, ValueError) as error:
            raise ParameterError(f"{file} is not valid Python: {error}.") from error
        return source

    def place(self, line: int) -> str:
        """A line in words, for a message."""
        code = self.text.split("\n")[line - 1].strip()
        return f"line {line} of {Path(self.file).name}, `{code}`"


class Parsed(NamedTuple):
    """A module's `tree`, its editable `assignments`, and `code` that reports them by number."""

    tree: ast.Module
    assignments: list[Assignment]
    code: CodeType


@lru_cache(100)
def parsed(source: Source) -> Parsed:
    tree, changed = (ast.parse(source.text, source.file) for _ in range(2))

    def editable(module: ast.Module) -> list[Assignment]:
        return step_assignments(module) + (first_assignments(module) if source.name == MAIN else [])

    after: dict[ast.stmt, list[ast.stmt]] = {}
    for number, (statement, target, *_) in enumerate(editable(changed)):
        name = ast.unparse(target)
        line = f"{name} = {ASSIGNED}({source.name!r}, {number}, {name})"
        after.setdefault(statement, []).append(_placed(line, statement))
    _insert_reports(changed, after, in_loop=False)
    return Parsed(tree, editable(tree), compile(changed, source.file, "exec", dont_inherit=True))


def _insert_reports(node: ast.AST, after: dict[ast.stmt, list[ast.stmt]], in_loop: bool) -> None:
    in_loop |= isinstance(node, ast.For | ast.While)
    for child in ast.iter_child_nodes(node):
        _insert_reports(child, after, in_loop)
    for field, body in ast.iter_fields(node):
        if isinstance(body, list) and body and isinstance(body[0], ast.stmt):
            lines = []
            for each in body:
                if not in_loop and not _only_declares(each):
                    lines.append(_placed(f"{REACHED}()", each))
                lines += [each, *after.get(each, [])]
            setattr(node, field, lines)


def _only_declares(statement: ast.stmt) -> bool:
    match statement:
        case ast.Expr(ast.Constant()) | ast.ImportFrom("__future__") | ast.FunctionDef():
            return True
    return False


def _placed(line: str, before: ast.stmt) -> ast.stmt:
    """A new statement that takes up no room, so that errors keep their line and column."""
    statement = ast.parse(line).body[0]
    for node in ast.walk(statement):
        vars(node).update(lineno=before.lineno, end_lineno=before.lineno)
        vars(node).update(col_offset=before.col_offset, end_col_offset=before.col_offset)
    return statement


def with_neighbours(script: Source) -> dict[str, Source]:
    """The script and the files beside it that it imports, even if only after its first run."""
    found, unread = {MAIN: script}, [script]
    while unread:
        for node in ast.walk(parsed(unread.pop()).tree):
            names = [each.name for each in node.names] if isinstance(node, ast.Import) else []
            names += [node.module] if isinstance(node, ast.ImportFrom) and node.module else []
            for name in set(names) - found.keys():
                file = Path(script.file).parent / f"{name.replace('.', '/')}.py"
                if file.is_file() and _may_be_users(name):
                    found[name] = Source.read(name, file)
                    unread.append(found[name])
    return found


class Importer:
    """Imports the user's modules afresh from `sources`, to which it adds those that it reads.

    A module may make groups or set the time step, so each execution needs a copy of its own.
    """

    def __init__(self, sources: dict[str, Source], given: dict[str, Any]) -> None:
        self.sources, self._given = sources, given

    @contextmanager
    def installed(self) -> Iterator[None]:
        hidden = {name: sys.modules.pop(name) for name in _users_modules()}
        folder = str(Path(self.sources[MAIN].file).parent)
        try:
            with replaced(
                (sys, "path", [folder, *sys.path]), (sys, "meta_path", [self, *sys.meta_path])
            ):
                yield
        finally:
            for name in _users_modules():
                del sys.modules[name]
            sys.modules.update(hidden)

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if name not in self.sources:
            spec = PathFinder.find_spec(name, path) if _may_be_users(name) else None
            if not (spec and spec.origin and _is_users_file(spec.origin)):
                return None
            self.sources[name] = Source.read(name, Path(spec.origin))
        file = Path(self.sources[name].file)
        folders = [str(file.parent)] if file.stem == "__init__" else None
        return spec_from_file_location(name, file, loader=self, submodule_search_locations=folders)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module).update(self._given)
        exec(parsed(self.sources[module.__name__]).code, vars(module))


def _users_modules() -> list[str]:
    found = []
    for name, module in list(sys.modules.items()):
        # Not getattr, which would wake a module that loads lazily.
        spec = vars(module).get("__spec__") if type(module) is ModuleType else None
        if spec and spec.origin and _is_users_file(spec.origin) and _may_be_users(name):
            found.append(name)
    return found


def _may_be_users(name: str) -> bool:
    package = name.partition(".")[0]
    is_known = package in ("cortisync", "brian2", MAIN, "__mp_main__")
    return not (is_known or package in sys.stdlib_module_names or package.startswith("_sysconfig"))


@cache
def _is_users_file(file: str) -> bool:
    path = Path(file)
    return path.suffix == ".py" and {"site-packages", "dist-packages"}.isdisjoint(path.parts)
