"""Names of units. Brian2's own choice of a name depends on which units were used before."""

from typing import Any

from brian2 import Quantity, Unit, amp, coulomb, farad, hertz, metre, ohm, second, siemens, volt

_NAMED = {
    unit.dim: unit for unit in (second, hertz, metre, volt, amp, siemens, farad, ohm, coulomb)
}


def si_unit(value: Any) -> Unit:
    """The unprefixed SI unit of a quantity or Brian2 variable."""
    return _NAMED.get(value.dim) or Unit(1.0, dim=value.dim)


def units_of(value: Any) -> str:
    """The `units` attribute for a quantity, Brian2 variable or plain array."""
    dim = getattr(value, "dim", None)
    return "1" if dim is None or dim.is_dimensionless else str(si_unit(value))


def display_unit(value: Quantity) -> Unit:
    """The unit in which a scalar reads best: ms for 0.005 s."""
    return value.get_best_unit() if value.dim in _NAMED and value != 0 else si_unit(value)
