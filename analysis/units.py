"""The one rule for units: quantities are converted to SI, and bare numbers already are SI."""

from collections import Counter
from typing import Any

import brian2
import numpy as np
import xarray as xr
from brian2.core.variables import VariableView

# A number, a Brian2 quantity or a `quantities` value. Brian2 is untyped, so these only inform.
Time = Any
Frequency = Any
Interval = Any  # a (low, high) pair of times or frequencies

_MEANINGS = {"s": "a time", "Hz": "a frequency"}
_NAMED_UNITS = (brian2.hertz, brian2.volt, brian2.siemens, brian2.ohm, brian2.farad)


def strip_units(value: Any, name: str) -> tuple[np.ndarray, str | None]:
    """Return finite float64 values in SI, and their unit's symbol (None for bare numbers)."""
    units = None
    if isinstance(value, VariableView):
        value = value[:]
    if isinstance(value, xr.DataArray):
        value, units = value.values, value.attrs.get("units")
    elif isinstance(value, brian2.Quantity):
        units = _symbol(value.dim)
    elif hasattr(value, "dimensionality"):  # Neo and `quantities`, without importing either
        scale = value.units.simplified
        # Brian2 remembers how a dimension was first spelt, so it must not be given 2.0 for 2.
        powers = {u.symbol: p if p % 1 else int(p) for u, p in scale.dimensionality.items()}
        units = _symbol(brian2.get_or_create_dimension(**powers))
        value = value.magnitude.astype(float) * float(scale.magnitude)
    elif isinstance(value, list | tuple) and not all(isinstance(x, int | float) for x in value):
        # NumPy would silently drop the units of the items.
        items = [strip_units(item, name) for item in value]
        symbols = {symbol for _, symbol in items if symbol is not None}
        if len(symbols) > 1:
            raise ValueError(f"{name} mixes the units {' and '.join(sorted(symbols))}")
        value, units = [values for values, _ in items], next(iter(symbols), None)

    if np.ma.is_masked(value):
        raise ValueError(f"{name} contains masked values")
    values = np.asarray(value)
    if values.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {values.dtype.name} values")
    if not np.isfinite(values).all():
        raise ValueError(f"{name} contains NaN or infinite values")
    return values.astype(float, copy=False), units


def in_si(value: Any, units: str, name: str) -> np.ndarray:
    """Return times in seconds or frequencies in hertz, refusing any other dimension."""
    values, found = strip_units(value, name)
    if found not in (None, units):
        raise ValueError(f"{name} must be {_MEANINGS[units]} ({units}), but has units of {found}")
    return values


def positive(value: Any, units: str, name: str) -> float:
    """Return one time or frequency greater than zero, in SI."""
    number = in_si(value, units, name)
    if number.ndim or number <= 0:
        raise ValueError(f"{name} must be one positive value, not {number} {units}")
    return float(number)


def interval(value: Interval, units: str, name: str) -> tuple[float, float]:
    """Return an increasing pair of times or frequencies, in SI."""
    pair = in_si(value, units, name)
    if pair.shape != (2,) or pair[0] >= pair[1]:
        raise ValueError(f"{name} must be an increasing pair of values, not {pair} {units}")
    return float(pair[0]), float(pair[1])


def unit_powers(units: str) -> dict[str, float]:
    """Split a product such as "m s^-1" or "m/s" into its symbols and their powers."""
    powers: dict[str, float] = {}
    for divisions, part in enumerate(units.split("/")):
        for symbol, _, power in (
            factor.partition("^") for factor in part.strip("()").split() if factor != "1"
        ):
            sign = -1 if divisions else 1
            powers[symbol] = powers.get(symbol, 0) + sign * float(power or 1)
    return powers


def unit_product(*factors: str) -> str:
    """Multiply units.

    >>> unit_product("V", "V", "Hz^-1")
    'V^2 Hz^-1'
    """
    powers: Counter[str] = Counter()
    for factor in factors:
        powers.update(unit_powers(factor))
    symbols = [s if power == 1 else f"{s}^{power:g}" for s, power in powers.items() if power]
    return " ".join(symbols) or "1"


def units_of(array: xr.DataArray) -> str:
    """Return an array's unit, which is "1" if it names none."""
    return array.attrs.get("units", "1")


def with_units(array: xr.DataArray, units: str) -> xr.DataArray:
    """Label a result with its unit, in place of the name and attributes of its source."""
    return array.rename(None).drop_attrs(deep=False).assign_attrs(units=units)


def _symbol(dimension: Any) -> str:
    # Brian2's own `get_unit` depends on which units were used before, and may answer "mV/ms".
    named = (str(unit) for unit in _NAMED_UNITS if unit.dim == dimension)
    return "1" if dimension.is_dimensionless else next(named, str(dimension))
