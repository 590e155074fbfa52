"""Brian2's C++ standalone device, changed so that the code holds structure and no values.

Brian2 compiles constants, sizes, the seed and the duration into its program. Here each becomes a
global variable, `given_...`, that the program reads when it starts. One binary then
serves every value, and Python still derives each weight and delay afresh for every run.
"""

import copy
import re
from typing import Any, NamedTuple

import numpy as np
from brian2 import Function, Network, Quantity
from brian2.codegen.generators.cpp_generator import c_data_type
from brian2.core.functions import DEFAULT_CONSTANTS
from brian2.core.namespace import DEFAULT_UNITS
from brian2.core.variables import Constant
from brian2.devices.cpp_standalone.codeobject import CPPStandaloneCodeObject
from brian2.devices.cpp_standalone.device import CPPStandaloneDevice, CPPWriter

from .patches import require_match


class Given(NamedTuple):
    """A number that the program reads at start-up. Users may set those that are `public`."""

    value: float
    c_type: str
    public: bool = False
    quantity: Any = None


class _Code(str):
    """C++ that Brian2 prints where it expects a number."""

    __repr__ = str.__str__


class _CodeObject(CPPStandaloneCodeObject):
    """Uses a template of ours where `templates/` has one of the same name."""

    templater = CPPStandaloneCodeObject.templater.derive(__package__)


class _MemoryWriter(CPPWriter):
    def __init__(self) -> None:
        super().__init__("")
        self.files: dict[str, str] = {}

    def write(self, filename: str, contents: Any) -> None:
        if filename.endswith(".*"):
            super().write(filename, contents)
        else:
            self.files[filename] = contents


