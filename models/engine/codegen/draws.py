"""Fix the order of the random draws in an expression, which C++ leaves to the compiler."""

import ast
from typing import Any

from brian2.parsing.rendering import CPPNodeRenderer


class OrderedDraws(CPPNodeRenderer):
    """Draws operands from the left and a function's arguments from the right, as GCC does."""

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
