"""Brian2's integration methods, written so that a step takes less arithmetic.

Each gives what Brian2's method of the same name gives, to rounding.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np
import sympy
from brian2 import Equations, ExplicitStateUpdater, Function, exponential_euler, prefs, rk2, rk4
from brian2.parsing.sympytools import str_to_sympy, sympy_to_str

from .subexpressions import compacted

# Brian2 writes the state at each stage into every place that reads it. These give it a name.
_RK2 = ExplicitStateUpdater(
    """
    k = dt/2*f(x, t)
    middle = x + k
    x_new = x + dt*f(middle, t + dt/2)
    """
)
_RK4 = ExplicitStateUpdater(
    """
    k_1 = dt/2*f(x, t)
    at_2 = x + k_1
    k_2 = dt/2*f(at_2, t + dt/2)
    at_3 = x + k_2
    k_3 = dt*f(at_3, t + dt/2)
    at_4 = x + k_3
    k_4 = dt/2*f(at_4, t + dt)
    total = k_1 + 2*k_2 + k_3 + k_4
    x_new = x + total/3
    """
)


def compact_step(method: Any, equations: Equations, variables: Mapping[str, Any]) -> str | None:
    """The statements of one step of `method`, or None where Brian2 must write them itself."""
    functions = (variables.get(name) for name in equations.identifiers)
    has_state = any(isinstance(each, Function) and not each.stateless for each in functions)
    # In single precision each named part, such as t + dt/2, would lose digits that Brian2 keeps.
    is_single = np.dtype(prefs["core.default_float_dtype"]) != np.float64
    if has_state or is_single or equations.is_stochastic:
        return None
    if method is rk2 or method is rk4:
        return compacted((_RK2 if method is rk2 else _RK4)(equations, variables))
    if method is exponential_euler:
        try:
            return compacted(_exponential_euler(equations, variables))
        except _NotLinear:
            return None
    return None


def _exponential_euler(equations: Equations, variables: Mapping[str, Any]) -> str:
    """Brian2 multiplies all brackets out, which turns exp(v/k) into a power of exp(v)."""
    dt, lines = str_to_sympy("dt"), []
    slopes = dict(equations.get_substituted_expressions(variables))
    for name, slope in slopes.items():
        x, settled = str_to_sympy(name), str_to_sympy(f"__settled_{name}")
        rate, drive = _linear_parts(str_to_sympy(slope.code), x)
        if sympy.expand_mul(rate) == 0:
            new = x + dt * drive
        elif drive == 0:
            new = x * sympy.exp(rate * dt)
        else:
            lines.append(f"{settled} = {sympy_to_str(-drive / rate)}")
            new = settled + (x - settled) * sympy.exp(rate * dt)
        lines.append(f"_{name} = {sympy_to_str(new)}")
    return "\n".join([*lines, *(f"{name} = _{name}" for name in slopes)])


class _NotLinear(Exception):
    pass


def _linear_parts(f: sympy.Expr, x: sympy.Symbol) -> tuple[sympy.Expr, sympy.Expr]:
    """The a and b of f = a x + b, with the brackets of f left as they are."""
    if not f.has(x):
        return sympy.S.Zero, f
    if f == x:
        return sympy.S.One, sympy.S.Zero
    if f.is_Add:
        rates, drives = zip(*(_linear_parts(term, x) for term in f.args), strict=True)
        return sympy.Add(*rates), sympy.Add(*drives)
    factor, rest = f.as_independent(x, as_Add=False)
    if factor == 1:
        raise _NotLinear
    rate, drive = _linear_parts(rest, x)
    return factor * rate, factor * drive
