"""Run a script's experiment on given models, watch what it simulates, and keep the data."""

import dataclasses
import pickle
import warnings
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

import numpy as np
import xarray as xr

from cortisync.models import Model, SimulationError
from cortisync.models.engine.definition import describe
from cortisync.models.engine.errors import explain
from cortisync.models.engine.progress import observing
from cortisync.models.engine.recordings import versions
from cortisync.models.engine.running import cache, compiler_identity, find_compiler
from cortisync.models.engine.studies import code_at_start

from ..authoring import Script
from .variants import changed_fields, nearest_base

Made = TypeVar("Made")


@dataclasses.dataclass
class Runs:
    """What an experiment simulated. For each model that it was given, `of` counts the runs, and
    `overridden` those in which each field had another value, or the class was another."""

    of: list[int]
    overridden: list[Counter[str]]
    silent: int = 0
    total: int = 0

    @property
    def silence(self) -> str:
        return f"{self.silent} of {self.total} runs had no spikes." if self.silent else ""

    @property
    def silent_share(self) -> float:
        return self.silent / max(self.total, 1)


@contextmanager
def watching(script: Script, given: Sequence[Model]) -> Iterator[Runs]:
    """Note what is simulated within the block, by an experiment that was `given` these models."""
    runs = Runs([0] * len(given), [Counter() for _ in given])

    def watch(model: Model, recording: xr.Dataset) -> None:
        runs.total += 1
        runs.silent += recording.sizes.get("spike") == 0
        if own := nearest_base(type(model), script.classes):
            place = script.classes.index(own)
            runs.of[place] += 1
            runs.overridden[place].update(_differences(given[place], model))

    try:
        with observing(watch):
            yield runs
    except Exception as error:
        raise SimulationError(f"{explain(error)} {runs.silence}".strip()) from error


class Conditions(NamedTuple):
    """The workers of a script that shares out its own runs, and whether its code `is_as_written`.

    Only the command knows that, whose process is fresh, and only if it loads no file of a user's.
    Otherwise no figure is cached, though its recordings are, which are keyed on the generated C++.
    """

    jobs: int | None = None
    scheduler: str | None = None
    is_as_written: bool = False

    def key(self, models: Sequence[Model], *what: object) -> str | None:
        """The cache's key of something that is made of `models`, or None if it is not kept."""
        if not (self.is_as_written and (compiler := find_compiler())):
            return None
        request = [*map(type, models), *map(describe, models), *what]
        context = [code_at_start(), compiler_identity(*compiler), versions()]
        return cache.fingerprint([*map(repr, request), *context])


def measure(
    script: Script, given: Sequence[Model], seed: int, conditions: Conditions
) -> tuple[xr.Dataset, Runs]:
    """The experiment's data, and what it ran."""

    def run() -> tuple[xr.Dataset, Runs]:
        with watching(script, given) as runs:
            data = script.measure(given, seed, jobs=conditions.jobs, scheduler=conditions.scheduler)
        return data, runs

    is_own = tuple(map(type, given)) == script.classes  # A control may make a class of its own.
    return cached(
        conditions.key(given, script.paper.name, script.name, seed, "data") if is_own else None, run
    )


def cached(key: str | None, make: Callable[[], Made]) -> Made:
    """What `make` returns, from the cache if it is there."""

    def create(folder: Path) -> None:
        (folder / "kept").write_bytes(pickle.dumps(make()))

    if key is None:
        return make()
    with cache.entry("figure", key, create) as folder:
        return pickle.loads((folder / "kept").read_bytes())


def overrides(
    before: Sequence[Model], after: Sequence[Model], runs: Runs
) -> Iterator[tuple[str, int, int]]:
    """Each change that the experiment overrode, in how many runs, and of how many."""
    for name in dict.fromkeys(name for counts in runs.overridden for name in counts):
        changed = [
            place
            for place, (old, new) in enumerate(zip(before, after, strict=True))
            if name in changed_fields(old, new) or (name == "class" and type(old) is not type(new))
        ]
        if count := sum(runs.overridden[place][name] for place in changed):
            total = sum(runs.of[place] for place in changed)
            yield "the class" if name == "class" else name, count, total


def overridden(name: str, count: int, total: int) -> str:
    share = "every run" if count == total else f"{count} of {total} runs"
    return f"The script sets {name} itself, in {share}, where it differs from your value."


@contextmanager
def expecting_nan(expected: bool) -> Iterator[None]:
    """A silent network's measures are NaN. The verdict shows that, so NumPy need not."""
    with warnings.catch_warnings():
        if expected:
            warnings.simplefilter("ignore", RuntimeWarning)
        yield


def _differences(given: Model, simulated: Model) -> list[str]:
    names = [field.name for field in dataclasses.fields(given)]
    found = [n for n in names if not _same(getattr(given, n), getattr(simulated, n, None))]
    return found if isinstance(simulated, type(given)) else ["class", *found]


def _same(given: Any, used: Any) -> bool:
    """Whether two values are equal, also if one number was repeated for each of many columns."""
    if isinstance(given, tuple) and isinstance(used, tuple):
        return len(given) == len(used) and all(map(_same, given, used))
    try:
        return given is used or bool(np.all(np.asarray(given) == np.asarray(used)))
    except ValueError:
        return False
