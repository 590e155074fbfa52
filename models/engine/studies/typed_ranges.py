"""A fit's ranges and targets as people type them: `tau=2..20ms`, `frequency=40Hz`, `k=0.2..`."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

from brian2 import amp, coulomb, farad, hertz, metre, ohm, second, siemens, volt

from ..definition import Model, parameter, parse, parse_grid
from ..errors import ParameterError

_UNITS = (second, hertz, volt, amp, siemens, metre, farad, ohm, coulomb, metre / second)


def parse_ranges(cls: type[Model], texts: Iterable[str]) -> dict[str, list[Any]]:
    """The two ends that texts of the form NAME=LOW..HIGH give."""
    lists = []
    for text in texts:
        name, ends = _name_and_ends(text)
        if len(ends) != 2 or not all(ends):
            raise ParameterError(f"Write a range as {name}=LOW..HIGH, not {text!r}.")
        lists.append(f"{name}={','.join(ends)}")
    return parse_grid(cls, lists)


def parse_targets(texts: Iterable[str]) -> dict[str, Any]:
    """The values and ranges that texts of the form NAME=VALUE or NAME=LOW..HIGH give."""
    targets: dict[str, Any] = {}
    for text in texts:
        name, ends = _name_and_ends(text)
        if name in targets:
            raise ParameterError(f"The target for {name} is given twice.")
        if len(ends) > 2 or not any(ends):
            raise ParameterError(f"Write {name}=VALUE or {name}=LOW..HIGH, not {text!r}.")
        given = iter(_quantities(name, ",".join(filter(None, ends))))
        values = tuple(next(given) if end else None for end in ends)
        targets[name] = values if len(values) == 2 else values[0]
    return targets


def _name_and_ends(text: str) -> tuple[str, list[str]]:
    name, equals, value = text.partition("=")
    if not equals:
        raise ParameterError(
            f'Write NAME=LOW..HIGH, not {text!r}. Quote a value with spaces: "tau=2..20 ms".'
        )
    if "," in value or ";" in value:
        raise ParameterError(
            f"Write a range as LOW..HIGH and decimals with a point, so not {text!r}."
        )
    return name.strip(), [end.strip() for end in value.replace("…", "..").split("..")]


def _quantities(name: str, text: str) -> Any:
    """Numbers in whichever unit they are written. A measure's own is known only after a run."""
    # Letter case is free, but mS is siemens before it is a careless ms.
    for unit in (None, *sorted(_UNITS, key=lambda unit: not text.endswith(str(unit)))):
        spec = parameter(None, unit=unit, shape=(None,)).metadata["parameter"]
        with suppress(ParameterError):
            if (values := parse(name, spec, text)) is not None:
                return values
    raise ParameterError(
        f"Cannot read the target for {name}: {text.replace(',', '..')!r}. "
        "Write a number with its unit, such as 40Hz or 30..60Hz."
    )
