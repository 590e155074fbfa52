"""Values as people type them: `2 s`, `35,37,37,37 ms`, `[1, 2; 3] * ms`. Nothing is evaluated."""

import re
import unicodedata
from typing import Any

import numpy as np
from brian2 import Quantity, Unit, have_same_dimensions
from brian2.core.namespace import DEFAULT_UNITS

from ..errors import ParameterError
from ..units import in_words, si_unit
from .parameter_specs import Parameter

_NUMBER = r"[-+]?(?:(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?|nan|inf(?:inity)?)"
_ITEM = re.compile(rf"({_NUMBER}|[\[(].*[\])])\s*\*?\s*([^\[\]]*)", re.IGNORECASE | re.DOTALL)
_FACTOR = re.compile(r"\s*([*/]?)\s*([^\W\d]+)(?:(?:\*\*|\^)?(-?\d(?:\.\d+)?))?\s*")
_TWO_WHOLE_NUMBERS = re.compile(r"(?<![\d,])(-?\d+),(\d+)(?!\d|,\d)")
_TRUTH = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}

#: Every spelling of a unit. An exported program gets its table from this one.
UNITS: dict[str, Unit] = {
    **{str(unit): unit for unit in DEFAULT_UNITS.values()},
    **DEFAULT_UNITS,
    "sec": DEFAULT_UNITS["second"],
    "msec": DEFAULT_UNITS["ms"],
    "millisecond": DEFAULT_UNITS["ms"],
    "microsecond": DEFAULT_UNITS["us"],
}
_scales: dict[tuple[str, Any], float] = {}  # Reading a unit is slow, and every run writes many.


def parse(name: str, spec: Parameter, typed: Any) -> Any:
    """The value of parameter `name` from text, or from a number or list in a parameter file."""
    if isinstance(typed, str) and spec.optional and typed.strip().casefold() == "none":
        return None
    if spec.kind is str and spec.shapes == ((),) and not spec.choices:
        return spec.check(name, typed)  # Free text stays as it is.
    value = read(name, spec, typed)
    if () not in spec.shapes and not isinstance(value, list):
        value = [value]
    if spec.shapes == ((),) and isinstance(value, list) and re.search(r"\d,\d", str(typed)):
        raise ParameterError(
            f"{name} takes one value, but {in_words(typed)} has a comma. "
            "Write decimals with a point and thousands without a separator."
        )
    refuse_decimal_commas(name, spec, typed)
    return spec.check(name, value)


def refuse_decimal_commas(name: str, spec: Parameter, typed: Any, several: bool = False) -> None:
    """Refuse a comma that may as well be a decimal mark as stand between two values.

    That is `0,4` where one number would do, unless `several` values were asked for, and `0,05` or
    `1,5, 2,5` anywhere.
    """
    for text in typed if isinstance(typed, list) else [typed]:
        if not isinstance(text, str) or spec.kind in (str, bool):
            continue
        text = unicodedata.normalize("NFKC", text).strip()
        # A point shows how this person writes decimals.
        found = None if "." in text else _TWO_WHOLE_NUMBERS.search(text)
        padded = re.search(r"(\d+),(0\d+)", text)
        is_one_value = ";" in text if several else text.count(",") == 1
        is_alone = is_one_value and () in spec.shapes and "[" not in text
        is_mixed = re.search(r"\d[^,\]\)]*,\s+[-\d]", text)
        if found := padded or (found if is_alone or is_mixed else None):
            raise ParameterError(
                f"{name}: {found[0]} could be one number or two. Write decimals with a point, as "
                f"in {found[1]}.{found[2]}, or a space after each comma, as in "
                f"{found[1]}, {found[2]}."
            )


def read(name: str, spec: Parameter, typed: Any, unit: Any = None) -> Any:
    """The scalar or nested list that `typed` spells, not yet checked for shape or range.

    Commas separate values, and semicolons or brackets separate lists. A unit at the end of a
    list holds for the whole list if no other value has its own.
    """
    if isinstance(typed, list):
        return [read(name, spec, item, unit) for item in typed]
    if not isinstance(typed, str):
        return typed
    text = unicodedata.normalize("NFKC", typed).replace("−", "-").strip()
    if not text:
        return []
    for separator in ";,":
        if len(items := _split(text, separator)) > 1:
            ends = [_trailing_unit(item) for item in items]
            if spec.unit is not None and ends[-1] and not any(ends[:-1]):
                unit = _unit(name, spec, ends[-1])
            if not items[-1].strip():
                items.pop()
            values = read(name, spec, items, unit)
            if separator == ";":
                return [row if isinstance(row, list) else [row] for row in values]
            return values
    match = _ITEM.fullmatch(text)
    if match is None or (spec.kind in (str, bool) and text[0] not in "[("):
        return _word(name, spec, text)
    body, suffix = match.groups()
    if suffix:
        unit = _unit(name, spec, suffix)
    if body[0] in "[(":
        inside = body[1:-1]
        value = read(name, spec, inside, unit)
        is_list = not inside.strip() or any(len(_split(inside, s)) > 1 for s in ";,")
        return value if is_list else [value]
    return float(body) if unit is None else float(body) * unit


