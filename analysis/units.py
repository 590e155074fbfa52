"""The one rule for units: quantities are converted to SI, and bare numbers already are SI."""

import inspect
import warnings
from collections import Counter
from typing import Any

import numpy as np
import xarray as xr

from .base.units import scale_and_dimension
from .kinds import is_brian

# A number, a Brian2 quantity or a `quantities` value. Brian2 is untyped, so these only inform.
Time = Any
Frequency = Any
Interval = Any  # a (low, high) pair of times or frequencies

_MEANINGS = {"s": "a time", "Hz": "a frequency"}

# How many of each unit make a second, under every name that files and attributes give it.
PER_SECOND = {
    name: count
    for count, names in {
        1 / 60: "min minute minutes minuten",
        1.0: "s sec secs second seconds sek sekunde sekunden secondes",
        1e3: "ms msec msecs millisecond milliseconds millisekunde millisekunden",
        1e6: "us µs μs usec µsec μsec microsecond microseconds mikrosekunden",
        1e9: "ns nsec nanosecond nanoseconds",
    }.items()
    for name in names.split()
}
_PER_SI_UNIT = {"s": PER_SECOND, "Hz": {"hz": 1.0, "hertz": 1.0, "1/s": 1.0, "khz": 1e-3}}


def warn(message: str) -> None:
    """Warn at the user's line, however deep in this package the doubt arose."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").startswith(f"{__package__}."):
        frame, level = frame.f_back, level + 1
    warnings.warn(message, stacklevel=level)


def strip_units(
    value: Any, name: str, *, decimal: bool = False, gaps: bool = False
) -> tuple[np.ndarray, str | None]:
    """Return finite float64 values in SI, and their unit's symbol (None for bare numbers).

    With `decimal`, single precision is read as the decimal number that it stands for. With `gaps`,
    NaN is let through.
    """
    units = None
    if is_brian(value, "VariableView"):
        value = value[:]
    if isinstance(value, xr.DataArray):
        value, units = value.values, value.attrs.get("units")
    elif is_brian(value, "Quantity"):
        units = _symbol(value.dim)
    elif hasattr(value, "dimensionality"):  # Neo and `quantities`
        scale, dimension = scale_and_dimension(value)
        value = _widened(np.asarray(value.magnitude), name, decimal) * scale
        units = _symbol(dimension)
    elif isinstance(value, list | tuple) and not all(isinstance(x, int | float) for x in value):
        # NumPy would silently drop the units of the items.
        items = [strip_units(item, name, decimal=decimal) for item in value]
        symbols = {symbol for _, symbol in items if symbol is not None}
        if len(symbols) > 1:
            raise ValueError(f"{name} mixes the units {' and '.join(sorted(symbols))}")
        value, units = [values for values, _ in items], next(iter(symbols), None)

    if np.ma.is_masked(value):
        raise ValueError(f"{name} contains masked values")
    values = np.asarray(value)
    if values.dtype.kind == "m":
        values, units = values / np.timedelta64(1, "s"), "s"
    if values.dtype.kind not in "biuf":
        raise TypeError(f"{name} must hold real numbers, not {values.dtype.name} values")
    if np.isinf(values).any() if gaps else not np.isfinite(values).all():
        raise ValueError(f"{name} contains NaN or infinite values")
    return _widened(values, name, decimal), units


def in_si(value: Any, units: str, name: str) -> np.ndarray:
    """Return times in seconds or frequencies in hertz, refusing any other dimension."""
    values, found = strip_units(value, name, decimal=True)
    if found in (None, units):
        return values
    count = _PER_SI_UNIT[units].get(str(found).lower())
    if count is None or found in ("S", "mS", "uS", "nS"):
        raise ValueError(f"{name} must be {_MEANINGS[units]} ({units}), but has units of {found}")
    return values / count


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
    return array.attrs.get("units", "1")


def with_units(array: xr.DataArray, units: str) -> xr.DataArray:
    """Label a result with its unit, in place of the name and attributes of its source."""
    result = array.copy(deep=False)
    result.name, result.attrs = None, {"units": units}
    return result


def _widened(values: np.ndarray, name: str, decimal: bool) -> np.ndarray:
    """Convert to float64. In float32, 0.009 is 0.0089999996, which falls into the wrong bin."""
    wide = values.astype(float, copy=False)
    if not decimal or values.dtype.kind != "f":
        return wide
    if values.dtype.itemsize > 4:
        if not _were_single(wide):
            return wide
        values = values.astype(np.float32)
    error = np.spacing(np.abs(values)).astype(float)
    if (error[wide % 1 > 0] > 5e-4).any():
        warn(f"{name} is {values.dtype.name}, whose precision here is only {error.max():.1g}")
    exponent = np.floor(np.log10(np.abs(wide), where=wide != 0, out=np.zeros_like(wide)))
    result = wide
    for digits in (7, 6):
        scale = 10.0 ** (digits - 1 - exponent)
        rounded = np.rint(wide * scale) / scale
        result = np.where((np.abs(rounded - wide) <= error) & (scale > 1), rounded, result)
    return result


def _were_single(values: np.ndarray) -> bool:
    """Whether doubles show that they were float32, as they may be after `times * second`."""
    last = values.flat[-1] if values.size else 0
    if not abs(last) < 1e30 or float(np.float32(last)) != last:
        return False
    # The ticks of a clock of 1024 Hz fit float32 too, but they are exact.
    return bool((values * 2**16 % 1).any() and (values.astype(np.float32) == values).all())


def _symbol(dimension: Any) -> str:
    from brian2 import farad, hertz, ohm, siemens, volt

    # Brian2's own `get_unit` depends on which units were used before, and may answer "mV/ms".
    named = (str(unit) for unit in (hertz, volt, siemens, ohm, farad) if unit.dim == dimension)
    return "1" if dimension.is_dimensionless else next(named, str(dimension))
