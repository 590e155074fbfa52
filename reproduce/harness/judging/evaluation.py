"""One script on one model with one seed: its data, its claims and their controls."""

import dataclasses
import os
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cached_property
from typing import TypeVar

import xarray as xr

from cortisync.models import Model, ParameterError
from cortisync.models.engine.errors import explain
from cortisync.models.engine.progress import listening
from cortisync.models.engine.running import cache

from ..authoring import Claim, Script
from .controls import Controls
from .experiments import Conditions, Runs, cached, expecting_nan, measure
from .table import Row
from .variants import Variant, changes_of, in_words

Made = TypeVar("Made")


@dataclasses.dataclass
class Judged:
    """What an `Evaluation` gave. `work` counts the builds and simulations that it needed."""

    rows: list[Row]
    runs: Runs | None
    seconds: float
    errors: list[str] = dataclasses.field(default_factory=list)
    files: dict[str, bytes] = dataclasses.field(default_factory=dict)
    work: Counter[str] = dataclasses.field(default_factory=Counter)


@dataclasses.dataclass
class Evaluation:
    """One script on one variant, or on the paper's own models if that is None.

    No step raises. What goes wrong is added to `errors`, so that it costs nothing else.
    """

    script: Script
    variant: Variant | None
    seed: int
    with_controls: bool = False
    with_files: bool = False
    with_svg: bool = False
    conditions: Conditions = dataclasses.field(default_factory=Conditions)
    errors: list[str] = dataclasses.field(default_factory=list)

    @cached_property
    def models(self) -> tuple[Model, ...]:
        return tuple((self.variant or {}).get(cls) or cls() for cls in self.script.classes)

    @cached_property
    def label(self) -> str:
        """What a figure says about how it differs from the paper's own, or "" if it does not."""
        used = dict(zip(self.script.classes, self.models, strict=True))
        return "" if self.variant is None else in_words(changes_of(self.script.paper, used))

    @cached_property
    def measured(self) -> tuple[xr.Dataset, Runs] | None:
        with self.surviving():
            if self.variant is not None and not self.script.classes:
                raise ParameterError("Its paper has no `models`, so it cannot run a variant.")
            return measure(self.script, self.models, self.seed, self.conditions)
        return None

    @cached_property
    def data(self) -> xr.Dataset | None:
        if self.measured is None or not self.label:
            return self.measured and self.measured[0]
        return self.measured[0].assign_attrs(variant=self.label)

    @cached_property
    def claims(self) -> list[Claim]:
        """The claims, or those that came before one that failed."""
        found: dict[str, Claim] = {}
        fitted = self.script.paper.calibrated_claims
        if self.data is not None and self.script.claims:
            with self.surviving():
                for claim in self.script.claims(self.data):
                    if claim.id in found:
                        raise ParameterError(f"Two claims are called {claim.id}.")
                    is_fitted = claim.calibrated or claim.id in fitted
                    found[claim.id] = dataclasses.replace(claim, calibrated=is_fitted)
        return list(found.values())

    @contextmanager
    def surviving(self) -> Iterator[None]:
        try:
            with expecting_nan(self.variant is not None):
                yield
        except Exception as error:
            self.errors.append(explain(error))

    @property
    def is_cached(self) -> bool:
        return all(key and cache.holds("figure", key) for key in self._keys)

    def judge(self) -> Judged:
        work = Counter[str]()
        with listening(lambda stage, done: work.update([stage] * (done is None))):
            judged = self._cached_if_sound(self._keys[0], self._judge)
            files = self._cached_if_sound(self._keys[1], self._files) if self.with_files else {}
        return dataclasses.replace(judged, errors=self.errors, files=files, work=work)

    def _judge(self) -> Judged:
        start = sum(os.times()[:4])  # Processor time, which a busy machine does not stretch.
        rows = [Row.of(claim, self.seed) for claim in self.claims]
        seconds = sum(os.times()[:4]) - start
        if self.with_controls and self.measured:
            controls = Controls(
                self.script, self.models, self.seed, *self.measured, self.conditions
            )
            rows += [
                controls.judge(each, claim) for claim in self.claims for each in claim.controls
            ]
            if self.variant is None:  # A variant may well diverge under a control.
                self.errors += [f"With {row.control}: {row.error}" for row in rows if row.error]
        return Judged(rows, self.measured and self.measured[1], seconds)

    def _files(self) -> dict[str, bytes]:
        files: dict[str, bytes] = {}
        if self.data is not None:
            with self.surviving():
                files.update(self.script.files(self.data, self.label, self.with_svg))
        return files

    @cached_property
    def _keys(self) -> list[str | None]:
        """The cache's keys for the verdicts and, if they are wanted, for the files."""
        key = self.conditions.key(
            self.models, self.script.paper.name, self.script.name, self.seed, self.label
        )
        wanted = [f"claims {self.with_controls}", *[f"files {self.with_svg}"] * self.with_files]
        return [key and cache.fingerprint([key, each]) for each in wanted]

    def _cached_if_sound(self, key: str | None, make: Callable[[], Made]) -> Made:
        """A failure may have been the machine's, so it is tried again next time."""
        made = []

        def make_sound() -> Made:
            made.append(make())
            if self.errors:
                raise _Unsound
            return made[0]

        with suppress(_Unsound):
            return cached(key, make_sound)
        return made[0]


class _Unsound(Exception):
    """Keeps a result out of the cache."""
