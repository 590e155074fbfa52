"""Do Brian2's symbolic work, translation and rendering once for each structure.

Brian2's own caches are keyed on values, sizes and the identity of functions. In a sweep they
miss, and they pin every point's input arrays in memory. Here each step is keyed on a description
of its arguments that leaves the values out. What cannot be described is done afresh.
Whole projects cannot be cached, since string assignments make code before a structure is known.

Each public function but `once` and `reusing` stands for one of Brian2's, which it gets as its first
argument. `replacements.py` has the table.
"""

import sys
from collections.abc import Callable, Hashable, Mapping
from contextlib import AbstractContextManager
from functools import partial
from operator import attrgetter
from pathlib import Path
from types import FunctionType, MethodType
from typing import Any

import brian2
import numpy as np
from brian2 import (
    DEFAULT_FUNCTIONS,
    Function,
    Nameable,
    Quantity,
    StateUpdateMethod,
    get_device,
    prefs,
)
from brian2.core.variables import Variable

from .device import ValueFreeDevice
from .integration import compact_step
from .substitution import replaced

# All that Brian2's symbolic steps ask of a variable or a function.
_VARIABLE_TRAITS = attrgetter("__class__", "dim", "dtype", "scalar", "constant", "read_only")
_FUNCTION_TRAITS = "stateless", "auto_vectorise", "sympy_func", "_return_type", "dt", "draws_blocks"
# The templates of which `_described` knows what they read.
_KNOWN_TEMPLATES = (
    str(Path(brian2.__path__[0], "devices", "cpp_standalone", "templates")),
    str(Path(__file__).with_name("templates")),
)
_BUILT_IN = set(DEFAULT_FUNCTIONS.values())
# The kinds of method that read no value but dt.
_SYMBOLIC_METHODS = set(map(type, (brian2.exact, brian2.euler, brian2.exponential_euler)))
_MOST_REMEMBERED = 5000
_is_reusing = False
_remembered: dict[Hashable, Any] = {}


def reusing() -> AbstractContextManager[None]:
    """Let `once` remember."""
    return replaced((sys.modules[__name__], "_is_reusing", True))


def once(key: Hashable, work: Callable[[], Any]) -> Any:
    """What `work` gave when it was first asked for under `key`, with the same preferences."""
    if not _is_reusing:
        return work()
    key = key, getattr(prefs.prefs, "changes", ())
    if (found := _remembered.get(key, _remembered)) is _remembered:
        if len(_remembered) > _MOST_REMEMBERED:
            _remembered.clear()
        found = _remembered[key] = work()
    return found


def update_code(integrate: Any, equations: Any, variables: Any, method: Any, **options: Any) -> Any:
    """The statements of one step of integration, which are compact if they will become C++."""
    is_compact = isinstance(get_device(), ValueFreeDevice) and not options.get("method_options")
    choices = method if isinstance(method, list | tuple) else [method]
    registry = StateUpdateMethod.stateupdaters
    updaters = [registry.get(each.lower()) if isinstance(each, str) else each for each in choices]

    def work() -> Any:
        is_single = choices is not method
        code = is_compact and is_single and compact_step(updaters[0], equations, variables)
        return code or integrate(equations, variables, method, **options)

    # A user's own method may read values, and GSL's changes the device.
    if any(type(each) not in _SYMBOLIC_METHODS for each in updaters):
        return work()
    # Whether a timed array is constant over a step depends on the value of dt.
    dt = float(variables["dt"].get_value()[0])
    written = [(each.varname, each.type, str(each.expr), *each.flags) for each in equations.ordered]
    key = ("update", *written, _structure(variables), dt, *updaters, is_compact, repr(options))
    return once(key, work)


def statements(make: Any, code: str, variables: Any, dtype: Any, **options: Any) -> Any:
    key = ("statements", code, _structure(variables), dtype, repr(options))
    return once(key, partial(make, code, variables, dtype, **options))


def identifiers(analyse: Any, code: Any, variables: Any, recursive: bool = False) -> Any:
    key = ("identifiers", code, _structure(variables), recursive)
    return tuple(map(set, once(key, partial(analyse, code, variables, recursive))))


