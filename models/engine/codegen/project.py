"""A model's network as a C++ project: sources that hold its structure, inputs that hold values."""

import re
import tempfile
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from brian2.devices.cpp_standalone.device import CPPStandaloneDevice, CPPWriter
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from ..definition import STEP_CLOCK, Blueprint, Model, model_name
from ..recordings import Layout, Plan
from .device import Given, ValueFreeDevice
from .isolation import isolated
from .patches import patched, require_match
from .private_parts import array_of, naming_the_culprit

_TEMPLATES = Path(__file__).with_name("templates")
_templates = Environment(
    loader=FileSystemLoader(_TEMPLATES),
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
)


@dataclass(frozen=True)
class Project:
    """All files of a program. Equal `sources` compile to the same binary."""

    sources: dict[str, str]
    inputs: dict[str, bytes]
    layout: Layout
    outputs: tuple[str, ...]
    settable: dict[str, Given]
    variables: tuple[str, ...]


def generate(model: Model, seed: int, reuse: bool = True) -> Project:
    """Have Brian2 generate the C++ for one run. Nothing is compiled or written to disk."""
    device = ValueFreeDevice()
    with naming_the_culprit(model_name(model)), isolated(device, seed, reuse):
        device.defaultclock.dt = model.dt
        device.seed(seed)
        blueprint = Blueprint(model, seed)
        network, plan = blueprint.network, Plan(blueprint)
        clocks = {each.clock for each in network.sorted_objects}
        clock = min(clocks, key=lambda each: (each.name != STEP_CLOCK, each.dt_, each.name))
        device.insert_code("before_start", "start_program(args);")
        device.insert_code("before_network_run", f"{network.name}.add(&{clock.name}, watch);")
        device.insert_code("before_end", "write_results();")
        network.run(model.duration, namespace={})

        watched = [
            {
                "name": each.name,
                "array": _array(device, each.variable),
                "low": device.give(f"low:{each.name}", Given(each.low, "double")),
                "high": device.give(f"high:{each.name}", Given(each.high, "double")),
            }
            for each in blueprint.watched
        ]
        outputs = {name: _array(device, array_of(each)) for name, each in plan.outputs.items()}
        variables = tuple(
            f"{group.name}.{name}"
            for group in blueprint.groups.stateful
            for name in sorted(group.equations.names)
            if getattr(group.variables[name], "owner", None) == group
            and group.variables[name] in device.arrays
            and not group.variables[name].read_only
        )
        sources = device.sources()

    code_objects = [each for _, each in sorted(device.code_objects.items())]
    options = {
        key: list(
            dict.fromkeys(v for each in code_objects for v in each.compiler_kwds.get(key, []))
        )
        for key in ("sources", "include_dirs", "define_macros", "libraries", "library_dirs")
    }
    sources = patched(sources) | _library() | _users_files(options)
    if not any("_random_generators" in sources[f"code_objects/{c.name}.cpp"] for c in code_objects):
        # A seed on the command line would change nothing, so the program refuses one.
        device.given["seed"] = device.given["seed"]._replace(public=False)
    context = {
        "given": [(name, code, device.given[name]) for name, code in device.identifiers().items()],
        "static_arrays": {name: a.itemsize for name, a in sorted(device.static_arrays.items())},
        "units": _units(code_objects, sources),
        "sources": sorted(sources),
        "clock": clock.name,
        "duration": device.identifiers()["duration"],
        "watched": watched,
        "variables": variables,
        "outputs": outputs,
        "options": options,
    }
    for name in ("given.h", "setup.cpp", "steps.cpp", "Makefile"):
        sources[name] = _templates.get_template(f"{name}.j2").render(context)

    inputs = {
        f"static_arrays/{n}": np.asarray(a).tobytes() for n, a in device.static_arrays.items()
    }
    inputs["values.txt"] = "".join(
        f"{name} {float(given.value)!r}\n" for name, given in device.given.items()
    ).encode()
    settable = {name: given for name, given in device.given.items() if given.public}
    return Project(sources, inputs, plan.layout, tuple(outputs), settable, variables)


def write_files(files: Mapping[str, str | bytes], folder: Path) -> None:
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)


def _array(device: ValueFreeDevice, variable: Any) -> str:
    """The C++ arguments that pass an array to a function of `program.h`."""
    name = device.get_array_name(variable, access_data=False)
    return name if variable.dynamic else f"{name}, _num_{name}"


def _units(code_objects: Iterable[Any], sources: dict[str, str]) -> list[dict[str, Any]]:
    """Brian2's files of generated code, each with its function and whether speed matters to it."""
    units = []
    for each in code_objects:
        for block in (None, *each.before_after_blocks):
            name = f"{block}_{each.name}" if block else each.name
            head, found, _ = sources[f"code_objects/{name}.cpp"].partition("// SUPPORT CODE")
            require_match(found, f"the support code of {name}")
            headers = re.findall(r'#include\s*(?!"code_objects/)([<"].+[>"])', head)
            units.append(
                {
                    "name": name,
                    "function": f"_{name}" if block else f"_run_{name}",
                    "headers": headers,
                    "is_setup": bool(block) or each.template_name == "synapses_create_array",
                }
            )
    return units


@cache
def _library() -> dict[str, str]:
    """The headers that are the same in every project."""
    with tempfile.TemporaryDirectory() as folder:
        CPPStandaloneDevice().copy_source_files(CPPWriter(folder), folder)
        files = {f"brianlib/{path.name}": path for path in Path(folder, "brianlib").iterdir()}
        files |= {path.name: path for path in _TEMPLATES.glob("*.h")}
        return {name: path.read_text(encoding="utf-8") for name, path in files.items()}


def _users_files(options: dict[str, list[Any]]) -> dict[str, str]:
    """Copies of the C++ that a user's functions bring, so that an edit means a new build."""
    files = {f"user/source{n}.cpp": Path(path) for n, path in enumerate(options["sources"])}
    for folder in map(Path, options["include_dirs"]):
        headers = [*folder.glob("*.h"), *folder.glob("*.hpp")]
        files |= {f"user/{path.name}": path for path in headers}
    return {
        name: path.read_text(encoding="utf-8", errors="replace") for name, path in files.items()
    }
