"""Spikes in the one form that all measures take, and the ways to gather them into it."""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import xarray as xr

from .grid import in_window, slack
from .labels import as_labels, plain, positions, require_distinct
from .stretches import Stretches
from .units import Interval, interval, warn, with_units

Window = tuple[float, float]

# A recording's own names, which no label of its cells may take.
_RESERVED = re.compile(r"cell|trial|time|channel|interval|unobserved.*|spike(_time|_cell|_trial)?")


class Spikes(NamedTuple):
    """Spikes as flat arrays. A train is the spikes of one cell in one trial."""

    time: np.ndarray  # seconds, in any order
    train: np.ndarray  # each spike's flat position in `layout`
    layout: xr.DataArray  # one labelled element per train, over (trial, cell), (cell) or nothing
    window: Window | None  # the time observed, where it is known
    gaps: Stretches = Stretches.of()  # when a train was not observed all the same

    @property
    def cells(self) -> xr.DataArray:
        """One labelled element per cell, whatever the trials."""
        return self.layout.isel(trial=0, drop=True, missing_dims="ignore")

    def span(self) -> Window:
        """Return the window, for the measures that cannot do without it."""
        if self.window is None:
            raise ValueError("the time these spikes cover is unknown: give window=(start, stop)")
        return self.window

    def per_train(self, values: np.ndarray, units: str) -> xr.DataArray:
        return with_units(self.layout.copy(data=values.reshape(self.layout.shape)), units)

    def trials_and_cells(self) -> tuple[np.ndarray, np.ndarray]:
        """Return each spike's position among the trials and among the cells."""
        return np.divmod(self.train, max(1, self.layout.sizes.get("cell", 1)))

    def only(self, kept: np.ndarray) -> "Spikes":
        return self if kept.all() else self._replace(time=self.time[kept], train=self.train[kept])

    def observed(self) -> "Spikes":
        """Keep the spikes that lie in no gap of their train."""
        return self.only(~self.gaps.hold(self.train, self.time)) if self.gaps.train.size else self

    def seen_in(self, seen: Stretches) -> "Spikes":
        """Make all other time a gap.

        Other tools count a spike at the very end as inside, so it moves 2 ns to be so here too.
        """
        earlier = self.time - 2 * slack(self.time)
        is_at_end = seen.hold(self.train, earlier) & ~seen.hold(self.train, self.time)
        time = np.where(is_at_end, earlier, self.time)
        return self._replace(time=time, gaps=seen.complement(self.layout.size))

    def renumbered(self, numbers: np.ndarray, layout: xr.DataArray) -> "Spikes":
        """Move each train to its place in another layout, and drop those whose place is -1."""
        train, gaps = numbers[self.train], self.gaps.renumbered(numbers)
        return Spikes(self.time, train, layout, self.window, gaps).only(train >= 0)

    def during(self, start: float, stop: float) -> "Spikes":
        """Keep the spikes with start <= time < stop."""
        kept = self.only(in_window(self.time, start, stop))
        return kept._replace(window=(start, stop), gaps=self.gaps.clipped(start, stop))

    def within(self, window: Interval) -> "Spikes":
        """Keep the spikes in a user's window, which must be plausible for them."""
        start, stop = interval(window, "s", "window")
        chosen = self.during(start, stop)
        if self.window:
            first, last = self.window
            if start + slack(start) < first or stop - slack(stop) > last:
                raise ValueError(
                    f"window must lie within the recorded {first:g} to {last:g} s, since no other "
                    "time was observed"
                )
        elif self.time.size:
            first, last, inside = self.time.min(), self.time.max(), chosen.time.size
            spikes_in_ms = inside <= self.layout.size and 500 * stop < last <= 1000 * stop
            window_in_ms = inside >= 10 and 0 < last <= stop / 1000 < 2 * last
            if not inside or spikes_in_ms or window_in_ms:
                warn(
                    f"the window is {start:g} to {stop:g} s, but the spikes last from {first:g} to "
                    f"{last:g} s, with {self.time.size - inside} of {self.time.size} outside it. "
                    "Bare numbers are seconds: if they are meant as ms, multiply them by ms"
                )
        return chosen

    def descriptions(self) -> dict[str, np.ndarray]:
        """The labels with a value per cell, besides the cells' own."""
        return {str(name): c.values for name, c in self.cells.coords.items() if name != "cell"}

    def described(self, labels: Mapping[str, Any]) -> "Spikes":
        """Add labels with a value per cell. A reserved name gets a prefix: `cell_channel`."""
        coords = {}
        for name, values in labels.items():
            own = name
            while _RESERVED.fullmatch(own) or (own != name and own in labels):
                own = f"cell_{own}"
            coords[own] = ("cell", plain(values))
        return self._replace(layout=self.layout.assign_coords(coords))

    def in_trials_of(self, other: xr.DataArray, names: str) -> "Spikes":
        """Put the trials into the order of `other`, which must have the same ones."""
        counts = [each.sizes.get("trial", 1) for each in (self.layout, other)]
        if counts == [1, 1]:
            return self
        if counts[0] != counts[1] or set(self.layout.trial.values) != set(other.trial.values):
            raise ValueError(f"{names} must have the same trials: choose with .sel(trial=...)")
        firsts = positions(other.trial.values, self.layout.trial.values) * self.cells.size
        numbers = np.add.outer(firsts, np.arange(self.cells.size)).ravel()
        return self.renumbered(numbers, self.layout.sel(trial=other.trial.values))