class ValueFreeDevice(CPPStandaloneDevice):
    """Records a network as Brian2's device does. `sources` then gives its C++."""

    def __init__(self) -> None:
        super().__init__()
        self.given: dict[str, Given] = {}

    def code_object_class(self, codeobj_class: Any = None, fallback_pref: Any = None) -> Any:
        return codeobj_class or _CodeObject

    def give(self, name: str, given: Given) -> _Code:
        """The C++ that stands for a number, which is stored under `name` or a variant of it."""
        while self.given.setdefault(name, given)[:2] != given[:2]:
            name += "_"
        return _Code(f"given_{list(self.given).index(name)}_{re.sub(r'[^A-Za-z0-9]+', '_', name)}")

    def identifiers(self) -> dict[str, _Code]:
        return {name: self.give(name, given) for name, given in self.given.items()}

    def _size(self, name: str, size: int) -> _Code:
        return self.give(f"size:{name}", Given(int(size), "int"))

    def _step_of_setup(self, value: Any) -> _Code:
        c_type = "double" if isinstance(value, float) else "int64_t"
        return self.give(f"setup:{len(self.given)}", Given(value, c_type))

    def seed(self, seed: int | None = None) -> None:
        if seed is not None:
            np.random.seed(seed)
            code = self.give("seed", Given(int(seed), "int64_t", public=True))
            self.insert_code("main", f"brian::_random_generators[0].seed({code});")

    def fill_with_array(self, var: Any, arr: Any) -> None:
        if var.dynamic or var.scalar or not np.size(arr):
            super().fill_with_array(var, arr)
            self._give_assigned(var, arr)
            return
        # Always from a file, so that one cell or one value for all needs no code of its own.
        self.array_cache[var] = np.broadcast_to(np.asarray(arr), var.size).astype(var.dtype)
        name = self.get_array_name(var)
        file = self.static_array(name, self.array_cache[var])
        self.main_queue.append(("set_by_array", (name, file, False)))

    def variableview_set_with_index_array(
        self, variableview: Any, item: Any, value: Any, check_units: bool
    ) -> None:
        super().variableview_set_with_index_array(variableview, item, value, check_units)
        self._give_assigned(variableview.variable, value)

    def _give_assigned(self, variable: Any, value: Any) -> None:
        """Brian2 stores an assigned array in a file, but a single number in the code."""
        if np.size(value) == 1:
            action, arguments = self.main_queue[-1]
            place = {"set_by_constant": 1, "set_by_single_value": 2}.get(action)
            if place and not isinstance(arguments[place], _Code):
                code = self._step_of_setup(np.asarray(value).astype(variable.dtype).item())
                self.main_queue[-1] = (action, (*arguments[:place], code, *arguments[place + 1 :]))

    def resize(self, var: Any, new_size: Any) -> None:
        super().resize(var, self._step_of_setup(int(new_size)))

    def network_run(self, net: Network, duration: Quantity, *args: Any, **options: Any) -> None:
        super().network_run(net, duration, *args, **options)
        code = self.give("duration", Given(float(duration), "double"))
        lines = [step[1] for action, step in self.main_queue if action == "run_network"][-1]
        call = f".run({float(duration)!r},"
        require_match(any(call in line for line in lines), "the duration of the run")
        lines[:] = [line.replace(call, f".run({code},") for line in lines]

    def sources(self) -> dict[str, str]:
        """The C++ files by name. This spoils the network's objects for any further use."""
        self._give_constants()
        arrays = self._give_sizes()
        writer = _MemoryWriter()
        self.generate_objects_source(
            writer, self.arange_arrays, self.synapses, arrays, self.networks, self.timed_arrays
        )
        self.generate_main_source(writer)
        self.generate_codeobj_source(writer)
        self.generate_network_source(writer, "unix")
        self.generate_synapses_classes_source(writer)
        self.generate_run_source(writer)
        return {name: self._restricted(code) for name, code in writer.files.items()}

    def _restricted(self, code: str) -> str:
        """Brian2 leaves `__restrict` off an array that happens to have one element. Put it on."""
        vectors = {name for variable, name in self.arrays.items() if not variable.scalar}
        code, count = re.subn(
            r"\* +(?:__restrict +)?_ptr(\w+) =",
            lambda found: f"* __restrict  _ptr{found[1]} =" if found[1] in vectors else found[0],
            code,
        )
        require_match(count or "_ptr_array" not in code, "the pointers to arrays")
        return code

    def _give_constants(self) -> None:
        for _, code_object in sorted(self.code_objects.items()):
            code_object.variables = variables = dict(code_object.variables)
            for name, variable in sorted(variables.items()):
                if isinstance(variable, Function):
                    self._insert_func_namespace(variable, code_object, self.static_arrays)
                elif isinstance(variable, Constant) and not _is_built_in(name, variable):
                    public = variable.owner is None and not name.startswith("_")
                    owner = code_object.owner.name if public else code_object.name
                    given = Given(variable.value, c_data_type(variable.dtype), public, variable)
                    variables[name] = copy.copy(variable)
                    variables[name].value = self.give(f"{owner}.{name}", given)

    def _give_sizes(self) -> list[tuple[str, str, _Code, str]]:
        """Replace every size, and return the static arrays as Brian2's templates want them."""
        filled = {variable for variable, *_ in (*self.zero_arrays, *self.arange_arrays)}
        for variable, name in sorted(self.arrays.items(), key=lambda item: item[1]):
            if variable.dynamic and variable not in filled:
                # Brian2 prints it into a constant that nothing reads, and 2.11 does so erratically.
                variable.size = 0
            elif not variable.scalar:
                variable.size = self._size(name, variable.size)
        for synapses in sorted(self.synapses, key=lambda each: each.name):
            # Brian2 prints the ends of each pathway's source into its constructor.
            for pathway in synapses._pathways:
                ends = [getattr(pathway.source, end) for end in ("start", "stop")]
                pathway.source = _Span(*(self._step_of_setup(int(end)) for end in ends))
        return [
            (name, c_data_type(array.dtype), self._size(f"file{name}", array.size), name)
            for name, array in sorted(self.static_arrays.items())
        ]


class _Span(NamedTuple):
    start: _Code
    stop: _Code


def _is_built_in(name: str, constant: Constant) -> bool:
    """Whether a constant is a unit or the like, which the compiler may as well know."""
    known = DEFAULT_CONSTANTS[name].value if name in DEFAULT_CONSTANTS else DEFAULT_UNITS.get(name)
    return known is not None and float(known) == constant.value
