"""Make an expression mean in the program what it means as written, with any compiler."""

import ast
import copy
import re
from typing import Any

import numpy as np
import sympy
from brian2.parsing.rendering import CPPNodeRenderer
from brian2.utils.stringtools import get_identifiers

_MAY_BE_A_FRACTION = re.compile(r"\*\*(?!\s*\d)")


def with_real_powers(translate: Any, generator: Any, scalar: Any, vector: Any) -> Any:
    """Brian2 would keep K**-2 in an integer if K is one, and whatever is made of it too."""
    real: set[str] = set()

    def retyped(statement: Any) -> Any:
        name, value = statement.var, str(statement.expr)
        is_temporary = name not in generator.variables and not name.endswith("_idx")
        is_whole = is_temporary and np.issubdtype(statement.dtype, np.integer)
        if is_whole and (_MAY_BE_A_FRACTION.search(value) or real & get_identifiers(value)):
            real.add(name)
            statement = copy.copy(statement)
            statement.dtype = np.float64
        return statement

    blocks = ({name: [*map(retyped, each[name])] for name in each} for each in (scalar, vector))
    return translate(generator, *blocks)


def typed_operation(annotate: Any, renderer: Any, node: Any) -> Any:
    """Brian2 would work out 2**-3 as an integer."""
    node = annotate(renderer, node)
    if isinstance(node.op, ast.Pow) and ast.unparse(node.right).startswith("-"):
        node.dtype = "float"
    return node


def collected(collect: Any, node: Any) -> Any:
    """Brian2 would turn i/n into (1/n)*i, and the floor of 49*(1/49) is 0."""
    is_quotient = isinstance(getattr(node, "op", None), ast.Div)
    if is_quotient and {getattr(each, "dtype", "") for each in (node.left, node.right)} == {
        "integer"
    }:
        return node
    return collect(node)


def printed_call(print_call: Any, printer: Any, call: Any) -> str:
    """SymPy spreads (i + 1)//49 into floor(i/49 + 1/49), which can fall short in the same way."""
    if type(call).__name__ in ("floor", "ceiling", "int_") and call.args[0].is_Add:
        above, below = call.args[0].as_numer_denom()
        if below.is_Integer and below != 1:
            whole = sympy.Symbol(f"({printer.doprint(above)})/{below}")
            call = call.func(whole, evaluate=False)
    return str(print_call(printer, call))


class ExactRenderer(CPPNodeRenderer):
    """Divides and clips integers as doubles, and fixes the order of random draws.

    Operands draw from the left and a function's arguments from the right, as with GCC.
    """

    def render_BinOp(self, node: Any) -> str:
        code = str(super().render_BinOp(node))
        return code.replace("1.0f*", "1.0*", 1) if isinstance(node.op, ast.Div) else code

    def render_Call(self, node: Any) -> str:
        if node.func.id in ("clip", "_clip"):
            node.args[0] = ast.BinOp(ast.Constant(1.0), ast.Mult(), node.args[0])
        return str(super().render_Call(node))

    def render_node(self, node: Any) -> str:
        drawing = [each for each in ast.iter_child_nodes(node) if self._draws(each)]
        if len(drawing) < 2 or isinstance(node, ast.BoolOp):
            return str(super().render_node(node))
        operator = getattr(node, "op", None)
        if isinstance(node, ast.Call) or isinstance(operator, ast.Pow | ast.Mod | ast.FloorDiv):
            drawing.reverse()
        names = {each: ast.Name(f"_draw_{n}") for n, each in enumerate(drawing)}
        first = "".join(f"const auto {names[e].id} = {self.render_node(e)}; " for e in drawing)
        for field, value in ast.iter_fields(node):
            if isinstance(value, list):
                setattr(node, field, [names.get(each, each) for each in value])
            else:
                setattr(node, field, names.get(value, value))
        return f"[&] {{ {first}return {super().render_node(node)}; }}()"

    def _draws(self, node: ast.AST) -> bool:
        names = (each.id for each in ast.walk(node) if isinstance(each, ast.Name))
        return not self.auto_vectorise.isdisjoint(names)
