"""What an export has besides the program of `simulate`: a command line, its help and a README."""

import re
import shlex
from collections.abc import Callable
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from cortisync.analysis.base.wording import for_markdown

from ..codegen import Project, generate
from ..codegen.recipe import CPP_FLAGS, OPTIMISED, Recipe, from_above
from ..definition import UNITS, parameters, show, standing
from ..running import Template
from .settings import Setting, dimension_of, seed_setting, settable
from .tables import cell_table, result_tables

_TEMPLATES = Path(__file__).with_name("templates")
_HEADINGS = {
    "parameter": "Parameters:",
    "constant": "Constants of one group's equations. Nothing that was derived from them follows:",
    "variable": "Variables at the start. Give one value for all cells or synapses, or a FILE:",
    "array": "Timed arrays. Give a FILE with a row for each time:",
}
_OPTIONS = {"keep_state": "Write --keep_state.", "start_from": "Write --start_from FOLDER."}
_NO_START = (
    "Cannot use --start_from. Python prepared this run for its own stretch of time, as it does a "
    "stimulus. Export again with `--set start_from=FILE`."
)


def interface(template: Template) -> tuple[dict[str, str], list[Setting]]:
    """The files by name, and what the program can set."""
    model, seed, threads, project = (
        template.model,
        template.seed,
        template.threads,
        template.project,
    )
    settings, refusals = settable(template)
    has_random_data = _without_seed(project) != _without_seed(generate(model, seed ^ 1, threads))
    if "seed" in project.settable:
        meaning = "Seed of what the program draws as it runs, such as noise"
        meaning += f". What Python drew at export stays that of seed {seed}" * has_random_data
        settings.insert(0, seed_setting(project, seed, meaning))
    elif has_random_data:
        refusals["seed"] = "All that is random was drawn at export. Export again with --seed."
    else:
        refusals["seed"] = "It would change nothing, because nothing in this run is random."

    layout = project.layout
    times = (layout.trials[1], layout.attrs["duration"]) if layout.trials else (0, 0)
    context = {
        "model": layout.attrs["model"],
        "layout": layout,
        "seed": seed,
        "settings": settings,
        "refusals": refusals | _OPTIONS,
        "sections": _sections(settings),
        "fixed": [name for name in parameters(model) if name in refusals and name not in _OPTIONS],
        "parameters": [
            (name, show(spec, getattr(model, name)), spec.meaning, standing(spec))
            for name, spec in parameters(model).items()
        ],
        "tables": result_tables(layout),
        "trials": [layout.attrs["dt"], *(round(each / layout.attrs["dt"]) for each in times)],
        "draws_noise": "seed" in project.settable,
        "has_random_data": has_random_data,
        "why_no_start": "" if template.can_continue() else _NO_START,
        "is_plain": project.is_plain,
        "arguments_of_compiler": _one_line(Recipe.of(project.sources)),
    }
    context["help"] = _render("help.txt", context)
    context["units"] = [
        (name, float(unit), dimension_of(unit))
        for name, unit in sorted(UNITS.items())
        if name.isalpha()
    ]
    files = {name: _render(name, context) for name in ("command_line.h", "units.h", "README.md")}
    files |= {path.name: path.read_text(encoding="utf-8") for path in _TEMPLATES.glob("*.h")}
    return files | {"cells.csv": cell_table(layout)}, settings


def _without_seed(project: Project) -> tuple[Any, ...]:
    lines = project.inputs["values.txt"].splitlines()
    kept = [line for line in lines if not line.startswith((b"seed ", b"seed:"))]
    return project.sources, project.inputs | {"values.txt": kept}


def _sections(settings: list[Setting]) -> dict[str, list[tuple[str, ...]]]:
    """The rows of the help by heading: names, value, what is valid, and meaning."""
    sections: dict[str, list[tuple[str, ...]]] = {heading: [] for heading in _HEADINGS.values()}
    whole = {each.name for each in settings if each.kind == "parameter"}
    for setting in settings:
        if setting.kind == "constant" and setting.parameter in whole:
            continue  # Its parameter names it.
        names = ", ".join(sorted([setting.name, *setting.other_names], key=len))
        value = "" if setting.value is None else setting.show(setting.value)
        unit = f"in {setting.unit_name}" if setting.unit and not value else ""
        uses = [each.name for each in settings if each.parameter == setting.name != each.name]
        notes = [setting.meaning, f"For one group alone: {', '.join(uses)}" * bool(uses)]
        row = names, value, unit or setting.valid, ". ".join(filter(None, notes))
        sections[_HEADINGS[setting.kind]].append(row)
    return sections


def _one_line(recipe: Recipe) -> str | None:
    """The compiler's arguments for a build without make. It optimises all, so it takes longer."""
    if any(each.endswith(".c") for each in recipe.files):  # C needs a call of its own.
        return None
    flags = from_above([*CPP_FLAGS, *OPTIMISED, *recipe.model_flags])
    return shlex.join([*flags, *(f"src/{each}" for each in recipe.files), *recipe.link_flags])


def _render(name: str, context: dict[str, Any]) -> str:
    templates = Environment(
        loader=FileSystemLoader(_TEMPLATES),
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    templates.filters |= _FILTERS
    return templates.get_template(f"{name}.j2").render(context)


def _cpp_text(text: str) -> str:
    """A string literal. A question mark could begin a trigraph."""
    letters = text.encode(errors="replace").decode("latin-1")  # One for each byte.
    escaped = re.sub(r'[^ -~\n]|["\\?]', lambda found: f"\\{ord(found[0]):03o}", letters)
    return '"' + escaped.replace("\n", "\\n") + '"'


def _cpp_number(number: float) -> str:
    return repr(float(number)).replace("inf", "INFINITY")


def _markdown_cell(text: str) -> str:
    shortened = text if len(text) < 200 else text[:200] + " ..."
    return for_markdown(shortened)


_FILTERS: dict[str, Callable[..., str]] = {
    "text": _cpp_text,
    "number": _cpp_number,
    "cell": _markdown_cell,
}
