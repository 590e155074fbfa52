"""The checks that many claims share. What a silent model leaves undefined is NaN, and fails."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from cortisync.reproduce.harness import Check, check, exactly
from cortisync.reproduce.wells2006.measures import Neurons


def median(values: ArrayLike) -> float:
    return float(np.median(np.asarray(values))) if np.size(values) else np.nan


def given(spikes: Any, value: Any) -> float:
    """`value`, or NaN if there are none of the `spikes` that give it a meaning."""
    return float(value) if len(spikes) else np.nan


def exact(name: str, value: Any, paper: int, unit: str = "ms") -> Check:
    """A check of a whole number."""
    return check(name, value, exactly(paper), unit=unit)


def count(name: str, value: Any, paper: int) -> Check:
    return exact(name, value, paper, unit="")


def totals(N: Neurons) -> list[Check]:
    """Two numbers that change if any spike of the run does."""
    return [
        check("Spikes in the whole chain", len(N.times)),
        check("Sum of all spike times in the chain", N.times.sum(), unit="ms"),
    ]
