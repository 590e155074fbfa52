"""Put Brian2's files of C++ together as one program. All here depends on structure alone."""

import json
import re
import tempfile
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from brian2 import prefs
from brian2.devices.cpp_standalone.device import CPPStandaloneDevice, CPPWriter
from jinja2 import Environment, FileSystemLoader, StrictUndefined

from . import recipe
from .by_target import Movable
from .patches import patched, require_match
from .recipe import RECIPE_FILE, Recipe
from .threads import shared
from .users_code import for_make

_TEMPLATES = Path(__file__).with_name("templates")
_templates = Environment(
    loader=FileSystemLoader(_TEMPLATES),
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
)
_templates.filters["for_make"] = for_make


class Unit(NamedTuple):
    """A code object. `written` are the names and arrays of the cells' variables that it changes.

    If threads share its loop, `shared_size` is the C++ for the length of that.
    """

    name: str
    blocks: tuple[str, ...]
    is_apart: bool
    shared_size: str | None
    written: tuple[tuple[str, str], ...]


class Outline(NamedTuple):
    """What the templates need to know of a network, besides Brian2's own files."""

    numbers: tuple[tuple[str, str], ...]
    watched: tuple[tuple[str, ...], ...]
    unchanging: frozenset[str]
    recorded: tuple[tuple[str, ...], ...]
    may_start_infinite: tuple[tuple[str, str], ...]
    given: tuple[tuple[str, str, str, bool], ...]
    network: str
    units: tuple[Unit, ...]
    movable: tuple[Movable, ...]
    vectors: frozenset[str]
    static_arrays: tuple[tuple[str, int], ...]
    outputs: tuple[tuple[str, str, str], ...]
    users_sources: tuple[str, ...]
    compile_flags: tuple[str, ...]
    link_flags: tuple[str, ...]


def program(outline: Outline, brians: dict[str, str]) -> dict[str, str]:
    """All sources of the program, with its makefile."""
    files = [(unit, block) for unit in outline.units for block in (None, *unit.blocks)]
    apart = [_file(unit, block) for unit, block in files if unit.is_apart]
    untouched = {name: brians[name] for name in apart}
    ours = {name: code for name, code in brians.items() if name not in untouched}
    sources = patched({name: _restricted(code, outline.vectors) for name, code in ours.items()})
    for unit in outline.units:
        if unit.shared_size:
            sources[_file(unit)] = shared(sources[_file(unit)])
    steps = [
        unit
        for unit in outline.units
        if (unit.written or unit.shared_size) and f", _run_{unit.name});" in sources["main.cpp"]
    ]
    for unit in steps:
        call = f"_run_{unit.name});"
        sources["main.cpp"] = sources["main.cpp"].replace(f", {call}", f", _step{call}")
    sources |= {name: '#include "given.h"\n' + code for name, code in untouched.items()}
    sources |= _library()

    renamed = file_names("", [name for name in sources if name.startswith("code_objects/")])
    static_files = file_names("static_arrays/", dict(outline.static_arrays))
    codes = {name: code for name, code, *_ in outline.given}
    context = outline._asdict() | dict(outline.numbers)
    context |= {
        "units": [_joined(unit, block, sources) for unit, block in files if not unit.is_apart],
        "steps": steps,
        "has_threads": any(unit.shared_size for unit in steps),
        "files": [
            (static_files[n], size, codes[f"size:file{n}"]) for n, size in outline.static_arrays
        ],
        "sources": sorted([*sources, "given.h"]),
        "flags": recipe,
    }
    context["recipe"] = Recipe(
        files=[
            "steps.cpp",
            *(renamed[name] for name in apart),
            *outline.users_sources,
            "setup.cpp",
        ],
        model_flags=outline.compile_flags,
        link_flags=outline.link_flags,
        has_threads=bool(context["has_threads"]),
    )
    sources[RECIPE_FILE] = json.dumps(context["recipe"])
    for name in ("given.h", "setup.cpp", "steps.cpp", "Makefile"):
        sources[name] = _templates.get_template(f"{name}.j2").render(context)

    renamed |= {f"static_arrays/{name}": file for name, file in static_files.items()}
    for old, new in renamed.items():
        if old != new:
            sources = {name: code.replace(f'"{old}"', f'"{new}"') for name, code in sources.items()}
    return {renamed.get(name, name): code for name, code in sources.items()}


def file_names(folder: str, names: Iterable[str]) -> dict[str, str]:
    """A file for each name, such that no two differ only in case, which some disks ignore."""
    files: dict[str, str] = {}
    taken = set()
    for name in sorted(names):
        stem, dot, suffix = name.partition(".")
        while (file := folder + stem + dot + suffix).casefold() in taken:
            stem += "-"
        taken.add(file.casefold())
        files[name] = file
    return files


def _file(unit: Unit, block: str | None = None) -> str:
    return f"code_objects/{block}_{unit.name}.cpp" if block else f"code_objects/{unit.name}.cpp"


def _joined(unit: Unit, block: str | None, sources: dict[str, str]) -> dict[str, Any]:
    """One of Brian2's files as `units.j2` includes it."""
    name = f"{block}_{unit.name}" if block else unit.name
    head, found, _ = sources[_file(unit, block)].partition("// SUPPORT CODE")
    require_match(found, f"the support code of {name}")
    return {
        "name": name,
        "function": f"_{name}" if block else f"_run_{name}",
        "headers": re.findall(r'#include\s*(?!"code_objects/)([<"].+[>"])', head),
        # Sorting a pathway's synapses takes long enough to be worth optimising.
        "is_setup": bool(block) and not name.endswith("_push_spikes"),
    }


def _restricted(code: str, vectors: frozenset[str]) -> str:
    """Brian2 leaves `__restrict` off an array that happens to have one element. Put it on."""
    code, count = re.subn(
        r"\* +(?:__restrict +)?_ptr(\w+) =",
        lambda found: f"* __restrict  _ptr{found[1]} =" if found[1] in vectors else found[0],
        code,
    )
    is_default = prefs["codegen.generators.cpp.restrict_keyword"] == "__restrict"
    require_match(count or "_ptr_array" not in code or not is_default, "the pointers to arrays")
    return code


@cache
def _library() -> dict[str, str]:
    """The headers that are the same in every project."""
    with tempfile.TemporaryDirectory() as folder:
        CPPStandaloneDevice().copy_source_files(CPPWriter(folder), folder)
        files = {f"brianlib/{path.name}": path for path in Path(folder, "brianlib").iterdir()}
        files |= {path.name: path for path in _TEMPLATES.glob("*.h")}
        files["has_openmp.cpp"] = _TEMPLATES / "has_openmp.cpp"
        return {name: path.read_text(encoding="utf-8") for name, path in files.items()}
