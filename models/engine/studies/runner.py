"""The one runner: a function at many points, with workers, progress and failures."""

import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from numbers import Integral
from typing import Any, Self, TypeVar

import joblib

from ..definition import NO_SEED, Model, check_seed
from ..errors import ParameterError, explain
from ..progress import counting
from .serialisation import CannotBeSent
from .tasks import Checked
from .workers import on_workers

MAX_POINTS = 100_000

Result = TypeVar("Result")


class Failure(str):
    """Why a point has no result."""


@dataclass(frozen=True)
class Runner:
    """`jobs` is the number of local workers, by default one per core. With the address of a Dask
    `scheduler`, its workers are used instead. `advance` is called as each point ends."""

    jobs: int | None = None
    scheduler: str | None = None
    advance: Callable[[], object] = lambda: None
    _checked: dict[Any, Checked] = field(default_factory=dict, repr=False)

    def __post_init__(self) -> None:
        if self.jobs is not None and not (isinstance(self.jobs, Integral) and int(self.jobs) >= 1):
            raise ParameterError(f"jobs must be a whole number, at least 1, not {self.jobs!r}.")

    @contextmanager
    def counting(self, work: str, total: int, visible: bool = True) -> Iterator[Self]:
        """The same runner with a progress bar."""
        with counting(work, total, visible=visible and total > 0) as advance:
            yield replace(self, advance=advance)

    def each(
        self,
        function: Callable[..., Result],
        points: Sequence[tuple[Any, ...]],
        models: Sequence[Model] = (),
        tolerated: tuple[type[Exception], ...] = (),
    ) -> Iterator[tuple[int, Result | Failure]]:
        """The number of each point and `function(*point)`, in the order in which they end.

        A `tolerated` error becomes a `Failure`, and any other ends the work. A worker must
        generate the same networks for `models` as this process does.
        """

        def attempt(number: int, *point: Any) -> tuple[int, Result | Failure]:
            try:
                return number, function(*point)
            except tolerated as error:
                return number, Failure(explain(error))

        tasks = [(number, *point) for number, point in enumerate(points)]
        outcomes: Iterator[Any] = (attempt(*task) for task in tasks)
        jobs = min(self.jobs or joblib.cpu_count(), len(tasks))
        if tasks and (self.scheduler or jobs > 1):
            if function not in self._checked:
                self._checked[function] = Checked(attempt, models)
            try:
                outcomes = on_workers(self._checked[function], tasks, jobs, self.scheduler)
            except CannotBeSent as error:
                if self.scheduler:
                    raise
                warnings.warn(f"{error} Until then, one process does all the work.", stacklevel=3)
        for outcome in outcomes:
            self.advance()
            yield outcome

    def all(self, function: Callable[..., Any], points: Sequence[Any], **options: Any) -> list[Any]:
        """What `each` gives, in the order of the points."""
        outcomes = dict(self.each(function, points, **options))
        return [outcomes[number] for number in range(len(points))]


def chosen_seeds(
    seeds: Iterable[int] | int | None, first: int = NO_SEED, most: int = 1000
) -> list[int]:
    """The given seeds, or so many from `first` on."""
    if isinstance(seeds, Iterable):
        if first:
            raise ParameterError(
                "Give a list of seeds, or a first seed and their number, not both."
            )
        found = [seed for seed, _ in zip(seeds, range(most + 1), strict=False)]
    elif seeds is None:
        found = [first]
    elif isinstance(seeds, Integral):
        count = min(int(seeds), most + 1)
        found = list(range(check_seed(first), first + count))
    else:
        raise ParameterError(f"seeds must be a whole number or a list of them, not {seeds!r}.")
    if not 0 < len(set(map(check_seed, found))) == len(found) <= most:
        raise ParameterError(f"Give from 1 to {most:,} seeds, and none twice.")
    return list(map(check_seed, found))
