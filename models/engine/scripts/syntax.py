"""Questions about the text of a script."""

import ast
from collections.abc import Iterator
from functools import lru_cache

import brian2
from brian2.units import allunits

FUNCTIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.Lambda)
COMPREHENSIONS = (ast.ListComp, ast.SetComp, ast.DictComp, ast.GeneratorExp)

_KNOWN = vars(allunits) | vars(brian2)
_CONSTANTS = {"pi", "e", *(name for name in _KNOWN if isinstance(_KNOWN[name], brian2.Unit))}
# Functions whose result follows from their arguments alone.
_PURE = {"abs", "array", "asarray", "ceil", "cos", "exp", "float", "floor", "int", "log", "log2"}
_PURE |= {"log10", "max", "min", "pow", "round", "sin", "sqrt", "tan", "tanh"}


def last_name(node: ast.AST) -> str:
    """ "run" for both `run` and `net.run`."""
    return node.id if isinstance(node, ast.Name) else getattr(node, "attr", "")


def names_in(node: ast.AST) -> list[str]:
    return [each.id for each in ast.walk(node) if isinstance(each, ast.Name)]


def is_stored(node: ast.AST) -> bool:
    return isinstance(getattr(node, "ctx", None), ast.Store)


@lru_cache(100)
def stored_names(tree: ast.AST) -> set[str]:
    """The names that get a value anywhere, also as arguments."""
    stored = {n.id for n in ast.walk(tree) if isinstance(n, ast.Name) and is_stored(n)}
    return stored | {each.arg for each in ast.walk(tree) if isinstance(each, ast.arg)}


@lru_cache(1000)
def parents(tree: ast.AST) -> dict[ast.AST, ast.AST]:
    return {child: node for node in ast.walk(tree) for child in ast.iter_child_nodes(node)}


def around(node: ast.AST, tree: ast.AST) -> Iterator[ast.AST]:
    """The nodes that hold `node`, from the innermost outwards."""
    while node in parents(tree):
        yield (node := parents(tree)[node])


def scope_of(node: ast.AST, tree: ast.AST) -> ast.AST:
    return next((n for n in around(node, tree) if isinstance(n, (*FUNCTIONS, ast.ClassDef))), tree)


def is_constant(expression: ast.expr, own_names: set[str]) -> bool:
    """Whether an expression holds only numbers and units, and none of the script's names."""
    match expression:
        case ast.Constant(value):
            return isinstance(value, int | float)
        case ast.Name(name):
            return name in _CONSTANTS and name not in own_names
        case ast.Attribute(_, name):
            return name in _CONSTANTS and own_names.isdisjoint(names_in(expression))
        case ast.Call(function, parts, []):
            is_known = last_name(function) in _PURE
        case _:
            parts = [n for n in ast.iter_child_nodes(expression) if isinstance(n, ast.expr)]
            is_known = isinstance(expression, ast.BinOp | ast.UnaryOp | ast.List | ast.Tuple)
    return is_known and bool(parts) and all(is_constant(each, own_names) for each in parts)


def is_arithmetic(expression: ast.expr) -> bool:
    calls = (each for each in ast.walk(expression) if isinstance(each, ast.Call))
    return all(last_name(each.func) in _PURE for each in calls)


def pairs(statement: ast.AST) -> Iterator[tuple[ast.expr, ast.expr]]:
    """Each target of an assignment with its value, also in `a = b = 1` and `a, b = 1, 2`."""
    if isinstance(statement, ast.Assign | ast.AnnAssign) and statement.value:
        is_plain = isinstance(statement, ast.Assign)
        for target in statement.targets if is_plain else [statement.target]:  # type: ignore[union-attr]
            match target, statement.value:
                case ast.Tuple(names), ast.Tuple(values) if len(names) == len(values):
                    yield from zip(names, values, strict=True)
                case _:
                    yield target, statement.value