def checked_units(check: Any, code: str, variables: Any) -> None:
    work = partial(check, code, variables)
    own = [f for f in variables.values() if isinstance(f, Function) and f not in _BUILT_IN]
    # The unit of a power depends on the value of its exponent, and a function's may be computed.
    if own or "**" in code:
        work()
    else:
        once(("units", code, _structure(variables)), work)


def translated(translate: Any, generator: Any, code: Mapping[Any, str], dtype: Any) -> Any:
    variables = generator.variables
    key = (
        "translation",
        *code.items(),
        dtype,
        _described(variables),
        *[generator.variable_indices[name] for name in variables],
        *generator.func_name_replacements.items(),
        frozenset(generator.override_conditional_write),
        generator.allows_scalar_write,
    )
    # The keywords hold the functions' own C++, which may differ from run to run. Making them also
    # adds each function's dependencies to the variables, so it must happen exactly once.
    keywords = []

    def work() -> list[Any]:
        *blocks, made = translate(generator, code, dtype)
        keywords.append(made)
        return blocks

    scalar, vector = ({name: [*lines] for name, lines in each.items()} for each in once(key, work))
    return scalar, vector, keywords[0] if keywords else generator.determine_keywords()


def rendered(render: Any, template: Any, *code: Any, **context: Any) -> Any:
    work = partial(render, template, *code, **context)
    if not template.template.filename.startswith(_KNOWN_TEMPLATES):
        return work()
    try:
        key = (template, _described(code), _described(context))
    except _Undescribed:
        return work()
    return once(key, work)


def _structure(variables: Mapping[str, Any]) -> frozenset[Any]:
    return frozenset([(name, _traits(each)) for name, each in variables.items()])


def _traits(variable: Any) -> tuple[Any, ...]:
    if isinstance(variable, Variable):
        return _VARIABLE_TRAITS(variable), variable.__dict__.get("expr")
    traits = [getattr(variable, trait, None) for trait in _FUNCTION_TRAITS]
    return (type(variable), *traits, *getattr(variable, "_arg_types", ()))


class _Undescribed(Exception):
    pass


def _described(thing: Any) -> Hashable:
    """All that Brian2's translation and templates read of `thing`."""
    kind = type(thing)
    if thing is None or isinstance(thing, str):
        return thing
    if isinstance(thing, Variable):
        own = vars(thing)
        size, guard = own.get("size"), own.get("conditional_write")
        return (
            *_traits(thing),
            thing.name,
            get_device().arrays.get(thing),
            own.get("unique"),
            getattr(guard, "name", None),
            size if isinstance(size, str) else None,
        )
    if isinstance(thing, list | tuple):
        return tuple([each if type(each) is str else _described(each) for each in thing])
    if isinstance(thing, dict):
        return _described(list(thing)), _described(list(thing.values()))
    if isinstance(thing, set):
        return frozenset(map(_described, thing))
    if isinstance(thing, int | float | np.number):
        return kind.__name__, thing
    if isinstance(thing, Function):
        return _traits(thing)
    if isinstance(thing, FunctionType | MethodType):
        return thing.__qualname__
    if isinstance(thing, Nameable):
        own = vars(thing)
        pathways = [(each.name, *_ends(each.source)) for each in own.get("_pathways", ())]
        parts = [own.get(name) for name in ("_registered_variables", "before_after_blocks")]
        return thing.__class__, thing.name, _described([*parts, pathways])
    raise _Undescribed(kind)


def _ends(source: Any) -> list[str]:
    return [end for end in (source.start, source.stop) if isinstance(end, str)]


def last_call() -> list[tuple[str, int, str, str]]:
    frame = sys._getframe(1)
    while frame.f_back and frame.f_code.co_filename.startswith(brian2.__path__[0]):
        frame = frame.f_back
    return [(frame.f_code.co_filename, frame.f_lineno, frame.f_code.co_name, "")]


def nothing(*args: Any, **options: Any) -> str:
    return ""


def view(make_view: Any, category: str, of: Any) -> Any:
    return once(("view", category, id(of)), lambda: make_view(category, of))


def text_of(in_best_unit: Any, value: Quantity, *args: Any, **options: Any) -> Any:
    if value.ndim:
        return in_best_unit(value, *args, **options)
    key = ("text", value.tobytes(), value.dtype, value.dim, args, *options.items())
    return once(key, lambda: in_best_unit(value, *args, **options))
