"""Names of units. Brian2's own choice of a name depends on which units were used before."""

from dataclasses import dataclass
from typing import Any

from brian2 import Quantity, Unit, amp, coulomb, farad, hertz, metre, ohm, second, siemens, volt

_NAMED = {
    unit.dim: unit for unit in (second, hertz, metre, volt, amp, siemens, farad, ohm, coulomb)
}


@dataclass(frozen=True)
class NamedUnit:
    """A unit that keeps its name when it is sent to a worker, which Brian2's own does not."""

    name: str
    scale: float
    dim: Any

    @classmethod
    def of(cls, unit: Unit) -> "NamedUnit":
        return cls(str(unit), float(unit), unit.dim)

    def __str__(self) -> str:
        return self.name

    def __float__(self) -> float:
        return self.scale


def si_unit(value: Any) -> NamedUnit:
    """The unprefixed SI unit of a quantity, unit or Brian2 variable."""
    return NamedUnit.of(_NAMED.get(value.dim) or Unit(1.0, dim=value.dim))


def units_of(value: Any) -> str:
    """The `units` attribute for a quantity, Brian2 variable or plain array."""
    dim = getattr(value, "dim", None)
    return "1" if dim is None or dim.is_dimensionless else str(si_unit(value))


def display_unit(value: Quantity) -> NamedUnit:
    """The unit in which a scalar reads best: ms for 0.005 s."""
    if value.dim in _NAMED and value != 0:
        return NamedUnit.of(value.get_best_unit())
    return si_unit(value)