def plain(spec: Parameter, value: Any) -> Any:
    """`value` as JSON or TOML data that `parse` reads back exactly."""
    if isinstance(value, tuple) or (spec.unit and np.ndim(value) > 1):
        return [plain(spec, item) for item in value]
    if spec.unit is None or value is None:
        return value.tolist() if isinstance(value, np.ndarray) else value
    numbers = np.atleast_1d(np.asarray(value)).tolist()
    for unit in (spec.unit, si_unit(spec.unit)):
        if (key := (str(unit), unit.dim)) not in _scales:
            _scales[key] = float(_unit("", spec, str(unit)))
        scale = _scales[key]
        texts = [f"{number / scale:.12g}" for number in numbers]
        if [float(text) * scale for text in texts] == numbers:
            break
    else:
        texts = list(map(repr, numbers))
    listed = ", ".join(texts)
    return f"{listed} {unit}" if np.ndim(value) == 0 or len(texts) > 1 else f"[{listed}] {unit}"


def from_plain(value: Any) -> Any:
    """The value for which `plain` gave this, without knowing the parameter."""
    if isinstance(value, list):
        return tuple(map(from_plain, value))
    found = re.fullmatch(rf"(\[?)({_NUMBER}(?:, {_NUMBER})*)\]? ([^\W\d].*)", str(value))
    text = re.sub(r"\((\w+\^\d)\)", r"\1", found[3]) if found else ""
    if not (found and not _FACTOR.sub("", text) and (units := _readings(text, _exact))):
        return value
    numbers = np.array(found[2].split(", "), float) * units[0]
    return numbers if found[1] or len(numbers) > 1 else numbers[0]


def show(spec: Parameter, value: Any) -> str:
    """`value` for a table, rounded to six digits."""
    if value is None or isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str):
        return value
    if isinstance(value, tuple | list) or np.ndim(value) > 1:
        separator = "; " if any(np.ndim(item) for item in value) else ", "
        return separator.join(show(spec, item) for item in value) or "none"
    numbers = np.atleast_1d(np.asarray(value)) / float(spec.unit or 1)
    listed = ", ".join(f"{number:g}" for number in numbers)
    return f"{listed} {spec.unit}" if spec.unit else listed


def standing(spec: Parameter) -> str:
    """Where a parameter's default comes from, such as "Table 1: calibrated (printed: 2)"."""
    printed = "" if spec.printed is None else f" (printed: {show(spec, spec.printed)})"
    return ": ".join(filter(None, [spec.source, spec.status])) + printed


def _split(text: str, separator: str) -> list[str]:
    """`text` cut at each separator that is outside brackets."""
    items, depth, start = [], 0, 0
    for position, character in enumerate(text):
        depth += (character in "[(") - (character in "])")
        if character == separator and depth == 0:
            items.append(text[start:position])
            start = position + 1
    return [*items, text[start:]]


def _trailing_unit(text: str) -> str:
    match = _ITEM.fullmatch(_split(text, ",")[-1].strip())
    return match[2] if match else ""


def _word(name: str, spec: Parameter, text: str) -> Any:
    word = text.strip("'\"")
    if spec.kind is bool:
        return _TRUTH.get(word.casefold(), word)
    if spec.kind is str:
        return {choice.casefold(): choice for choice in spec.choices or ()}.get(
            word.casefold(), word
        )
    example = f"2 {spec.unit}" if spec.unit else "2"
    raise ParameterError(f"{name} must be a number such as {example}, not {text!r}.")


def _unit(name: str, spec: Parameter, text: str) -> Quantity:
    """The unit that `text` spells. Letter case is free where that leaves one fitting reading."""
    text = re.sub(r"\((\w+\^\d)\)", r"\1", text.strip().replace("μ", "u"))  # uF/(cm^2)
    text = re.sub(r"sqrt\((\w+)\)", r"\1^0.5", text)  # The amplitude of noise, mV/sqrt(ms)
    if not re.fullmatch(f"(?:{_FACTOR.pattern})+", text) or len(text) > 40:
        raise ParameterError(f"{name}: cannot read {text!r} as a unit. Separate values by commas.")
    if spec.unit is None:
        raise ParameterError(f"{name} takes no unit, but got {text!r}.")
    for spellings in (_exact, _any_case):
        readings = _readings(text, spellings)
        fitting = {float(r) for r in readings if have_same_dimensions(r, spec.unit)}
        if len(fitting) == 1:
            return Quantity(fitting.pop(), dim=spec.unit.dim)
        if fitting:
            raise ParameterError(
                f"{name}: {text!r} could be milli or mega. Write it like {spec.unit}."
            )
    raise ParameterError(f"{name} needs a unit such as {spec.unit}, but got {text!r}.")


def _readings(text: str, spellings: Any) -> list[Any]:
    readings: list[Any] = [1.0]
    for operator, symbol, power in _FACTOR.findall(text):
        exponent = float(power or 1) * (-1 if operator == "/" else 1)
        readings = [r * unit**exponent for r in readings for unit in spellings(symbol)]
    return readings


def _exact(symbol: str) -> list[Unit]:
    return [UNITS[symbol]] if symbol in UNITS else []


def _any_case(symbol: str) -> list[Unit]:
    """Units spelt like `symbol` but for case or a plural. A small m always means milli."""
    forms = {symbol.casefold()} | (
        {symbol.casefold().removesuffix("s")} if len(symbol) > 3 else set()
    )
    return [
        unit
        for spelling, unit in UNITS.items()
        if spelling.casefold() in forms and not (spelling[0] == "M" and symbol[0] == "m")
    ]
