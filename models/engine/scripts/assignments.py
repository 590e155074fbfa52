"""The places in a script at which a number can be edited from outside, found from its text."""

import ast
import builtins
import re
from collections import defaultdict
from collections.abc import Iterator
from functools import cache
from typing import Any, Literal, NamedTuple

import brian2
import numpy as np

from .syntax import (
    COMPREHENSIONS,
    FUNCTIONS,
    around,
    is_arithmetic,
    is_constant,
    is_stored,
    last_name,
    names_in,
    pairs,
    parents,
    scope_of,
    stored_names,
)

#: Parts of a network whose arguments are values of the model. Their strings wait for a run.
PARTS = {"NeuronGroup", "SpatialNeuron", "Synapses", "PoissonGroup", "PoissonInput", "Equations"}
_WITH_VALUES = {*PARTS, "Clock", "connect", "dict", "run", "update"}
_REPORTING = {"report_period", "profile", "level"}


class Assignment(NamedTuple):
    """An `expression` that gives a value to `name`, which belongs to `owner`.

    `form` says how: as the `first` value of a name of the top level, to any other `name`, to a
    `member` such as a group's variable, as an `entry` of a dictionary, as an `argument` of `callee`
    or as a function's `default`. An argument without a keyword has its `place` for a name.
    `target` is the text by which a later line could give it another value.
    """

    form: Literal["first", "name", "member", "entry", "argument", "default"]
    expression: ast.expr
    name: str
    owner: str = ""
    target: str = ""
    is_constant: bool = True
    callee: str = ""
    place: int | None = None

    @property
    def is_step(self) -> bool:
        return (self.form, self.owner, self.name) == ("member", "defaultclock", "dt")


def assignments_in(tree: ast.Module) -> list[Assignment]:
    first, own = dict(_first_in(tree.body, set(), is_certain=True)), stored_names(tree)
    # Only the top level starts a parameter with what it then adds to.
    sums = {ast.unparse(n.target) for n in ast.walk(tree) if isinstance(n, ast.AugAssign)}
    found, wrapped = [], set()
    for node in ast.walk(tree):
        for target, value in pairs(node):
            name, owner = _naming(target, tree)
            is_entry = getattr(getattr(target, "slice", None), "value", None) == name
            form = "name" if isinstance(target, ast.Name) else "entry" if is_entry else "member"
            each = Assignment(form, value, name, owner, ast.unparse(target))  # type: ignore[arg-type]
            if target in first:
                found.append(each._replace(form="first", is_constant=first[target]))
            elif each.is_step:
                found.append(each._replace(is_constant=is_constant(value, own)))
            elif is_constant(value, own) and not (form == "name" and name in sums):
                if not (value in wrapped or name == "active" or "prefs" in each.target):
                    found.append(each)
                wrapped |= set() if form == "name" else {value}
        found += (each for each in _within(node, tree) if is_constant(each.expression, own))
    named = (each for each in found if each.place is not None or each.name.isidentifier())
    public = (each for each in named if not each.name.startswith("_"))
    return sorted(public, key=lambda each: (each.expression.lineno, each.expression.col_offset))


def _naming(target: ast.AST, tree: ast.Module) -> tuple[str, str]:
    """The name of what is assigned to, and that of its owner."""
    match target:
        case ast.Subscript(owner, ast.Constant(str(name))) if name.isidentifier():
            return name, _naming(owner, tree)[0]
        case ast.Attribute(owner, name) | ast.Subscript(ast.Attribute(owner, name)):
            return name, _naming(owner, tree)[0]
    return last_name(target), getattr(scope_of(target, tree), "name", "")


def _within(node: ast.AST, tree: ast.Module) -> Iterator[Assignment]:
    """The named values in a dictionary, a call or the head of a function."""
    held = parents(tree).get(node, tree)
    statement = parents(tree)[held] if isinstance(held, ast.Tuple) else held
    holder = next((target for target, value in pairs(statement) if value is node), None)
    owner, whole = (_naming(holder, tree)[0], ast.unparse(holder)) if holder else ("", "")
    match node:
        case ast.Dict(keys, values):
            if isinstance(held, ast.Dict) and node in held.values:
                owner = str(getattr(held.keys[held.values.index(node)], "value", ""))
            for key, value in zip(keys, values, strict=True):
                if isinstance(key, ast.Constant) and isinstance(name := key.value, str):
                    yield Assignment("entry", value, name, owner, f"{whole}[{name!r}]")
        case ast.Call(ast.Attribute(_, "add_argument"), flags, keywords):
            options = {each.arg: each.value for each in keywords}
            words = [str(getattr(each, "value", "")) for each in flags]
            name = getattr(options.get("dest"), "value", max(words, key=len, default=""))
            if "default" in options:
                name = str(name).lstrip("-").replace("-", "_")
                yield Assignment("argument", options["default"], name, "option", " ".join(words))
        case ast.Call(function, arguments, keywords) if _takes_values(last_name(function), tree):
            callee = last_name(function)
            if callee in ("connect", "update"):
                owner = _naming(getattr(function, "value", function), tree)[0]
            owner = owner if owner and callee in _WITH_VALUES else callee
            for place, value in enumerate(arguments):
                if isinstance(value, ast.Starred):
                    break
                yield Assignment("argument", value, "", owner, callee=callee, place=place)
            for each in (n for n in keywords if callee != "run" or n.arg not in _REPORTING):
                target = f"{whole}[{each.arg!r}]" * (callee == "dict")
                yield Assignment(
                    "argument", each.value, each.arg or "", owner, target, True, callee
                )
        case ast.FunctionDef(name, head):
            listed = zip([*head.posonlyargs, *head.args][::-1], head.defaults[::-1], strict=False)
            for argument, default in (
                *listed,
                *zip(head.kwonlyargs, head.kw_defaults, strict=True),
            ):
                if default:
                    yield Assignment("default", default, argument.arg, name)