def labelled_spikes(
    time: np.ndarray,
    cell: Any,
    trial: Any = None,
    *,
    all_cells: Any = None,
    all_trials: Any = None,
    window: Window | None = None,
) -> Spikes:
    """Gather spikes from each one's time, cell and trial. `all_cells` includes silent ones."""
    train, coords = np.zeros(time.size, dtype=np.int64), {}
    for dim, each, listed in (("trial", trial, all_trials), ("cell", cell, all_cells)):
        if each is None:
            continue
        each = as_labels(each, f"{dim}s")
        if each.size != time.size:
            raise ValueError(f"there are {time.size} times but {each.size} {dim}s: give one each")
        labels = np.sort(pd.unique(each)) if listed is None else as_labels(listed, f"all_{dim}s")
        position = positions(labels, each)
        if missing := pd.unique(each[position < 0])[:5].tolist():
            raise ValueError(f"there are spikes of {dim}s {missing}, which all_{dim}s leaves out")
        train, coords[dim] = train * labels.size + position, plain(labels)
    return Spikes(time, train, empty_layout(coords, list(coords)), window)


def spikes_from_trains(trains: list[np.ndarray], cells: Any = None) -> Spikes:
    """Gather spikes from a train per cell. The cells count from 0 unless they are given."""
    labels = np.arange(len(trains)) if cells is None else as_labels(cells, "cells")
    require_distinct(labels)
    train = np.repeat(np.arange(len(trains)), [len(each) for each in trains])
    layout = empty_layout({"cell": plain(labels)}, ["cell"])
    return Spikes(np.concatenate([[], *trains]), train, layout, None)


def side_by_side(parts: Sequence[Spikes], cells: np.ndarray) -> Spikes:
    """Join sets of cells without trials, under the labels `cells`. Each keeps its time observed."""
    require_distinct(cells)
    firsts = np.cumsum([0, *(part.layout.size for part in parts)])
    windows = [part.window for part in parts if part.window]
    gaps = []
    for first, part in zip(firsts, parts, strict=False):
        start, stop = part.window or (-np.inf, np.inf)
        outside = Stretches.for_all(part.layout.size, [-np.inf, stop], [start, np.inf])
        gaps += [each._replace(train=each.train + first) for each in (part.gaps, outside)]
    joined = Spikes(
        np.concatenate([part.time for part in parts]),
        np.concatenate([part.train + first for first, part in zip(firsts, parts, strict=False)]),
        empty_layout({"cell": plain(cells)}, ["cell"]),
        (float(np.min(windows)), float(np.max(windows))) if len(windows) == len(parts) else None,
        Stretches.union(*gaps),
    )
    labels = [pd.DataFrame(part.descriptions(), range(part.layout.size)) for part in parts]
    return joined.described(filled(pd.concat(labels)))


def as_populations(parts: Mapping[str, Spikes]) -> Spikes:
    """Join sets of cells that are each numbered anew. Cell 3 of "V1" becomes "V1/3"."""
    if len(parts) == 1:
        return next(iter(parts.values()))
    cells = [(name, cell) for name, part in parts.items() for cell in part.layout.cell.values]
    joined = side_by_side(list(parts.values()), np.array([f"{n}/{cell}" for n, cell in cells]))
    if "population" in joined.layout.coords:
        joined = joined.described({"cell_population": joined.layout.population.values})
    return joined.described({"population": [name for name, _ in cells]})


def filled(labels: pd.DataFrame) -> dict[str, np.ndarray]:
    """The labels of cells, with empty text or NaN for the cells that have none."""
    return {
        str(name): np.array((c if c.dtype.kind in "biuf" else c.fillna("")).tolist())
        for name, c in labels.items()
    }


def empty_layout(coords: Mapping[Any, Any], dims: list[str]) -> xr.DataArray:
    return xr.DataArray(np.zeros([len(coords[dim]) for dim in dims]), coords, dims)
