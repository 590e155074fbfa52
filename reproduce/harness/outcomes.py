"""Run scripts side by side, and get each one's files and entries of claims.json."""

import dataclasses
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from typing import Any, TypeVar

from cortisync.models.engine.progress import listening
from cortisync.models.engine.running import cache
from cortisync.models.engine.studies import code_at_start, run_tasks

from . import tables
from .judging import Hearing, Record
from .measuring import cache_key, kept
from .script import Script
from .variants import Variant

Made = TypeVar("Made")


@dataclasses.dataclass(frozen=True)
class Outcome:
    """What running one script gave. `work` counts the builds and simulations that it needed."""

    figure: Record
    claims: list[Record]
    files: dict[str, bytes]
    work: Counter[str]


def run_scripts(
    scripts: Sequence[Script],
    variant: Variant | None,
    seed: int,
    controls: bool,
    jobs: int | None,
    scheduler: str | None,
) -> Iterator[Outcome]:
    """Each script's outcome, in the order in which they finish."""
    waiting = []
    for script in scripts:
        hearing = Hearing(script, variant, seed, {"jobs": jobs, "scheduler": scheduler})
        is_kept = all(key and cache.holds("figure", key) for key in _keys(hearing, controls))
        if is_kept or script.has_workers:  # Starting a worker would take longer, or be in the way.
            yield outcome(hearing, controls)
        else:
            waiting.append((script, variant, seed, controls))
    if waiting:
        # The longest first, so that no core is left with one of them at the end.
        waiting.sort(key=lambda task: -tables.usual_seconds(task[0].paper.name, task[0].name))
        yield from run_tasks(_run, waiting, jobs, scheduler)


def outcome(hearing: Hearing, controls: bool, with_files: bool = True) -> Outcome:
    script, work = hearing.script, Counter[str]()

    def make_files() -> dict[str, bytes]:
        files = {}
        if hearing.data is not None:
            with hearing.surviving():
                for name, content in script.files(hearing.data, hearing.label):
                    files[name] = content
        return files

    def judge() -> tuple[Record, list[Record]]:
        remarks, claims = hearing.judge(controls)
        if hearing.variant is None:  # A variant may well diverge under a control.
            broken = [each for claim in claims for each in claim["controls"] if each["error"]]
            hearing.errors += ["With {name}: {error}".format_map(each) for each in broken]
        return remarks, claims

    for_claims, for_files = _keys(hearing, controls)
    with listening(lambda stage, done: work.update([stage] * (done is None))):
        remarks, claims = _kept_if_sound(for_claims, judge, hearing)
        files = _kept_if_sound(for_files, make_files, hearing) if with_files else {}
    for claim in claims:
        claim["marginal"] = tables.marginal(script.paper.name, claim["id"])
        claim["evidence"] = tables.is_evidence(claim)
    figure = {
        "paper": script.paper.name,
        "figure": script.name,
        "title": script.title,
        "caption": script.caption,
        "seed": hearing.seed,
        "code": code_at_start(),
        "files": sorted(files),
        "error": " ".join(dict.fromkeys(hearing.errors)) or None,
        "controlled": controls,
    }
    return Outcome(figure | remarks, claims, files, work)


def _run(script: Script, variant: Variant | None, seed: int, controls: bool) -> Outcome:
    return outcome(Hearing(script, variant, seed), controls)


def _keys(hearing: Hearing, controls: bool) -> list[str | None]:
    """The cache's keys for the verdicts and for the files."""
    request: list[Any] = [hearing.script, hearing.models, hearing.seed, hearing.label]
    return [cache_key(*request, "claims", controls), cache_key(*request, "files")]


class _Unsound(Exception):
    """Keeps a result out of the cache."""


def _kept_if_sound(key: str | None, make: Callable[[], Made], hearing: Hearing) -> Made:
    """A failure may have been the machine's, so it is tried again next time."""
    made = []

    def make_sound() -> Made:
        made.append(make())
        if hearing.errors:
            raise _Unsound
        return made[0]

    with suppress(_Unsound):
        return kept(key, make_sound)
    return made[0]
