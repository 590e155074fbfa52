"""A model as a plain Brian2 script, for a person to read and edit."""

import io
from pathlib import Path
from typing import Any

import brian2 as b2
import numpy as np
from jinja2 import Environment, PackageLoader

from cortisync.analysis.base.writing import File, write_folder

from ..codegen import Field, Statements, Transcript, Unsupported
from ..definition import Model, is_option, model_name, parameters
from ..errors import ParameterError
from ..units import display_unit, in_words


def write_script(model: Model, path: Path, seed: int, threads: int) -> None:
    try:
        if model.start_from or model.keep_state or threads != 1:
            raise Unsupported("start_from, keep_state and threads work only in the C++ program.")
        code = Statements(Transcript(model, seed))
        text = _text(model, code)
    except Unsupported as error:
        name = model_name(model)
        raise ParameterError(f"{name} cannot be written as a Brian2 script: {error}") from None
    np.savez_compressed(arrays := io.BytesIO(), **code.arrays)  # type: ignore[arg-type]
    stored = File(f"{path.stem}.npz", arrays.getvalue() if code.arrays else None)
    # A script that was edited, or is somebody's own, stays even though it was named.
    files = [stored, File(path.name, text.encode())]
    write_folder(path.parent, files, lambda name: not (path.parent / name).stat().st_size)


def _text(model: Model, code: Statements) -> str:
    transcript, specs = code.transcript, parameters(model)
    lines: dict[str, list[tuple[str, str]]] = {"free": [], "tied": [], "fixed": []}
    for own, name in transcript.parameters.items():
        value, meaning = getattr(model, name), specs[name].meaning
        if variable := code.names.get(Field(own)):
            is_read = own in transcript.uses.read or own in code.baked_in
            lines["tied" if is_read else "free"].append(
                (f"{variable} = {code.of(value, name)}", meaning)
            )
        elif not is_option(name) and value is not None and name != "dt":
            lines["fixed"].append((f"{name} = {in_words(value)}", meaning))
    derived = [f"{name} = {code.of(value, name)}" for name, value in code.constants.items()]
    environment = Environment(loader=PackageLoader(__package__), trim_blocks=True)
    environment.filters["comment"] = _comment
    return environment.get_template("script.py.j2").render(
        name=model_name(model),
        trials=[in_words(each) for each in model.trial_layout() or ()],
        dt=code.of(model.dt, "dt"),
        preferences={key: code.of(value, key) for key, value in transcript.preferences.items()},
        panels=[panel for each in code.monitors for panel in _panels(each, code.of(each, ""))],
        derived=derived,
        code=code,
        **lines,
    )


def _panels(monitor: Any, name: str) -> list[tuple[str, str]]:
    """The arguments of `plot`, and the label, for each thing that a monitor records."""
    source = monitor.source.name
    if isinstance(monitor, b2.PopulationRateMonitor):
        return [(f"{name}.t / ms, {name}.rate / Hz", f"Rate of {source} (Hz)")]
    if isinstance(monitor, b2.EventMonitor):
        raster = f'{name}.t / ms, {name}.i, "|k", markersize=2', f"Index in {source}"
        return [raster] * monitor.record
    panels = []
    for each in monitor.record_variables:
        dim = monitor.variables[each].dim
        unit = "" if dim.is_dimensionless else f" ({display_unit(b2.Quantity(0, dim=dim))})"
        panels.append((f"{name}.t / ms, {name}.{each}_[:5].T", f"{source}.{each}{unit}"))
    return panels


def _comment(text: str) -> str:
    """On one line, so that no text of the user's can become code."""
    return "".join(each if each.isprintable() else " " for each in text)
