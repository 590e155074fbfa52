"""Repeat an experiment over seeds or values."""

from collections.abc import Callable, Iterable
from typing import Any, TypeVar

import numpy as np
import xarray as xr

Data = TypeVar("Data", xr.DataArray, xr.Dataset)


def seeds(seed: int, count: int) -> list[int]:
    """Seeds for `count` realisations. Another `seed` gives others, and more only adds to them."""
    return [int(each) for each in np.random.SeedSequence(seed).generate_state(count)]


def over(name: str, values: Iterable[Any], run: Callable[[Any], Data], units: str = "1") -> Data:
    """The results of `run` for each of `values`, along a new dimension that they label."""
    values = list(values)
    results = xr.concat([run(value) for value in values], name)
    return results.assign_coords({name: (name, values, {"units": units})})
