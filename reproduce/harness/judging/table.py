"""The table of checks: what each claim measured, on each model, under each control and seed."""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Literal

from ..authoring import VERDICTS, Claim, Verdict

#: The model that is judged, and for a variant also the paper's own.
Side = Literal["judged", "baseline"]


@dataclass(frozen=True)
class Row:
    """One claim in one run. `measured` has each check's value by name, or None if it is undefined.

    `stated` is the claim with its checks, which a row from recorded.json lacks. Under a `control`,
    `error` says why it could not be judged, and `reason` why the control is not informative.
    """

    claim: str
    seed: int
    verdict: Verdict
    measured: Mapping[str, float | None]
    stated: Claim | None = None
    side: Side = "judged"
    control: str | None = None
    error: str | None = None
    reason: str | None = None

    @classmethod
    def of(cls, claim: Claim, seed: int) -> "Row":
        values = {c.name: c.measured if math.isfinite(c.measured) else None for c in claim.checks}
        return cls(claim.id, seed, claim.verdict, values, replace(claim, controls=()))


class Sample(list[Row]):
    """One claim on one model, with a row for each seed."""

    def values(self, check: str) -> list[float | None]:
        return [row.measured[check] for row in self if check in row.measured]

    @property
    def tally(self) -> dict[str, int]:
        counts = Counter(row.verdict for row in self)
        return {verdict: counts[verdict] for verdict in VERDICTS if verdict in counts}

    @property
    def marginal(self) -> str | None:
        """How often the claim gets each verdict, if that depends on the seed."""
        shares = [f"{verdict} with {count}" for verdict, count in self.tally.items()]
        return f"{', '.join(shares)} of {len(self)} seeds" if len(shares) > 1 else None

    @property
    def typical(self) -> Row:
        """The first with the commonest verdict."""
        ((commonest, _),) = Counter(row.verdict for row in self).most_common(1)
        return next(row for row in self if row.verdict == commonest)


class Table:
    """The rows of one script."""

    def __init__(self) -> None:
        self._rows: dict[tuple[Side, str], list[Row]] = {}

    def add(self, rows: Iterable[Row]) -> None:
        for row in rows:
            self._rows.setdefault((row.side, row.claim), []).append(row)

    def __iter__(self) -> Iterator[Row]:
        return (row for rows in self._rows.values() for row in rows)

    def run_with(self, claim: str, side: Side, seeds: Iterable[int]) -> Sample:
        """Without a control, in the order of `seeds`."""
        run = {row.seed: row for row in self.sample(claim, side) if row.stated}
        return Sample(run[seed] for seed in seeds if seed in run)

    def sample(self, claim: str, side: Side) -> Sample:
        """Without a control, on all seeds. One that was run counts in place of a recorded one."""
        rows = [row for row in self._rows.get((side, claim), []) if row.control is None]
        rows.sort(key=lambda row: (row.stated is not None, row.seed * (row.stated is not None)))
        return Sample({row.seed: row for row in rows}.values())

    def controls(self, claim: str, seeds: Iterable[int]) -> list[tuple[Row, ...]]:
        """Each control's rows over the seeds."""
        by_seed: dict[int, list[Row]] = {
            row.seed: [] for row in self.run_with(claim, "judged", seeds)
        }
        for row in self._rows["judged", claim]:
            if row.control is not None and row.seed in by_seed:
                by_seed[row.seed].append(row)
        return list(zip(*by_seed.values(), strict=False))
