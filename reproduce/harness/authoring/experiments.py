"""What experiments are made of: repeats over seeds or values, and models of another class."""

import json
from collections.abc import Callable, Iterable
from dataclasses import fields
from typing import Any, TypeVar

import numpy as np
import xarray as xr
from brian2 import Quantity

from cortisync.models import Model, parameters
from cortisync.models.engine.definition import parse
from cortisync.models.engine.units import units_of

Data = TypeVar("Data", xr.DataArray, xr.Dataset)


def seeds(seed: int, count: int) -> list[int]:
    """Seeds for `count` realisations. Another `seed` gives others, and more only adds to them."""
    return [int(each) for each in np.random.SeedSequence(seed).generate_state(count)]


def over(name: str, values: Iterable[Any], run: Callable[[Any], Data], units: str = "1") -> Data:
    """The results of `run` for each of `values`, along a new dimension that they label.

    Values with a Brian2 unit label it in SI units, and plain numbers in `units`.
    """
    values = list(values)
    results = xr.concat([run(value) for value in values], name)
    if isinstance(values[0], Quantity):
        values, units = [float(f"{float(value):.12g}") for value in values], units_of(values[0])
    return results.assign_coords({name: (name, values, {"units": units})})


def recast(model: Model, cls: type[Model], **changes: Any) -> Any:
    """An instance of `cls`, a subclass of the model's class, with its values and the `changes`."""
    values = {field.name: getattr(model, field.name) for field in fields(model) if field.init}
    return cls(**values | changes)


def recorded_value(recording: xr.Dataset, cls: type[Model], name: str) -> Any:
    """The value that the parameter `name` of `cls` had in the run that gave a recording."""
    return parse(name, parameters(cls)[name], json.loads(recording.attrs["parameters"])[name])
