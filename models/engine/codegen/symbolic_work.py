"""Keep Brian2's symbolic work from one run to the next, without keeping the runs' data.

Brian2's own caches are keyed on values, sizes and the identity of functions. In a sweep they
miss, so each point solves its equations anew, and they pin every point's input arrays in memory.
"""

from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from typing import Any

from brian2 import Function, StateUpdateMethod
from brian2.codegen import translation
from brian2.codegen.generators import base
from brian2.stateupdaters.exact import LinearStateUpdater

from .replacing import replaced

_integrate = StateUpdateMethod.apply_stateupdater.__wrapped__
_make_statements = translation.make_statements.__wrapped__
_solve_linear = LinearStateUpdater.__call__.__wrapped__

# All that Brian2's symbolic steps ask of a variable or a function.
_VARIABLE_TRAITS = ("dim", "dtype", "scalar", "constant", "read_only", "expr")
_FUNCTION_TRAITS = ("stateless", "auto_vectorise", "sympy_func", "_return_type", "dt")
_remembered: dict[Any, Any] = {}


@contextmanager
def reusing_symbolic_work() -> Iterator[None]:
    with ExitStack() as restore:
        restore.enter_context(replaced(StateUpdateMethod, "apply_stateupdater", _update_code))
        restore.enter_context(replaced(LinearStateUpdater, "__call__", _solve_linear))
        for module in (translation, base):
            restore.enter_context(replaced(module, "make_statements", _statements))
        yield


def _update_code(equations: Any, variables: Any, method: Any, **options: Any) -> Any:
    if not isinstance(method, str | tuple):  # A user's own method may read values.
        return _integrate(equations, variables, method, **options)
    # Whether a timed array is constant over a step depends on the value of dt.
    dt = float(variables["dt"].get_value()[0])
    key = ("update", str(equations), _structure(variables), dt, method, repr(options))
    return _once(key, lambda: _integrate(equations, variables, method, **options))


def _statements(code: str, variables: Any, dtype: Any, **options: Any) -> Any:
    key = ("statements", code, _structure(variables), dtype, repr(options))
    return _once(key, lambda: _make_statements(code, variables, dtype, **options))


def _once(key: Any, work: Callable[[], Any]) -> Any:
    if key not in _remembered:
        _remembered[key] = work()
    return _remembered[key]


def _structure(variables: Mapping[str, Any]) -> frozenset[Any]:
    return frozenset((name, type(each), _traits(each)) for name, each in variables.items())


def _traits(variable: Any) -> tuple[Any, ...]:
    if isinstance(variable, Function):
        traits = (getattr(variable, trait, None) for trait in _FUNCTION_TRAITS)
        return (*traits, *variable._arg_types)
    return tuple(getattr(variable, trait, None) for trait in _VARIABLE_TRAITS)
