"""Brian2's C++ standalone device, changed so that the code holds structure and no values.

Brian2 compiles constants, sizes, the seed and the duration into its program. Here each becomes a
global variable, `given_...`, that the program reads when it starts. One binary then
serves every value, and Python still derives each weight and delay afresh for every run.
"""

import copy
import re
from typing import Any, NamedTuple

import numpy as np
from brian2 import Function, Network, Quantity, StateMonitor, Synapses, __version__
from brian2.codegen.generators.cpp_generator import c_data_type
from brian2.core.functions import DEFAULT_CONSTANTS
from brian2.core.namespace import DEFAULT_UNITS
from brian2.core.variables import Constant
from brian2.devices.cpp_standalone.codeobject import CPPStandaloneCodeObject
from brian2.devices.cpp_standalone.device import CPPStandaloneDevice, CPPWriter
from brian2.devices.cpp_standalone.GSLcodeobject import GSLCPPStandaloneCodeObject
from brian2.units.fundamentalunits import fail_for_dimension_mismatch

from ..errors import NotCompilable
from ..limits import require_memory
from .assembly import STEP_CLOCK
from .loops import draws_of, passes_of
from .patches import require_match
from .refusals import require_compilable


class Given(NamedTuple):
    """A number that the program reads at start-up. Users may set those that are `public`."""

    value: float
    c_type: str
    public: bool = False
    quantity: Any = None


class _Code(str):
    """C++ that Brian2 prints where it expects a number."""

    __repr__ = str.__str__


