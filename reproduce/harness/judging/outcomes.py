"""All the seeds of one script, on a variant and on the paper's model, as entries of claims.json."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from itertools import count, islice
from pathlib import Path
from statistics import median

from cortisync.models.engine.definition import model_name
from cortisync.models.engine.studies import code_at_start

from ..authoring import Script
from . import record
from .entries import claim_entry
from .evaluation import Evaluation, Judged
from .experiments import Conditions, cached, overridden, overrides
from .origins import is_built_in, is_users_addition, stored_name
from .record import Record
from .table import Side, Table
from .variants import Variant

#: While a change is unclear, the seeds of the paper's model and of the variant go up to these.
ROUNDS = ((8, 1), (8, 4), (8, 8))


@dataclass(frozen=True)
class Outcome:
    """What running one script gave. `work` counts the builds and simulations that it needed."""

    figure: Record
    claims: list[Record]
    files: dict[str, bytes]
    work: Counter[str]


@dataclass
class Judging:
    """Asks for evaluations of one script until it has enough to give its `outcome`."""

    script: Script
    variant: Variant | None
    seeds: Sequence[int]
    controls: bool = False
    with_files: bool = True
    with_svg: bool = False
    conditions: Conditions = field(default_factory=Conditions)
    #: What each seed gave on the model that is judged, and for a variant on the paper's own.
    own: dict[int, Judged] = field(default_factory=dict)
    baseline: dict[int, Judged] = field(default_factory=dict)
    #: One of the record's seeds, run again to see whether a user's code still gives its values.
    repeated: dict[int, Judged] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.first = self._evaluation(self.variant, self.seeds[0], self.controls)
        self.first.with_files, self.first.with_svg = self.with_files, self.with_svg
        self._read_record()

    def _read_record(self) -> None:
        self._entry = record.recorded(self.script)
        self._record_fits = record.is_of_these_models(self._entry, self.script, self._networks)

    def _networks(self) -> str:
        own = [cls() for cls in self.script.classes]
        key = self.conditions.key(own, "networks")
        return cached(key, lambda: record.networks(self.script))

    def _evaluation(self, variant: Variant | None, seed: int, controls: bool = False) -> Evaluation:
        return Evaluation(self.script, variant, seed, controls, conditions=self.conditions)

    @property
    def _papers_own(self) -> dict[int, Judged]:
        return self.own if self.variant is None else self.baseline

    def wanted(self) -> list[Evaluation]:
        """The evaluations that are still needed, as far as that is known."""
        needed = [] if self.seeds[0] in self.own else [self.first]
        if not self.script.claims:
            return needed
        seeds = (seed for seed in self.seeds[1:] if seed not in self.own)
        needed += [self._evaluation(self.variant, seed, self.controls) for seed in seeds]
        is_known = (
            is_built_in(self.script) or self.repeated or {*self.seeds} & {*self._entry["seeds"]}
        )
        if self._record_fits and not is_known:
            needed.append(self._evaluation(None, self._entry["seeds"][0]))
        if self.variant is None:
            return needed
        needed += [self._evaluation(None, seed) for seed in self.seeds if seed not in self.baseline]
        return needed or self._further_seeds()

    def add(self, evaluation: Evaluation, judged: Judged) -> None:
        runs = self.own if evaluation.variant is self.variant else self.baseline
        is_repeat = evaluation.seed in self._entry["seeds"] and evaluation.seed not in self.seeds
        (self.repeated if is_repeat and runs is self._papers_own else runs)[evaluation.seed] = (
            judged
        )

    def _further_seeds(self) -> list[Evaluation]:
        unclear = [claim for claim in self._claims() if claim["change"] == "unclear"]
        for for_baseline, for_variant in ROUNDS if unclear else ():
            known = min(sum(claim["baseline_tally"].values()) for claim in unclear)
            taken = {*self.baseline, *self._entry["seeds"]}
            needed = [
                self._evaluation(variant, seed)
                for variant, used, missing in (
                    (None, taken, for_baseline - max(known, len(self.baseline))),
                    (self.variant, self.own, for_variant - len(self.own)),
                )
                for seed in islice((s for s in count() if s not in used), max(missing, 0))
            ]
            if needed:
                return needed
        return []

    def record(self) -> None:
        """Store the values of these seeds as the script's new record."""
        if self.script.claims and not any(self._errors()):
            by_seed = {seed: self.own[seed].rows for seed in self.seeds}
            record.write_record(self.script, by_seed, median(j.seconds for j in self.own.values()))
            self.repeated.clear()
            self._read_record()

    def outcome(self) -> Outcome:
        name, claims, first = stored_name(self.script), self._claims(), self.own[self.seeds[0]]
        files = {name + Path(file).suffix: content for file, content in first.files.items()}
        figure = {
            "paper": self.script.paper.name,
            "figure": name,
            "title": self.script.title,
            "caption": self.script.caption,
            "seed": self.seeds[0],
            "code": code_at_start(),
            "files": sorted(files),
            "error": " ".join(dict.fromkeys(self._errors())) or None,
            "controlled": self.controls,
            "own_script": is_users_addition(self.script),
        }
        if self.variant is not None:
            judged = {claim["id"] for claim in claims}
            figure |= {
                "variant": self.first.label,
                "remarks": list(self._remarks()),
                "unjudged": [id for id in self._ids(self.baseline) if id not in judged],
                "further_runs": sum(seed not in self.seeds for seed in (*self.own, *self.baseline)),
            }
        work = sum(
            (j.work for runs in (self.own, self.baseline, self.repeated) for j in runs.values()),
            Counter[str](),
        )
        return Outcome(figure, claims, files, work)

    def _claims(self) -> list[Record]:
        table, stored = self._table(), self._entry["claims"]
        recorded = (values for claim in stored.values() for values in claim["values"].values())
        spreads = (
            c.spread for row in table if row.stated and not row.control for c in row.stated.checks
        )
        is_random = any(map(record.varies, recorded)) or any(
            spread and spread > 0 for spread in spreads
        )
        entries = []
        for id in self._ids(self.own):
            values = stored.get(id, {}).get("values", {}) if self.variant is None else None
            entries.append(claim_entry(id, table, self.script, self.seeds, values, is_random))
        return entries

    def _table(self) -> Table:
        table = Table()
        table.add(row for judged in self.own.values() for row in judged.rows)
        table.add(replace(row, side="baseline") for j in self.baseline.values() for row in j.rows)
        again = (self._papers_own | self.repeated).items()
        rows = [row for seed, j in again if seed in self._entry["seeds"] for row in j.rows]
        if self._record_fits and (
            is_built_in(self.script) or record.is_repeated_by(self._entry, rows)
        ):
            side: Side = "judged" if self.variant is None else "baseline"
            for id in self._ids(self._papers_own):
                if claim := table.run_with(id, side, sorted(self._papers_own))[0].stated:
                    table.add(record.recorded_rows(self._entry, claim, side))
        return table

    def _ids(self, runs: dict[int, Judged]) -> list[str]:
        """The claims that came with the seeds that were asked for."""
        return list(dict.fromkeys(r.claim for s in self.seeds if s in runs for r in runs[s].rows))

    def _errors(self) -> Iterator[str]:
        for seed in self.seeds:
            where = f"With seed {seed}: " * (len(self.seeds) > 1)
            for judged, model in ((self.own, ""), (self.baseline, "On the paper's own model: ")):
                if seed in judged:
                    yield from (where + model + error for error in judged[seed].errors)

    def _remarks(self) -> Iterator[str]:
        """What a reader must know before trusting this figure of a variant."""
        runs, usual = self.own[self.seeds[0]].runs, self.baseline.get(self.seeds[0])
        if runs is None:
            return
        papers = tuple(cls() for cls in self.script.classes)
        if self.first.models == papers:
            classes = " and ".join(map(model_name, self.script.classes))
            yield f"It runs {classes}, which this variant does not change."
        for name, times, total in overrides(papers, self.first.models, runs):
            yield overridden(name, times, total)
        if runs.silent > (usual.runs.silent if usual and usual.runs else 0):
            yield runs.silence
