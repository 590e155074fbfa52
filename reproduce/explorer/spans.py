"""The values that a slider and a scan go through."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
from brian2 import Quantity

from cortisync.models.engine.definition import Parameter

from .sampling import Scan

POINTS_OF_A_SCAN = 7
#: By which a scan multiplies a list of values.
FACTORS = (0.25, 0.5, 0.75, 1, 1.25, 1.5, 2)

Span = tuple[float, float, float]  # a start, an end and a step, in the parameter's unit


def slider_range(
    spec: Parameter, value: Any, dt: Any | None, span: tuple[float, float] | None = None
) -> Span:
    """A slider's start, end and step, in the parameter's unit: to three times `value`, if valid.

    With `dt`, it moves in whole numbers of such time steps.
    """
    scale = float(spec.unit or 1)
    here = float(value) / scale
    start, end = span or sorted((0, 3 * here or (10 if spec.kind is int or spec.unit else 1)))
    start, end = min(start, here), max(end, here)
    lowest = spec.above if spec.at_least is None else spec.at_least
    start = start if lowest is None else max(start, float(lowest) / scale)
    end = end if spec.at_most is None else min(end, float(spec.at_most) / scale)
    if end <= start:
        return start, start, 1
    step = 10.0 ** math.floor(math.log10((end - start) / 20))
    if spec.kind is int:
        step = max(step, 1)
    elif dt is not None:
        whole = float(dt) / scale
        step = whole * math.ceil(step / whole - 1e-9)
    start, end = math.ceil(start / step - 1e-9) * step, math.floor(end / step + 1e-9) * step
    if spec.above is not None and start * scale <= float(spec.above):
        start += step
    return start, end, step


def scan_along(name: str, spec: Parameter, span: Span, shown: Sequence[Any]) -> Scan:
    """Even steps along a slider, and the values of the runs that are `shown`."""
    (start, end, step), scale = span, float(spec.unit or 1)
    steps = np.linspace(0, (end - start) / step, POINTS_OF_A_SCAN).round()
    even = (float(f"{each:.10g}") for each in start + step * steps)
    marked = [float(f"{float(each) / scale:.10g}") for each in shown]
    values = {place: with_unit(spec, place * scale) for place in even}
    values |= dict(zip(marked, shown, strict=True))
    label, places = f"{name} ({spec.unit})" if spec.unit else name, sorted(values)
    return Scan(name, label, [values[place] for place in places], places, *marked)


def scan_by_factors(name: str, spec: Parameter, shown: Sequence[Any], dt: Any | None) -> Scan:
    """Multiples of a list of values. With `dt`, they are rounded to such time steps."""
    value = np.asarray(shown[0])
    lists = {factor: factor * value for factor in FACTORS}
    if dt is not None:
        lists = {factor: np.round(each / float(dt)) * float(dt) for factor, each in lists.items()}
    marked = []
    for each in map(np.asarray, shown):
        factor = float(f"{abs(each).sum() / abs(value).sum():.10g}")
        if each.shape == value.shape and np.allclose(each, factor * value, atol=0):
            lists[factor] = each
            marked.append(factor)
    places = sorted(lists)
    values = [with_unit(spec, lists[place]) for place in places]
    return Scan(name, f"Factor on {name}", values, places, *marked)


def with_unit(spec: Parameter, numbers: Any) -> Any:
    return Quantity(numbers, dim=spec.unit.dim) if spec.unit else numbers
