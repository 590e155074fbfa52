"""Measures with only the digits that mean something, and whether two differ by more than noise."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
import xarray as xr

from cortisync.models.engine.studies import change_between

_USUAL_UNITS = {"s": (1e3, "ms"), "V": (1e3, "mV"), "S": (1e9, "nS"), "A": (1e12, "pA")}


class Reading(NamedTuple):
    """One run's value of a measure, in the unit in which it is shown."""

    value: float
    unit: str = ""
    is_count: bool = False

    @classmethod
    def of(cls, measure: xr.DataArray) -> "Reading":
        value, unit = float(measure.mean()) if measure.size else math.nan, measure.units
        factor, unit = _USUAL_UNITS.get(unit, (1, unit))
        value *= factor
        is_count = measure.dtype.kind != "f" and measure.size == 1
        return cls(value if math.isfinite(value) else math.nan, unit * (unit != "1"), is_count)

    def __str__(self) -> str:
        """A count in full, and else two digits, since another seed seldom leaves a third."""
        if math.isnan(self.value):
            return "undefined"
        decimals = 0 if self.is_count else _decimals(self.value, digits=2)
        return f"{_written(self.value, decimals)} {self.unit}".strip()


@dataclass(frozen=True)
class Scatter:
    """A measure's readings on several seeds."""

    readings: Sequence[Reading]

    @property
    def values(self) -> list[float]:
        return [each.value for each in self.readings if not math.isnan(each.value)]

    @property
    def sd(self) -> float:
        return float(np.std(self.values, ddof=1)) if len(set(self.values)) > 1 else 0.0

    def __str__(self) -> str:
        """The mean and SD, down to the first digit of the SD, or to the second after a 1."""
        if not self.values:
            return "undefined"
        mean = float(np.mean(self.values))
        if self.sd:
            decimals = _decimals(self.sd / 2, digits=1)
            text = f"{_written(mean, decimals)} ± {_written(self.sd, decimals)}"
        else:
            text = _written(mean, 0 if mean.is_integer() else _decimals(mean, digits=3))
        unit = max(each.unit for each in self.readings)
        share = f"(defined on {len(self.values)} of {len(self.readings)} seeds)"
        return " ".join(filter(None, [text, unit, share * (len(self.values) < len(self.readings))]))

    def change_from(self, other: "Scatter") -> Literal["real", "unclear", "noise", "none"] | None:
        """It is None if the measure is nowhere defined."""
        if not (self.values or other.values):
            return None
        old, new = ([each.value for each in side.readings] for side in (other, self))
        if np.allclose([*old, *new], (self.values or other.values)[0], rtol=1e-9, atol=0):
            return "none"
        return change_between(old, new)


def _decimals(value: float, digits: int) -> int:
    """How many decimals show that many `digits` of `value`."""
    return digits - 1 - int(f"{value:.{digits - 1}e}".partition("e")[2]) if value else 0


def _written(value: float, decimals: int) -> str:
    value = round(value, decimals) + 0.0
    if decimals > 6 and value:
        power = math.floor(math.log10(abs(value)))
        raised = str(power).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
        return f"{value / 10**power:.{max(decimals + power, 0)}f} × 10{raised}".replace("-", "−")
    return f"{value:{',' * (abs(value) >= 1e4)}.{max(decimals, 0)}f}".replace("-", "−")
