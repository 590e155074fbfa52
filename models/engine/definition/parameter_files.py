"""Parameters from the command line and from TOML files, and such a file from a model."""

import re
import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import tomlkit

from cortisync.analysis.base.text import decode

from ..errors import ParameterError, unknown
from .model import Model, check_seed, model_name
from .parameter_specs import parameters
from .typed_values import parse, plain, read, refuse_decimal_commas, standing

_TYPOGRAPHY = str.maketrans({"“": '"', "”": '"', "‘": "'", "’": "'", "\xa0": " ", "\x1a": ""})
_LINE_END = re.compile(r"\r\n?|\n")
_SIMPLE_LINE = re.compile(r"""\s*(\w+)\s*=\s*([^#"'\s][^#"']*?)\s*(#.*)?""")


def parse_settings(cls: type[Model], settings: Iterable[str]) -> dict[str, Any]:
    """The values that texts of the form NAME=VALUE give."""
    return _parse_all(cls, map(_name_and_text, settings))


def parse_grid(cls: type[Model], variations: Iterable[str]) -> dict[str, list[Any]]:
    """The lists of values that texts of the form NAME=A,B,C give."""
    grid: dict[str, list[Any]] = {}
    for typed, text in map(_name_and_text, variations):
        name = _resolve(cls, typed, grid)
        spec = parameters(cls)[name]
        refuse_decimal_commas(name, spec, text, several=True)
        values = read(name, spec, text)
        values = values if isinstance(values, list) else [values]
        takes_lists_only = () not in spec.shapes and spec.kind is not str
        if takes_lists_only and not any(isinstance(value, list) for value in values):
            raise ParameterError(
                f"Each value of {name} is a list, so separate the values by semicolons: "
                f'"{name}=1,2; 3,4".'
            )
        grid[name] = [spec.check(name, value) for value in values]
    return grid


def read_parameter_file(cls: type[Model], path: Path) -> dict[str, Any]:
    """The values in a TOML file, in whichever encoding an editor saved it."""
    return _read_file(cls, path)[0]


def seed_in_file(cls: type[Model], path: Path) -> int | None:
    """The seed of the run that a parameter file was written for, if it names one."""
    return _read_file(cls, path)[1]


def _seed_key(cls: type[Model]) -> str:
    return "run_seed" if "seed" in parameters(cls) else "seed"


def _read_file(cls: type[Model], path: Path) -> tuple[dict[str, Any], int | None]:
    try:
        text = decode(path.read_bytes())[0].translate(_TYPOGRAPHY).replace("æs", "µs")  # From DOS.
    except (OSError, UnicodeError) as error:
        raise ParameterError(f"Cannot read {path}: {getattr(error, 'strerror', error)}.") from error
    try:
        table = tomllib.loads(
            "".join(f"{_quote_bare_value(line)}\n" for line in _LINE_END.split(text))
        )
        if not table:
            raise ParameterError("it sets nothing. Write a line such as: duration = 2 s")
        version = table.pop("format_version", 1)
        if version != 1:
            raise ParameterError(f"this release reads format version 1, not {version}. Upgrade it.")
        for name, value in table.items():
            if isinstance(value, dict):
                raise ParameterError(f"remove the heading [{name}]; parameters need none.")
        seed = table.pop(_seed_key(cls), None)
        return _parse_all(cls, table.items()), None if seed is None else check_seed(seed)
    except (tomllib.TOMLDecodeError, ParameterError) as error:
        raise ParameterError(f"{path}: {error}") from error


def parameter_file(model: Model, seed: int | None = None) -> str:
    """A commented TOML file that reads back to `model`, and to the `seed` of a run."""
    lines = [f"# Parameters of {model_name(model)}", "format_version = 1"]
    if seed is not None:
        lines += ["", "# The seed of the run", f"{_seed_key(type(model))} = {seed}"]
    for name, spec in parameters(model).items():
        value = plain(spec, getattr(model, name))
        remarks = [spec.meaning, spec.valid_range and f"Range: {spec.valid_range}", standing(spec)]
        lines += ["", *(f"# {line}" for remark in remarks for line in remark.splitlines())]
        lines.append(f"{name} = {tomlkit.item('none' if value is None else value).as_string()}")
    return "\n".join(lines) + "\n"


def _parse_all(cls: type[Model], items: Iterable[tuple[str, Any]]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for typed, value in items:
        name = _resolve(cls, typed, values)
        values[name] = parse(name, parameters(cls)[name], value)
    return values


def _name_and_text(setting: str) -> tuple[str, str]:
    name, equals, text = setting.partition("=")
    if not equals:
        raise ParameterError(
            f'Write NAME=VALUE, not {setting!r}. Quote a value with spaces: "duration=2 s".'
        )
    return name.strip(), text


def _resolve(cls: type[Model], typed: str, taken: Iterable[str]) -> str:
    """The parameter's own spelling of a name that may be typed in another case."""
    names = list(parameters(cls))
    alike = [typed] if typed in names else [n for n in names if n.casefold() == typed.casefold()]
    if len(alike) != 1:
        raise unknown(f"{cls.__name__} parameter", typed, names)
    if alike[0] in taken:
        raise ParameterError(f"{alike[0]} is given twice.")
    return alike[0]


def _quote_bare_value(line: str) -> str:
    """Accept `duration = 2 s`, which TOML would refuse for want of quotes."""
    match = _SIMPLE_LINE.fullmatch(line)
    if not match or match[2].count("[") != match[2].count("]"):
        return line
    try:
        tomllib.loads(line)
    except tomllib.TOMLDecodeError:
        return f"{match[1]} = '{match[2]}'"
    return line