class OwnCodeObject(CPPStandaloneCodeObject):
    """Uses a template of ours where `templates/` has one of the same name."""

    templater = CPPStandaloneCodeObject.templater.derive(
        __package__, env_globals={"draws_of": draws_of, "passes_of": passes_of}
    )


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
    """Records a network as Brian2's device does. `sources` then gives its C++.

    `given` holds the numbers by name, and `identifiers` what the code calls them.
    """

    restores_states = True

    def __init__(self) -> None:
        super().__init__()
        self.given: dict[str, Given] = {}
        self.identifiers: dict[str, _Code] = {}
        self._reserved = 0.0
        # On Windows Brian2 adds one that nothing calls, and that would count as the user's own.
        self.libraries: list[str] = []

    def reserve(self, size: float, owner: str, advice: str) -> None:
        """Count `size` more bytes towards the network, and refuse it once it cannot fit."""
        self._reserved += size
        if size > 1e6:
            require_memory(self._reserved, f"The network, up to and with {owner},", advice)

    def add_array(self, var: Any) -> None:
        size = 2.0 * np.prod(var.size) * np.dtype(var.dtype).itemsize  # In Python, and in C++.
        self.reserve(size, var.owner.name, "Use fewer cells.")
        super().add_array(var)

    def code_object_class(self, codeobj_class: Any = None, fallback_pref: Any = None) -> Any:
        if codeobj_class and not issubclass(codeobj_class, CPPStandaloneCodeObject):
            if codeobj_class is GSLCPPStandaloneCodeObject:
                raise NotCompilable(
                    f"The GSL methods do not work in the C++ of Brian2 {__version__}. Choose "
                    'another method, such as "rk4", or upgrade Brian2.'
                )
            raise NotCompilable(f"codeobj_class={codeobj_class.__name__} cannot run as C++.")
        return codeobj_class or OwnCodeObject

    def give(self, name: str, given: Given) -> _Code:
        """The C++ that stands for a number, which is stored under `name` or a variant of it."""
        while self.given.setdefault(name, given)[:2] != given[:2]:
            name += "_"
        if name not in self.identifiers:
            readable = re.sub(r"[^A-Za-z0-9]+", "_", name)
            self.identifiers[name] = _Code(f"given_{len(self.identifiers)}_{readable}")
        return self.identifiers[name]

    def span(self, variable: Any) -> str:
        """The C++ arguments that pass an array to a function of ours."""
        name = self.get_array_name(variable, access_data=False)
        if not variable.dynamic:
            return f"{name}, _num_{name}"
        return f"{name}.data(), {name}.size()" if variable.ndim == 1 else str(name)

    def _size(self, name: str, size: int) -> _Code:
        return self.give(f"size:{name}", Given(int(size), "int"))

    def _step_of_setup(self, value: Any, c_type: str = "int64_t") -> _Code:
        return self.give(f"setup:{len(self.given)}", Given(value, c_type))

    def _from_file(self, variable: Any, values: np.ndarray) -> str:
        name = self.static_array(self.get_array_name(variable), values)
        return f"{name}, _num_{name}"

    def _set_up(self, function: str, what: str, *arguments: str) -> None:
        """Have the program call a function of `assigning.h`, which names `what` in its errors."""
        self.insert_code("main", f'program::{function}("{what}", {", ".join(arguments)});')

    def seed(self, seed: Any = None, offset: int | None = None, keeps_own: bool = False) -> None:
        """With an `offset` it is a script's seed, and follows any that the program is given."""
        if seed is None:
            return
        if offset is None:
            np.random.seed(seed)
            code: str = self.give("seed", Given(int(seed), "int64_t", public=True))
        else:
            own = self.give(f"seed:{len(self.given)}", Given(seed if keeps_own else -1, "int64_t"))
            run, step = self.identifiers["seed"], self._step_of_setup(offset)
            code = f"uint32_t({own} >= 0 && !{run} ? {own} : {run} + {step})"
        self.insert_code("main", f"brian::_random_generators[0].seed({code});")

    def fill_with_array(self, var: Any, arr: Any) -> None:
        if not (values := np.asarray(arr).astype(var.dtype).ravel()).size:
            return
        self.array_cache[var] = None if var.dynamic else np.broadcast_to(values, var.size).copy()
        if var.scalar and not var.dynamic:
            value = self._step_of_setup(values.item(), c_data_type(var.dtype))
            self.insert_code("main", f"{self.get_array_name(var)}[0] = {value};")
        else:
            # Always from a file, so that one cell or one value for all needs no code of its own.
            self._set_up("fill", _label(var), self.span(var), self._from_file(var, values))

    def variableview_set_with_index_array(
        self, variableview: Any, item: Any, value: Any, check_units: bool
    ) -> None:
        """As on the runtime device. Brian2's C++ would check neither units nor indices."""
        var, index = variableview.variable, variableview.index_var
        if check_units:
            fail_for_dimension_mismatch(var.dim, value, f"Incorrect unit for setting {_label(var)}")
        if isinstance(item, slice) and item == slice(None) and index in ("_idx", "0"):
            return self.fill_with_array(var, value)
        indices = np.atleast_1d(variableview.indexing(item, index_var=index)).astype(np.int64)
        values = np.broadcast_to(np.asarray(value).astype(var.dtype), indices.shape)
        if var.dynamic:
            self.array_cache[var] = None
        elif self.array_cache.get(var) is not None:
            self.array_cache[var][indices] = values
        if indices.size:
            files = self._from_file(var, indices), self._from_file(var, values)
            self._set_up("assign", _label(var), self.span(var), *files)

    def code_object(self, owner: Any, *args: Any, **options: Any) -> Any:
        made = super().code_object(owner, *args, **options)
        if made.template_name == "group_variable_set":
            indices = self.span(made.variables["_group_idx"])
            self._set_up("count_from_start", owner.name, indices, self._length(owner))
        return made

    def _length(self, group: Any) -> str:
        if isinstance(group, Synapses):
            return f"{self.get_array_name(group.variables['N'])}[0]"
        return self._step_of_setup(len(group))

    def resize(self, var: Any, new_size: Any) -> None:
        super().resize(var, self._step_of_setup(int(new_size)))

    def network_run(
        self, net: Network, duration: Quantity, *args: Any, level: int = 0, **options: Any
    ) -> None:
        require_compilable(net, self.arrays)
        objects = net.sorted_objects
        for each in objects:
            if isinstance(each, StateMonitor) and isinstance(each.source, Synapses):
                what = f"{each.source.name}, which {each.name} records,"
                indices = self.span(each.variables["_indices"])
                self._set_up("count_from_start", what, indices, self._length(each.source))
        super().network_run(net, duration, *args, level=level + 1, **options)
        # Brian2 overlooks those that another object contains.
        self.synapses |= {each for each in objects if isinstance(each, Synapses)}

        lines = self._last_run()
        call = f"{net.name}.run({float(duration)!r},"
        found = [n for n, line in enumerate(lines) if line.startswith(call)]
        require_match(found, "the duration of the run")
        # Each run has a number of its own, even if two are equally long.
        code = self.give(f"duration:{len(self.given)}", Given(float(duration), "double"))
        run = lines.pop(found[0]).replace(call, f"{net.name}.run({code},")
        run = f"_run_start = {net.name}.t, _run_length = {code}; {run} _put_synapses_back();"
        lines[found[0] : found[0]] = "_note_arrays(true);", run, "_note_arrays(false);"
        if net._clocks:
            clock = min(net._clocks, key=_coarseness)
            lines.insert(found[0], f"{net.name}.add(&{clock.name}, _watch);")

    def _last_run(self) -> list[str]:
        return [step[1] for action, step in self.main_queue if action == "run_network"][-1]

    def mark_last_run(self) -> None:
        """Have the program put a stored state in place before its last run, and take one after."""
        lines = self._last_run()
        lines.insert(lines.index("_note_arrays(true);") + 1, "_begin_last_run();")
        lines.insert(lines.index("_note_arrays(false);") + 1, "_end_last_run();")

    def sources(self) -> dict[str, str]:
        """The C++ files by name. This spoils the network's objects for any further use."""
        self._give_constants()
        arrays = self._give_sizes()
        aranges = [
            (*array, self._step_of_setup(int(start))) for *array, start in self.arange_arrays
        ]
        writer = _MemoryWriter()
        # Without the timed arrays, whose sizes Brian2 would print for its own command line.
        self.generate_objects_source(writer, aranges, self.synapses, arrays, self.networks, {})
        self.generate_main_source(writer)
        self.generate_codeobj_source(writer)
        self.generate_network_source(writer, "unix")
        self.generate_run_source(writer)
        return writer.files

    def _give_constants(self) -> None:
        for _, code_object in sorted(self.code_objects.items()):
            code_object.variables = variables = dict(code_object.variables)
            for name, variable in sorted(variables.items()):
                if isinstance(variable, Function):
                    self._give_arrays_of(variable, code_object)
                elif isinstance(variable, Constant) and not _is_built_in(name, variable):
                    public = variable.owner is None and not name.startswith("_")
                    owner = code_object.owner.name if public else code_object.name
                    given = Given(variable.value, c_data_type(variable.dtype), public, variable)
                    variables[name] = copy.copy(variable)
                    variables[name].value = self.give(f"{owner}.{name}", given)

    def _give_arrays_of(self, function: Function, code_object: Any) -> None:
        arrays: dict[str, np.ndarray] = {}
        self._insert_func_namespace(function, code_object, arrays)
        for name, values in arrays.items():
            known = self.static_arrays.setdefault(name, values)
            if known is not values and not np.array_equal(known, values, equal_nan=True):
                raise NotCompilable(
                    f"Two timed arrays or functions keep different values under the name {name}. "
                    "Give each a name of its own."
                )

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


def _label(variable: Any) -> str:
    return f"{variable.owner.name}.{variable.name}"


def _coarseness(clock: Any) -> tuple[bool, float, str]:
    return clock.name != STEP_CLOCK, getattr(clock, "dt_", np.inf), clock.name


def _is_built_in(name: str, constant: Constant) -> bool:
    """Whether a constant is a unit or the like, which the compiler may as well know."""
    known = DEFAULT_CONSTANTS[name].value if name in DEFAULT_CONSTANTS else DEFAULT_UNITS.get(name)
    return known is not None and float(known) == constant.value
