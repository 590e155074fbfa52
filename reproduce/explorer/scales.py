"""Give the panels of two figures that show the same quantity the same scale."""

import re
from collections.abc import Callable, Iterator
from typing import Any

from matplotlib.figure import Figure

#: The lowest and highest value in SI units, by the quantity.
Scales = dict[str, tuple[float, float]]

_FACTORS = {"": 1.0, "m": 1e-3, "µ": 1e-6, "n": 1e-9, "p": 1e-12}
_PREFIX = re.compile(r"(?<=\()[mµnp](?=[VASFms]\))")

# A quantity, the factor that brings it to SI, its limits, and what sets them.
_Scale = tuple[str, float, tuple[float, float], Callable[[float, float], Any]]


def scales_of(figure: Figure) -> Scales:
    found: Scales = {}
    for quantity, factor, (low, high), _ in _scales_in(figure):
        ends = factor * low, factor * high, *found.get(quantity, ())
        found[quantity] = min(ends), max(ends)
    return found


def widened(own: Scales, other: Scales) -> Scales:
    """Each of the `own` scales, made wide enough for the `other` of the same quantity."""
    return {name: _joint(name, ends, other.get(name, ends)) for name, ends in own.items()}


def _joint(
    quantity: str, own: tuple[float, float], other: tuple[float, float]
) -> tuple[float, float]:
    lows, highs = zip(own, other, strict=True)
    height = max(own[1] - own[0], other[1] - other[0])
    if quantity.startswith("linear") and max(lows) - min(highs) > height:
        # Small swings around distant levels would both be flat lines, so only the height is shared.
        return (sum(own) - height) / 2, (sum(own) + height) / 2
    return min(lows), max(highs)


def apply_scales(figure: Figure, scales: Scales) -> None:
    for quantity, factor, _, set_limits in _scales_in(figure):
        low, high = scales[quantity]
        set_limits(low / factor, high / factor)


def _scales_in(figure: Figure) -> Iterator[_Scale]:
    """The vertical axis of each curve and the colours of each map. A raster counts downwards."""
    for axes in figure.axes:
        maps = [(each, each.colorbar) for each in axes.collections if each.colorbar]
        for each, bar in maps:
            label = bar.long_axis.get_label_text() or axes.get_title()
            yield _scale(f"colour: {label}", each.get_clim(), each.set_clim)
        if axes.lines and not maps and not axes.yaxis_inverted():
            label = f"{axes.get_yscale()}: {axes.get_ylabel()}"
            yield _scale(label, axes.get_ylim(), axes.set_ylim)


def _scale(label: str, limits: Any, set_limits: Callable[[float, float], Any]) -> _Scale:
    """A trace that has collapsed may be drawn in µV, and the other in mV."""
    prefix = match[0] if (match := _PREFIX.search(label)) else ""
    return _PREFIX.sub("", label), _FACTORS[prefix], limits, set_limits
