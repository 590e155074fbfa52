"""How the cells are numbered, and the pieces from which their wiring is drawn."""

from typing import NamedTuple

import numpy as np
from brian2 import Quantity
from numpy.typing import ArrayLike

RS_CELLS, FS_CELLS = 12, 3
COLUMN_SIZE = RS_CELLS + FS_CELLS


class Pathway(NamedTuple):
    """Synapses of one type. `w` is g times V, as one value or one for each synapse."""

    source: np.ndarray
    target: np.ndarray
    w: ArrayLike
    delay: Quantity


def rs_cells(columns: int) -> np.ndarray:
    """The numbers of the RS cells, with a row for each column."""
    return COLUMN_SIZE * np.arange(columns)[:, None] + np.arange(RS_CELLS)


def fs_cells(columns: int) -> np.ndarray:
    """The same for the FS cells."""
    return COLUMN_SIZE * np.arange(columns)[:, None] + np.arange(RS_CELLS, COLUMN_SIZE)


def choose(rng: np.random.Generator, candidates: np.ndarray, count: int) -> np.ndarray:
    """From each row, `count` without replacement."""
    return rng.permuted(candidates, axis=-1)[..., :count]


def pairs(sources: np.ndarray, targets: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The source and target of each synapse, from arrays that broadcast against each other."""
    sources, targets = np.broadcast_arrays(sources, targets)
    return sources.ravel(), targets.ravel()
