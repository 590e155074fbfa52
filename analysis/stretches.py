"""Stretches of time that belong to spike trains, such as those in which a cell was not observed."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .grid import bin_index, slack
from .limits import MAX_SPIKES, require_at_most


class Stretches(NamedTuple):
    """Stretches with start <= time < stop, by train and time. Those of a train never touch.

    >>> Stretches.of([0, 0], [1, 2], [3, 4]).complement(1).clipped(0, 9).start
    array([0., 4.])
    """

    train: np.ndarray
    start: np.ndarray
    stop: np.ndarray

    @classmethod
    def of(cls, train: ArrayLike = (), start: ArrayLike = (), stop: ArrayLike = ()) -> "Stretches":
        """Sort stretches, join those that overlap, and drop those that are only rounding error."""
        train, start, stop = np.broadcast_arrays(train, start, stop)
        is_real = stop > start + 1e-9
        trains = np.tile(train[is_real].astype(np.int64), 2)
        edges = np.concatenate([start[is_real], stop[is_real]]).astype(float)
        opens = np.repeat([1, -1], is_real.sum())
        order = np.lexsort((-opens, edges, trains))
        depth = opens[order].cumsum()
        first, last = order[(depth == 1) & (opens[order] == 1)], order[depth == 0]
        return cls(trains[first], edges[first], edges[last])

    @classmethod
    def for_all(cls, trains: int, start: ArrayLike, stop: ArrayLike) -> "Stretches":
        """The same stretches for each train."""
        require_at_most(trains * np.size(start), MAX_SPIKES, "stretches of time over all cells")
        return cls.of(np.arange(trains)[:, None], start, stop)

    def union(self, *others: "Stretches") -> "Stretches":
        return Stretches.of(*map(np.concatenate, zip(self, *others, strict=True)))

    def complement(self, trains: int) -> "Stretches":
        """All other time, without beginning or end."""
        train, endless = np.append(np.arange(trains), self.train), np.full(trains, np.inf)
        start, stop = np.append(-endless, self.stop), np.append(endless, self.start)
        opening, closing = np.lexsort((start, train)), np.lexsort((stop, train))
        return Stretches.of(train[opening], start[opening], stop[closing])

    def clipped(self, start: float, stop: float) -> "Stretches":
        return Stretches.of(self.train, self.start.clip(start, stop), self.stop.clip(start, stop))

    def renumbered(self, numbers: np.ndarray) -> "Stretches":
        """Give each train its new number, and drop those whose number is -1."""
        kept = numbers[self.train] >= 0
        return Stretches.of(numbers[self.train[kept]], self.start[kept], self.stop[kept])

    def in_trials(self, starts: np.ndarray, length: float, cells: int) -> "Stretches":
        """Cut the stretches of a session's cells into trials, each with its own trains and time."""
        order = starts.argsort()
        low = starts[order].searchsorted(self.start - length, "right")
        counts = starts[order].searchsorted(self.stop) - low
        own = np.repeat(np.arange(counts.size), counts)
        trial = order[np.arange(own.size) + (low + counts - counts.cumsum())[own]]
        edges = ((edge[own] - starts[trial]).round(12) for edge in (self.start, self.stop))
        return Stretches.of(trial * cells + self.train[own], *edges).clipped(0, length)

    def in_bins(self, start: float, width: float, bins: int) -> "Stretches":
        """The numbers of the bins that the stretches touch, if only in part."""
        own = self.clipped(start, start + width * bins)
        edges = bin_index(own.start, start, width), -bin_index(-own.stop, -start, width)
        return Stretches.of(own.train, *edges)

    def end_to_end(self, cells: int, period: float) -> "Stretches":
        """Give each cell one train, in which a trial starts every `period`."""
        trial, cell = np.divmod(self.train, max(cells, 1))
        return Stretches.of(cell, self.start + trial * period, self.stop + trial * period)

    def length_before(self, time: np.ndarray) -> np.ndarray:
        """How much of the stretches of a single train has passed at each time."""
        passed = np.append(0, (self.stop - self.start).cumsum()).repeat(2)[1:-1]
        edges = np.column_stack([self.start, self.stop]).ravel()
        return np.interp(time, edges, passed) if edges.size else np.zeros(time.shape)

    def lengths(self, trains: int) -> np.ndarray:
        """The time that each train's stretches take together."""
        return np.bincount(self.train, self.stop - self.start, trains)

    def edges_before(self, train: ArrayLike, time: np.ndarray) -> np.ndarray:
        """Count the starts and stops up to each time of a train. An odd count means inside."""
        edges = _ordered(self.train.repeat(2), np.column_stack([self.start, self.stop]).ravel())
        return edges.searchsorted(_ordered(train, time + slack(time)), "right")

    def hold(self, train: ArrayLike, time: np.ndarray) -> np.ndarray:
        """Mark the times that lie within a stretch of their train."""
        return self.edges_before(train, time) % 2 == 1


def _ordered(train: ArrayLike, time: np.ndarray) -> np.ndarray:
    """Pairs that NumPy sorts by train and then by time, as it does complex numbers."""
    pairs = np.empty(time.size, dtype=complex)
    pairs.real, pairs.imag = train, time
    return pairs
