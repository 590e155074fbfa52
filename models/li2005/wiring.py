"""Who contacts whom (section 1.3). Each function gives the source and target cell of synapses."""

from typing import NamedTuple

import numpy as np
from brian2 import Quantity
from numpy.typing import ArrayLike

RS_CELLS, FS_CELLS = 12, 3
COLUMN_SIZE = RS_CELLS + FS_CELLS

Pairs = tuple[np.ndarray, np.ndarray]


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
    return COLUMN_SIZE * np.arange(columns)[:, None] + np.arange(RS_CELLS, COLUMN_SIZE)


def rs_to_rs(rng: np.random.Generator, columns: int, targets: int) -> Pairs:
    """Each RS cell projects to some of the other RS cells of its column."""
    cells = rs_cells(columns)
    others = np.stack([np.delete(cells, own, axis=1) for own in range(RS_CELLS)], axis=1)
    return _pairs(cells[..., None], _choose(rng, others, targets))


def rs_to_fs(rng: np.random.Generator, columns: int, sources: int) -> Pairs:
    """Each FS cell receives from some RS cells of its column."""
    candidates = rs_cells(columns)[:, None].repeat(FS_CELLS, axis=1)
    return _pairs(_choose(rng, candidates, sources), fs_cells(columns)[..., None])


def fs_to_rs(rng: np.random.Generator, columns: int, targets: int) -> Pairs:
    """Each FS cell projects to some RS cells of its column."""
    return rs_to_fs(rng, columns, targets)[::-1]


def between_columns(
    rng: np.random.Generator, columns: int, sources: int, targets: int, contacts: int
) -> Pairs:
    """From each column to every other, a few RS sources share out a few RS targets.

    The targets are dealt in turn, `contacts` to each source, starting over when they run out.
    """
    sender, receiver = np.nonzero(~np.eye(columns, dtype=bool))
    cells = rs_cells(columns)
    dealt = np.arange(sources * contacts).reshape(sources, contacts) % targets
    return _pairs(
        _choose(rng, cells[sender], sources)[..., None],
        _choose(rng, cells[receiver], targets)[:, dealt],
    )


def _choose(rng: np.random.Generator, candidates: np.ndarray, count: int) -> np.ndarray:
    """From each row, `count` without replacement."""
    return rng.permuted(candidates, axis=-1)[..., :count]


def _pairs(sources: np.ndarray, targets: np.ndarray) -> Pairs:
    sources, targets = np.broadcast_arrays(sources, targets)
    return sources.ravel(), targets.ravel()
