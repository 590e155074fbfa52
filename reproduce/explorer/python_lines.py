"""The Python lines that give a run, to the last bit."""

import dataclasses
import re
import sys
from collections.abc import Mapping
from pathlib import Path
from textwrap import indent
from typing import Any

import numpy as np
from brian2 import Unit
from brian2.core.namespace import DEFAULT_UNITS

from cortisync.models import Model, parameters
from cortisync.models.engine.definition import Parameter, is_named, model_name, plain

#: The shortest of Brian2's names for each symbol: "s" is `second`, and "ms" is `ms`.
_UNIT_NAMES = {str(DEFAULT_UNITS[name]): name for name in sorted(DEFAULT_UNITS, key=len)[::-1]}


def changed_values(model: Model) -> dict[str, Any]:
    """The parameters that differ from the defaults of the model's class."""
    return {
        name: getattr(model, name)
        for name, spec in parameters(model).items()
        if plain(spec, getattr(model, name)) != plain(spec, spec.check(name, spec.default))
    }


def python_lines(
    model: Model, seed: int, pair: Mapping[str, Any] | None = None, reads_files: bool = False
) -> str:
    """A script that makes the run, saves it, and shows its overview with the same `pair`."""
    units = set[str]()
    cls, experiments = _experiments(model, units)
    specs = parameters(cls)
    arguments = [
        f"{name}={_expression(specs[name], value, units)},"
        for name, value in changed_values(model).items()
        if name in specs
    ]
    arguments += [
        f"{field.name}=...,  # as you gave it"
        for field in dataclasses.fields(cls)
        if field.name not in specs and getattr(model, field.name) is not field.default
    ]
    imports, name = _finding(cls)
    imports[0] += "".join(f", {each}" for each in sorted({each for each, _ in experiments}))
    call = "".join(f"\n    {argument}" for argument in arguments) + "\n" * bool(arguments)
    lines = ["import matplotlib.pyplot as plt"]
    lines += [f"from brian2 import {', '.join(sorted(units))}"] * bool(units)
    lines += ["from cortisync import analysis", *imports[:1], ""]
    run = [*filter(None, imports[1:]), f"model = {name}({call})"]
    run += [f"model = {function}(model, {given})" for function, given in experiments]
    keeps_own_seeds = hasattr(model, "script_path") and not is_named(seed)
    run += [f"recording = simulate(model{'' if keeps_own_seeds else f', seed={seed}'})"]
    if reads_files:  # They may be named as seen from the explorer's folder.
        lines.insert(0, "from contextlib import chdir\n")
        run = [f"with chdir({str(Path.cwd())!r}):", *(indent(each, "    ") for each in run)]
    lines += [*run, 'save(recording, "explored_again.nc")', ""]
    if pair:
        lines += ["pair = {", *(f"    {n!r}: {_cells(each)}," for n, each in pair.items()), "}"]
    overview = f"analysis.plot.overview(recording{', pair=pair' * bool(pair)})"
    lines += [f'{overview}.savefig("explored.png")', "plt.show()"]
    return "\n".join(lines) + "\n"


def _experiments(model: Model, units: set[str]) -> tuple[type[Model], list[tuple[str, str]]]:
    """The class before any `stimulate` or `silence`, and each such call with its arguments."""
    cls, specs, calls = type(model), parameters(model), list[tuple[str, str]]()

    def written(name: str) -> str:
        return _expression(specs[name], getattr(model, name), units)

    while last := vars(cls).get("_interventions", [None])[-1]:
        options = ["cells", "where", "start", "stop", *["into"] * last.is_stimulus]
        given = [written(f"{last.name}_expression")] if last.is_stimulus else []
        given += [f"name={last.name!r}", *(f"{o}={written(f'{last.name}_{o}')}" for o in options)]
        for key in last.keywords:
            value = written(key)
            if np.ndim(getattr(model, key)):
                value = f"TimedArray({value}, dt={written(f'{key}_dt')})"
                units.add("TimedArray")
            given.append(f"{key}={value}")
        calls.insert(0, ("stimulate" if last.is_stimulus else "silence", ", ".join(given)))
        cls = last.base
    return cls, calls


def _cells(labels: Any) -> str:
    cells = np.asarray(labels).tolist()
    if len(cells) > 3 and isinstance(cells[0], int) and cells[0] < cells[1]:
        even = range(cells[0], cells[-1] + 1, cells[1] - cells[0])
        return repr(even if list(even) == cells else cells)
    return repr(cells)


def _finding(cls: type[Model]) -> tuple[list[str], str]:
    """The lines that bring in `save`, `simulate` and the class, and the class's name after them."""
    if path := getattr(cls, "script_path", None):
        words = f", {[*given]!r}" if (given := getattr(cls, "script_arguments", ())) else ""
        found = ["", f"Script = type(from_script({str(path)!r}{words}))"]
        return ["from cortisync.models import from_script, save, simulate", *found], "Script"
    name, module = model_name(cls), sys.modules.get(cls.__module__)
    if name != cls.__name__:
        return [f"from cortisync.models import {name.partition('.')[0]}, save, simulate"], name
    if getattr(module, "__spec__", None) and cls.__module__ != "__main__":
        found = [f"from {cls.__module__} import {name}"]
    elif file := getattr(module, "__file__", None):
        found = ["from runpy import run_path", "", f"{name} = run_path({file!r})[{name!r}]"]
    else:
        found = ["", f"# {name} is the class that you defined."]
    return ["from cortisync.models import save, simulate", *found], name


def _expression(spec: Parameter, value: Any, units: set[str]) -> str:
    """Python for `value`. The names of the units that it needs are added to `units`."""
    if value is None:
        return "None"
    if isinstance(value, tuple):
        return f"[{', '.join(_expression(spec, item, units) for item in value)}]"
    exact = np.asarray(value)
    if spec.unit is None:
        return repr(exact.tolist())
    unit, numbers = repr(Unit(1.0, dim=spec.unit.dim)), exact
    if name := _UNIT_NAMES.get(str(spec.unit)):
        scale = float(DEFAULT_UNITS[name])
        short = np.reshape([float(f"{each / scale:.12g}") for each in exact.flat], exact.shape)
        if np.array_equal(short * scale, exact):
            unit, numbers = name, short
    units.update(re.findall(r"[A-Za-z]\w*", unit))
    return re.sub(r"\.0\b", "", repr(numbers.tolist())) + f" * {unit}"
