"""Rewrite the statements of a state update so that each subexpression is worked out once.

Brian2 then moves whatever is the same for all cells out of the loop.
"""

from collections.abc import Iterator
from graphlib import TopologicalSorter

import sympy
from brian2.core.functions import exprel
from brian2.parsing.sympytools import str_to_sympy, sympy_to_str
from sympy.codegen.cfunctions import expm1

Definitions = dict[sympy.Symbol, sympy.Expr]
_CONTINUOUS = {"exp", "expm1", "exprel", "log", "log10", "log1p", "Abs", "clip"}
_CONTINUOUS |= {"sin", "cos", "tan", "sinh", "cosh", "tanh", "asin", "acos", "atan"}


def compacted(code: str) -> str:
    """`code` defines temporary names, which start with "_", and then sets the state variables."""
    lines = code.splitlines()
    sides = [line.split(" = ", 1) for line in lines if line.startswith("_")]
    names = sympy.numbered_symbols("__part_", real=True)
    values = {str_to_sympy(name): str_to_sympy(value) for name, value in sides}
    values = _without_double_divisions(values, names)

    calls = {call for value in values.values() for call in _calls_to_keep_whole(value)}
    hidden = {call: sympy.Symbol(f"__call_{n}") for n, call in enumerate(sympy.ordered(calls))}
    shared, rest = sympy.cse([value.xreplace(hidden) for value in values.values()], names)
    shown = {name: call for call, name in hidden.items()}
    values = {x: f.xreplace(shown) for x, f in (*shared, *zip(values, rest, strict=True))}

    needs = {x: sorted(f.free_symbols & values.keys(), key=str) for x, f in values.items()}
    ordered = [f"{x} = {sympy_to_str(values[x])}" for x in TopologicalSorter(needs).static_order()]
    return "\n".join([*ordered, *(line for line in lines if not line.startswith("_"))])


def _calls_to_keep_whole(value: sympy.Expr) -> Iterator[sympy.Expr]:
    """Brian2 would write a branch for each condition that had a name of its own.

    And a function that jumps must not see other rounding: 49 * (1/49) is less than 1.
    """
    for call in value.atoms(sympy.Function):
        has_condition = not all(isinstance(argument, sympy.Expr) for argument in call.args)
        if has_condition or type(call).__name__ not in _CONTINUOUS:
            yield call


def _without_double_divisions(values: Definitions, names: Iterator[sympy.Symbol]) -> Definitions:
    """Write 1/exprel(x), the usual rate of a gate, as x/expm1(x)."""
    added: Definitions = {}
    inverses = {}
    powers = {power for value in values.values() for power in value.atoms(sympy.Pow)}
    for power in sympy.ordered(powers):
        if isinstance(power.base, exprel) and power.exp == -1:
            x, not_zero, inverse = next(names), next(names), next(names)
            # The small term changes only an x so near to zero that the ratio is 1 anyway.
            added |= {x: power.base.args[0], not_zero: x + 1e-100}
            added[inverse], inverses[power] = not_zero / expm1(not_zero), inverse
    return {name: value.xreplace(inverses) for name, value in (values | added).items()}
