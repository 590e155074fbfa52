"""Values as the Python that makes them again, to the last bit, in a script that has only Brian2."""

import json
import keyword
import re
from contextlib import suppress
from typing import Any

import brian2 as b2
import numpy as np
from brian2.core.variables import LinkedVariable, VariableView

from ..units import display_unit, si_unit
from .environment import Unsupported
from .python_functions import definition_of
from .transcript import Field

_WIDTH, _MOST_INLINE = 100, 8
_SYMBOLS = {"V": "volt", "A": "amp", "S": "siemens", "F": "farad", "s": "second", "m": "metre"}
_SYMBOLS |= {"C": "coulomb", "K": "kelvin", "kg": "kilogram", "mol": "mole", "cd": "candle"}
_USUAL = ("ms", "mV", "nS", "nA", "pA", "pF", "Hz")
_OWN_NAMES = (
    "arrays axes defaultclock device figure linked_var net np plt prefs seed set_device Path"
)


class PythonCode:
    """`names` has the variable of each parameter and object.

    Long arrays go into `arrays`, and the functions that the values need into `definitions`.
    """

    def __init__(self) -> None:
        classes = (name for name, each in vars(b2).items() if isinstance(each, type))
        self.taken = {*classes, *b2.DEFAULT_UNITS, *keyword.kwlist, *_OWN_NAMES.split()}
        self.names: dict[Any, str] = {
            id(each): f'DEFAULT_FUNCTIONS["{name}"]' for name, each in b2.DEFAULT_FUNCTIONS.items()
        }
        methods = {
            id(m): name for name, m in vars(b2).items() if isinstance(m, b2.StateUpdateMethod)
        }
        self.names |= methods
        self.taken.update(methods.values())
        self.arrays: dict[str, np.ndarray] = {}
        self.definitions: list[str] = []
        self.needs_cpp = False
        self.baked_in: set[str] = set()  # The names whose values were copied into a function.

    def new_name(self, name: str) -> str:
        while name in self.taken:
            name += "_"
        self.taken.add(name)
        return name

    def call(self, start: str, label: str, /, *values: Any, **options: Any) -> str:
        """`start` and the arguments, on one line if they fit."""
        texts = [self.of(each, label) for each in values]
        texts += [f"{name}={self.of(each, f'{label}_{name}')}" for name, each in options.items()]
        line = f"{start}({', '.join(texts)})"
        if len(line) <= _WIDTH and "\n" not in line:
            return line
        return "".join([f"{start}(\n", *(f"    {each},\n" for each in texts), ")"])

    def of(self, value: Any, label: str) -> str:
        """The expression for `value`. `label` names it, among the arrays and in a refusal."""
        match value:
            case Field():
                return self.names[value]
            case str():
                return _text(value)
            case np.generic():
                return self.of(value.item(), label)
            case None | int() | float() | range() | slice():
                return re.sub("inf|nan", r"np.\g<0>", repr(value))
            case b2.Quantity():
                return self._quantity(value, label)
            case np.ndarray() if value.dtype.kind in "biuf":
                return self._array(value, label)
            case VariableView():
                return self.of(value[:], label)
            case list() if value[_MOST_INLINE:] and all(type(v) in (int, float) for v in value):
                return self._array(np.array(value), label)
            case list():
                return f"[{', '.join(self.of(each, label) for each in value)}]"
            case tuple() if type(value) is tuple:
                return f"({''.join(f'{self.of(each, label)}, ' for each in value).rstrip()})"
            case dict():
                pairs = (f"{self.of(k, label)}: {self.of(v, label)}" for k, v in value.items())
                return f"{{{', '.join(pairs)}}}"
            case type() | np.dtype() if np.dtype(value).kind in "biuf":
                return "bool" if np.dtype(value).kind == "b" else f"np.{np.dtype(value)}"
            case b2.Equations():
                return _text("".join(["\n", *map(text_of_equation, value.values())]))
            case LinkedVariable():
                index = {} if value.index is None else {"index": value.index}
                return self.call("linked_var", label, value.group, value.name, **index)
            case b2.TimedArray():
                values = b2.Quantity(value.values, dim=value.dim)
                return self.call("TimedArray", label, values, dt=value.dt * b2.second)
            case b2.ExplicitStateUpdater() if id(value) not in self.names:
                options = {"stochastic": value.stochastic}
                return self.call("ExplicitStateUpdater", label, value._description, **options)
        if (key := getattr(value, "id", id(value))) not in self.names:
            if isinstance(value, b2.Function):
                self.names[key] = self._function(value, label)
            elif hasattr(value, "__code__") and not hasattr(value, "__self__"):
                self.names[key] = self.new_name(value.__name__.strip("<_>") or "function")
                self.definitions.append(definition_of(value, self.names[key], self._copied))
            else:
                raise Unsupported(f"{label} is a {type(value).__name__}, which has no plain form.")
        return self.names[key]

    def _copied(self, value: Any, name: str) -> str:
        self.baked_in.add(name)
        return self.of(value, name)

    def _array(self, values: np.ndarray, label: str) -> str:
        if values.size <= _MOST_INLINE:
            listed = self.of(values.tolist(), label)
            return f"np.array({listed})" if values.ndim else listed
        if values.dtype.kind == "i" and np.array_equal(values, np.arange(len(values))):
            return f"np.arange({len(values)})"
        while self.arrays.setdefault(label, values) is not values:
            label += "_"
        return f"arrays[{_text(label)}]"

    def _quantity(self, value: b2.Quantity, label: str) -> str:
        """In the unit that reads best, if that gives the very same number."""
        plain = np.asarray(value)
        if value.dim.is_dimensionless:
            return self._array(plain, label)
        texts = []
        if not plain.ndim and np.isfinite(plain):
            for unit in (_in_python(display_unit(value).name), *_USUAL):
                with suppress(NameError):  # Not every symbol is a name in Brian2.
                    size = eval(f"1 * {unit}", dict(b2.DEFAULT_UNITS))
                    number = f"{float(plain) / float(size):.15g}"
                    if size.dim is value.dim and float(number) * float(size) == plain:
                        texts.append(f"{number} * {unit}")
        return texts[0] if texts else f"{self._array(plain, label)} * {_si_unit(value.dim)}"

    def _function(self, function: b2.Function, label: str) -> str:
        """Its C++, which is what `simulate` runs. Its Python may be a mere placeholder."""
        name, cpp = self.new_name(f"{label}_function"), function.implementations["cpp"]
        if cpp.dynamic or cpp.compiler_kwds.keys() - {"headers"}:
            raise Unsupported(f"the function {label} needs further files or generated code.")
        kinds = ("arg_units", "arg_names", "arg_types", "return_unit", "return_type")
        traits = {each: getattr(function, f"_{each}") for each in kinds}
        traits |= {"stateless": function.stateless, "auto_vectorise": function.auto_vectorise}
        options = {"name": cpp.name, "namespace": cpp._namespace}
        options |= {"dependencies": cpp.dependencies, "compiler_kwds": cpp.compiler_kwds}
        given = {key: each for key, each in options.items() if each}
        adding = f"{name}.implementations.add_implementation"
        made = self.call(f"{name} = Function", label, None, **traits)
        self.definitions.append(f"{made}\n{self.call(adding, label, 'cpp', cpp._code, **given)}")
        self.needs_cpp = True
        return name


