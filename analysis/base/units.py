"""The values of `quantities`, which Neo and Elephant use, in Brian2's terms."""

from typing import Any


def scale_and_dimension(value: Any) -> tuple[float, Any]:
    """The size of a value's unit in SI units, and its dimension."""
    from brian2 import get_or_create_dimension

    unit = value.units.simplified
    # Brian2 remembers how a dimension was first spelt, so it must not be given 2.0 for 2.
    powers = {u.symbol: p if p % 1 else int(p) for u, p in unit.dimensionality.items()}
    return float(unit.magnitude), get_or_create_dimension(**powers)
