"""The modules that a script imports."""

import ast
import re
import sys
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from functools import cache
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec, spec_from_file_location
from pathlib import Path
from types import ModuleType
from typing import Any

from ..codegen import replaced
from .sources import MAIN, Source, parsed

# Packages that are known to run no network, and so need not be read.
_LIBRARIES = {"IPython", "brian2tools", "elephant", "h5py", "joblib", "matplotlib", "mpl_toolkits"}
_LIBRARIES |= {"neo", "networkx", "numba", "numpy", "pandas", "PIL", "plotly", "pylab", "scipy"}
_LIBRARIES |= {"quantities", "seaborn", "sklearn", "sympy", "torch", "tqdm", "xarray", "yaml"}
_MOST_FILES = 300


def _imports(tree: ast.Module) -> Iterator[str]:
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (each.name for each in node.names)
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            yield node.module


def with_neighbours(script: Source) -> dict[str, Source]:
    """The script and the files beside it that it imports, even if only after its first run."""
    found, unread = {MAIN: script}, [script]
    while unread:
        for name in sorted(set(_imports(parsed(unread.pop()).tree)) - found.keys()):
            file = Path(script.file).parent / f"{name.replace('.', '/')}.py"
            if file.is_file() and _may_be_users(name):
                found[name] = Source.read(name, file)
                unread.append(found[name])
    return found


def reachable_code(sources: Mapping[str, Source]) -> dict[str, ast.Module | None]:
    """`sources`, and the other modules through which they may run a network. None is unknown."""
    found: dict[str, ast.Module | None] = {name: parsed(s).tree for name, s in sources.items()}
    unread, seen = list(filter(None, found.values())), set(_LIBRARIES)
    while unread:
        packages = {name.partition(".")[0] for name in _imports(unread.pop())} - seen
        seen |= packages
        for package in filter(_may_be_users, packages):
            spec = PathFinder.find_spec(package) or _installed(package)
            places = spec and (spec.submodule_search_locations or [spec.origin or ""])
            trees = _trees_in(package, *places) if places else {package: None}
            new = {name: tree for name, tree in trees.items() if name not in found}
            found |= new
            unread += filter(None, new.values())
    return found


def _installed(package: str) -> ModuleSpec | None:
    with suppress(ImportError, ValueError):
        return find_spec(package)
    return None


def _trees_in(package: str, *places: str) -> dict[str, ast.Module | None]:
    files = {
        ".".join((package, *file.relative_to(place).parts)).removesuffix(".py"): file
        for place in map(Path, places)
        for file in (place, *place.rglob("*.py"))
        if file.suffix == ".py" and file.is_file()
    }
    texts = {name.removesuffix(".__init__"): file.read_bytes() for name, file in files.items()}
    if not any(re.search(rb"\brun\b", text) for text in texts.values()):
        return {}
    with suppress(SyntaxError, ValueError), warnings.catch_warnings(action="ignore"):
        if len(texts) < _MOST_FILES:
            return {name: ast.parse(text) for name, text in texts.items()}
    return {package: None}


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