def _text(text: str) -> str:
    """Lines stay lines, unless they hold something that would end the string or change in it."""
    is_plain = text.replace("\n", "").isprintable() and not re.search(r'\\|"""|"$', text)
    if is_plain and "\n" in text:
        return f'"""{text}"""'
    return json.dumps(text, ensure_ascii=False) if is_plain else repr(str(text))


def _si_unit(dim: Any) -> str:
    """As both Python and an equation can read it."""
    return "1" if dim.is_dimensionless else _in_python(si_unit(b2.Quantity(1, dim=dim)).name)


def _in_python(unit: str) -> str:
    """For example, siemens*metre**-2 for S m^-2."""
    named = re.sub(r"\w+", lambda word: _SYMBOLS.get(word[0], word[0]), unit)
    return named.replace("^", "**").replace(" ", "*")


def text_of_equation(equation: Any) -> str:
    """Brian2's own text of an equation is not one that it can read."""
    left = f"d{equation.varname}/dt" if equation.type[0] == "d" else equation.varname
    right = f" = {equation.expr.code}" if equation.expr else ""
    unit = _si_unit(equation.dim) if equation.var_type == "float" else equation.var_type
    flags = f" ({', '.join(equation.flags)})" if equation.flags else ""
    return f"{left}{right} : {unit}{flags}\n"
