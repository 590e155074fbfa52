"""The one definition of a real change: a permutation test, which assumes no distribution.

It therefore keeps its rate of false alarms on counts, skewed values and undefined ones.
"""

from functools import lru_cache
from itertools import combinations
from math import comb
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

Change = Literal["real", "unclear", "noise"]

#: Below the first p a change is real, and above the second noise explains it.
P_REAL, P_NOISE = 0.002, 0.05
_MOST_ARRANGEMENTS = 50_000


def change_between(before: ArrayLike, after: ArrayLike) -> Change:
    """Each has a row for each seed. Several measures may be its columns, and NaN is undefined."""
    chance = p_value(before, after)
    sizes = len(np.asarray(before)), len(np.asarray(after))
    if chance < P_REAL:
        return "real"
    # With few seeds, even the greatest difference can have a large p.
    return "noise" if chance > max(P_NOISE, 2.5 / comb(sum(sizes), sizes[0])) else "unclear"


def p_value(before: ArrayLike, after: ArrayLike) -> float:
    """How often seeds that are dealt out anew make the means of some measure differ as much."""
    old, new = (np.asarray(each, float) for each in (before, after))
    if not (len(old) and len(new)):
        return 1.0
    values = np.concatenate([old, new]).reshape(len(old) + len(new), -1)
    defined = np.isfinite(values)
    means = np.where(defined, values, 0).sum(0) / np.maximum(defined.sum(0), 1)
    columns = np.hstack([np.where(defined, values, means), defined])
    columns = columns[:, np.ptp(columns, axis=0) > 1e-9 * abs(columns).max(0)]
    scores = (columns - columns.mean(0)) / columns.std(0)
    distances = abs(_arrangements(len(old), len(new)) @ scores).max(1, initial=0)
    return float(np.mean(distances >= distances[0] - 1e-9))


@lru_cache(16)
def _arrangements(first: int, second: int) -> np.ndarray:
    """A row for each way to choose the first group, or for a random sample. Row 0 is the real."""
    real = np.arange(first + second) < first
    if comb(first + second, first) > _MOST_ARRANGEMENTS:
        copies = np.tile(real, (min(_MOST_ARRANGEMENTS, 10**7 // len(real)), 1))
        return np.vstack([real, np.random.default_rng(0).permuted(copies, axis=1)]).astype(float)
    chosen = np.array(list(combinations(range(first + second), first)))
    rows = np.zeros((len(chosen), first + second))
    np.put_along_axis(rows, chosen, 1, axis=1)
    return rows
