"""Splitting a coupling into a regular pattern, which the tuned form computes fast, and a rest.

The cells are laid out in rows, each of which is closed to a ring. On a cylinder a link's weight and
delay depend on the rows of its two cells and on their distance round the ring. On a torus they
depend only on the distances along both axes. The rest makes up for every link that differs, so the
choice of a layout decides the speed and never the result.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

SHORTEST_RING = 4  # A cylinder of shorter rings saves too little.


@dataclass(frozen=True)
class Layout:
    """The numbers of the cells by row and column, on a torus or a cylinder."""

    cells: np.ndarray
    is_torus: bool

    def twins(self, targets: np.ndarray, origin: int) -> np.ndarray:
        """For each link to `targets`, the flat index of one that the layout says is equal.

        It is the same link, moved until its target lies in column `origin`, and on a torus also in
        that row.
        """
        rows, columns = self.cells.shape
        row, column = np.divmod(np.argsort(self.cells, axis=None), columns)
        moved = np.roll(self.cells, (-origin * self.is_torus, -origin), axis=(0, 1))
        across = _apart(column, targets, columns)
        if self.is_torus:
            return moved[0, 0] * moved.size + moved[_apart(row, targets, rows), across]
        return moved[row[targets], :1] * moved.size + moved[row, across]


class Links(NamedTuple):
    """Single links, as parallel arrays."""

    targets: np.ndarray
    sources: np.ndarray
    weights: np.ndarray
    steps: np.ndarray


@dataclass(frozen=True)
class Pattern:
    """A coupling as the sum of regular `weights` with their `steps`, and a `rest`."""

    layout: Layout
    weights: np.ndarray
    steps: np.ndarray
    rest: Links


def find_pattern(weights: np.ndarray, steps: np.ndarray) -> Pattern | None:
    """The split that takes the least work, or None if the plain form would do as well."""
    size = len(weights)
    if weights.shape != (size, size):
        return None
    everyone = np.arange(size)
    layouts = list(_layouts(size))

    def is_exact(layout: Layout, targets: np.ndarray) -> bool:
        return bool(_agree(weights, steps, _own(targets, size), layout.twins(targets, 0)).all())

    for layout in layouts:
        # The last cell alone rules out most wrong tori.
        if layout.is_torus and is_exact(layout, everyone[-1:]) and is_exact(layout, everyone):
            return Pattern(layout, weights, steps, Links(*np.zeros((4, 0), dtype=int)))

    sample = np.random.default_rng(0).permutation(size)[:16]
    best = min(layouts, key=lambda each: _work(_split(weights, steps, each, sample), sample))
    pattern, links = _split(weights, steps, best, everyone), np.count_nonzero(weights)
    pays = 2 * len(pattern.rest.targets) <= links and size * _work(pattern, everyone) <= links
    return pattern if pays else None


def _layouts(size: int) -> Iterator[Layout]:
    """Every way to number a grid row by row, with the squarest, which is the fastest, first."""
    shapes = [(rows, size // rows) for rows in range(1, size + 1) if size % rows == 0]
    for shape in sorted(shapes, key=sum):
        grid = np.arange(size).reshape(shape)
        yield Layout(grid, is_torus=True)
        for cells in (grid, grid.T):
            if cells.shape[1] >= SHORTEST_RING:
                yield Layout(cells, is_torus=False)


def _split(weights: np.ndarray, steps: np.ndarray, layout: Layout, targets: np.ndarray) -> Pattern:
    """The links to `targets` as a pattern and a rest."""
    # Three twins vote, so that an odd link at the origin does not become the rule.
    first, second, third = (layout.twins(targets, origin) for origin in range(3))
    usual = np.where(_agree(weights, steps, first, second), first, third)
    own = _own(targets, len(weights))
    odd = ~_agree(weights, steps, own, usual)

    # An odd link is added, and the pattern's link in its place is taken away.
    links = np.concatenate([own[odd], usual[odd]])
    signed = weights.take(links) * np.repeat([1, -1], odd.sum())
    rest = (*np.divmod(np.tile(own[odd], 2), len(weights)), signed, steps.take(links))
    # In the order of the sources, no sum has to wait for the addition before it.
    order = np.argsort(rest[1], kind="stable")
    kept = order[signed[order] != 0]
    return Pattern(layout, weights.take(usual), steps.take(usual), Links(*(x[kept] for x in rest)))


def _work(pattern: Pattern, targets: np.ndarray) -> float:
    """The time per cell and step, in links of the plain form. The factors were measured."""
    rows, columns = pattern.layout.cells.shape
    row = np.argsort(pattern.layout.cells, axis=None) // columns
    shifts = 0 if pattern.layout.is_torus else (row - row[targets, None]) % rows
    kernels = np.unique((pattern.steps * rows + shifts)[pattern.weights != 0])
    rest = len(pattern.rest.targets) / len(targets)
    return (rows + columns) / 5 + len(kernels) / 4 + 1.5 * rest


def _agree(
    weights: np.ndarray, steps: np.ndarray, one: np.ndarray, other: np.ndarray
) -> np.ndarray:
    """Which links are the same. Weights scaled cell by cell differ in the last bits."""
    expected = weights.take(one)
    rounding = 1e-13 * np.abs(expected).max(axis=1, keepdims=True)
    same_weight = np.abs(weights.take(other) - expected) <= rounding
    return same_weight & (steps.take(one) == steps.take(other))


def _own(targets: np.ndarray, size: int) -> np.ndarray:
    """The flat index of each link to `targets`."""
    return targets[:, None] * size + np.arange(size)


def _apart(places: np.ndarray, targets: np.ndarray, length: int) -> np.ndarray:
    """The distance from each target to each cell, given the cells' places round a ring."""
    direct = np.abs(places[targets, None] - places)
    return np.minimum(direct, length - direct)
