"""A Python function's source, with all that it needs, for a script that cannot import it."""

import ast
import inspect
import linecache
import symtable
import sys
import textwrap
from collections.abc import Callable, Iterator
from types import GenericAlias
from typing import Any

import brian2
import sympy

from .environment import Unsupported

_AT_HAND = {*sys.stdlib_module_names, "brian2", "numpy", "sympy", "matplotlib"}


def definition_of(function: Any, name: str, literal: Callable[[Any, str], str]) -> str:
    """The statements that define it as `name`, in a scope that keeps its helpers to itself."""
    known: dict[str, Any] = {}
    imports: set[str] = set()
    constants: list[str] = []
    functions: list[str] = []

    def expression(value: Any, label: str) -> str:
        if isinstance(value, sympy.Symbol | sympy.FunctionClass):
            imports.add("import sympy")
            return f"sympy.{sympy.srepr(value)}"
        if type(value) is tuple:
            return f"({''.join(f'{expression(each, label)}, ' for each in value).rstrip()})"
        return value.__name__ if type(value) is GenericAlias else literal(value, label)

    def bring(name: str, value: Any) -> None:
        if name in known and known[name] is not value:
            raise Unsupported(f"the function {function.__name__} needs two things named {name}.")
        if name in known:
            return
        known[name] = value
        # Caches and Brian2's checks of units change no result.
        inner = inspect.unwrap(value, stop=_is_users) if callable(value) else value
        inner = getattr(inner, "_orig_func", inner)
        if line := _import(name, value):
            imports.add(line)
        elif inspect.isfunction(inner):
            text = _source(inner, name)
            scope = {**inner.__globals__, **inspect.getclosurevars(inner).nonlocals}
            for each in sorted({*_outer_names(symtable.symtable(text, "", "exec"))} & scope.keys()):
                bring(each, scope[each])
            functions.append(text)
        else:
            constants.append(f"{name} = {expression(value, name)}")

    bring(name, function)
    parts = ["\n".join(sorted(imports)), "\n".join(constants), *functions, f"return {name}"]
    body = textwrap.indent("\n\n".join(filter(None, parts)), "    ")
    return f"def make_{name}():\n{body}\n\n\n{name} = make_{name}()"


def _is_users(function: Any) -> bool:
    home = getattr(function, "__globals__", {"__name__": "functools"}).get("__name__", "")
    return home.partition(".")[0] not in _AT_HAND and not home.endswith("codegen.transcript")


def _import(name: str, value: Any) -> str | None:
    """The statement that imports `value`, if it comes with Python or with Brian2."""
    own = getattr(value, "__name__", "")
    alias = f" as {name}" * (name != own)
    if inspect.ismodule(value):
        if own.partition(".")[0] not in _AT_HAND:
            raise Unsupported(f"one of its functions needs the module {own}.")
        return f"import {own}{alias}"
    if getattr(brian2, name, _import) is value:
        return f"from brian2 import {name}"
    home = str(getattr(value, "__module__", ""))
    if home.partition(".")[0] in _AT_HAND and getattr(sys.modules.get(home), own, None) is value:
        return f"from {home} import {own}{alias}"
    return None


def _source(function: Any, name: str) -> str:
    """The statement that defines it as `name`, without its decorators."""
    code = function.__code__
    text = "".join(linecache.getlines(code.co_filename))
    found = [
        each
        for each in ast.walk(ast.parse(text))
        if isinstance(each, ast.FunctionDef | ast.Lambda)
        if getattr(each, "name", "<lambda>") == code.co_name
        if [*getattr(each, "decorator_list", ()), each][0].lineno == code.co_firstlineno
    ]
    if len(found) != 1:
        raise Unsupported(f"the function {name} has no source. Define it with def, in a file.")
    if isinstance(found[0], ast.Lambda):
        return f"{name} = {ast.unparse(found[0])}"
    source = textwrap.dedent(ast.get_source_segment(text, found[0], padded=True) or "")
    return source.replace(f"def {code.co_name}", f"def {name}", 1)


def _outer_names(table: symtable.SymbolTable) -> Iterator[str]:
    yield from (s.get_name() for s in table.get_symbols() if s.is_global() and s.is_referenced())
    for inner in table.get_children():
        yield from _outer_names(inner)