def _takes_values(callee: str, tree: ast.Module) -> bool:
    """Whether a call's numbers may be the model's, unlike those of a plot or of NumPy."""
    is_own = any(
        getattr(each, "name", None) == callee for each in tree.body if callee in _library()
    )
    return is_own or callee in _WITH_VALUES or callee not in _library()


@cache
def _library() -> set[str]:
    from matplotlib import axes, figure, pyplot

    holders = (builtins, brian2, np, np.random, np.random.Generator, np.ndarray, list, dict, str)
    return {name for each in (*holders, pyplot, axes.Axes, figure.Figure) for name in dir(each)}


def _first_in(
    body: list[ast.stmt], bound: set[str], is_certain: bool
) -> Iterator[tuple[ast.expr, bool]]:
    """Where a name of the top level first gets a value by arithmetic, and whether it is constant.

    A name has several such places if it gets its first value in the branches of an `if`.
    """
    for statement in body:
        match statement:
            case ast.If(test, chosen, other):
                is_main = "__name__" in names_in(test)
                for branch in (chosen, other):
                    yield from _first_in(branch, set(bound), is_certain and is_main)
            case ast.With() | ast.Try():
                yield from _first_in(statement.body, set(bound), is_certain)
        for target, value in pairs(statement):
            if isinstance(target, ast.Name) and target.id not in bound and is_arithmetic(value):
                yield target, is_certain and is_constant(value, bound)
        bound.update(_bound_by(statement))


def _bound_by(node: ast.AST) -> Iterator[str]:
    if isinstance(node, ast.Name) and is_stored(node):
        yield node.id
    elif not isinstance(node, (*FUNCTIONS, *COMPREHENSIONS, ast.ClassDef)):
        for child in ast.iter_child_nodes(node):
            yield from _bound_by(child)


def overwritten(tree: ast.Module, found: list[Assignment]) -> Iterator[tuple[ast.AST, int]]:
    """Each statement that replaces an earlier value that nothing has read, with its number.

    A run in between may still have used it, which only shows when the script is executed.
    """
    stores, reads = defaultdict[Any, list[Any]](list), defaultdict(list)
    for node in ast.walk(tree):
        for target in _targets(node):
            stores[target, scope_of(node, tree)].append(node)
        for word in _words_read(node, tree):
            reads[word].append((node.lineno, scope_of(node, tree)))  # type: ignore[attr-defined]
    for number, each in enumerate(found):
        scope, start = scope_of(each.expression, tree), each.expression.end_lineno or 0
        # Whoever reads a dictionary may read any entry.
        read = reads[each.name] + (reads[each.owner] if each.form in ("entry", "argument") else [])
        is_local = each.form == "name" and isinstance(scope, FUNCTIONS)
        for later in stores[each.target, scope]:
            end = later.iter.end_lineno if isinstance(later, ast.For) else later.end_lineno
            if later.lineno > start and not any(
                start <= line <= end
                if where is scope
                else not is_local or scope in around(where, tree)
                for line, where in read
            ):
                yield later, number


def _targets(node: ast.AST) -> list[str]:
    match node:
        case ast.For(target):
            return names_in(target)
        case ast.Expr(ast.Call(ast.Attribute(owner, "update"), arguments, keywords)):
            keys = [getattr(k, "value", 0) for each in arguments for k in getattr(each, "keys", ())]
            return [f"{ast.unparse(owner)}[{key!r}]" for key in keys + [k.arg for k in keywords]]
    return [ast.unparse(target) for target, _ in pairs(node)]


def _words_read(node: ast.AST, tree: ast.Module) -> list[str]:
    """The names that a node reads there and then, other than to print or to fill them."""
    held = parents(tree).get(node, tree)
    is_text = isinstance(node, ast.Constant) and isinstance(node.value, str)
    if not (is_text or last_name(node)) or is_stored(node) or is_stored(held):
        return []
    callees = [last_name(each.func) for each in around(node, tree) if isinstance(each, ast.Call)]
    if callees[:1] == ["print"] or last_name(held) == "update":
        return []
    if not is_text:
        return [last_name(node)]
    is_kept = isinstance(held, ast.Expr) or node in getattr(held, "keys", ())
    is_equation = ":" in node.value or PARTS.intersection(callees[:1])  # type: ignore[attr-defined]
    return [] if is_kept or is_equation else re.findall(r"\w+", node.value)  # type: ignore[attr-defined]
