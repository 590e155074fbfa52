"""A paper's figures and verdicts on any model, in Python."""

from collections.abc import Iterable
from dataclasses import dataclass, field

import xarray as xr
from matplotlib.figure import Figure

from cortisync.models import Model
from cortisync.models.engine.studies import Runner, chosen_seeds

from ..judging import (
    Conditions,
    Judging,
    Record,
    Source,
    finish,
    scripts_of,
    stored_name,
    variant_of,
)
from . import page, tables
from .folder import require_distinct


@dataclass(repr=False)
class Assessment:
    """What `assess` found. A notebook shows it as figures and verdicts.

    Attributes
    ----------
    claims
        An entry for each claim, as in claims.json.
    figures, data
        The Matplotlib figure and the plotted dataset of each script, by its name.
    errors
        The reason for each script that failed, by its name.
    """

    claims: list[Record] = field(default_factory=list)
    figures: dict[str, Figure] = field(default_factory=dict)
    data: dict[str, xr.Dataset] = field(default_factory=dict)
    errors: dict[str, str] = field(default_factory=dict)
    _papers: list[Record] = field(default_factory=list)
    _scripts: list[Record] = field(default_factory=list)

    @property
    def changes(self) -> list[Record]:
        """The claims whose verdict is not the one that the paper's own model gets."""
        return tables.changed(self.claims)

    def __repr__(self) -> str:
        lines = [f"{claim['id']}: {tables.verdict_in_words(claim)}" for claim in self.claims]
        return "\n".join([*lines, *(f"{name} failed: {why}" for name, why in self.errors.items())])

    def _repr_html_(self) -> str:
        results = {"papers": self._papers, "figures": self._scripts, "claims": self.claims}
        return page.render_for_notebook(results, self.figures)


def assess(
    target: Source | Iterable[Source],
    model: Model | None = None,
    seed: int = 0,
    controls: bool = False,
    seeds: Iterable[int] | int | None = None,
    jobs: int | None = 1,
    scheduler: str | None = None,
) -> Assessment:
    """Make a paper's figures and judge its claims, on its own model or on a variant.

    Parameters
    ----------
    target
        A paper ("wilson1991"), a figure ("wilson1991/fig3"), a script's file, or a list of these.
    model
        What takes the place of the paper's class that it derives from. Each claim then also has
        `baseline`, the verdict of the paper's own model with the same seed, and `change`, which
        says whether a different verdict is real or noise. More seeds are run if that needs them.
    controls
        Whether to run each claim's controls too.
    seeds
        The seeds to judge the claims with, or how many to take from `seed` on. The figures are
        those of the first.
    jobs, scheduler
        The workers for the further seeds, as in `sweep`.
    """
    scripts, seeds = scripts_of(target), chosen_seeds(seeds, seed)
    runner, conditions = Runner(jobs, scheduler), Conditions(jobs, scheduler)
    papers = list({script.paper.name: script.paper for script in scripts}.values())
    variant = None if model is None else variant_of(papers, model)
    found = Assessment(_papers=[tables.describe_paper(paper, variant) for paper in papers])
    judgings = {
        (f"{script.paper.name}/" if papers[1:] else "") + stored_name(script): Judging(
            script, variant, seeds, controls, with_files=False, conditions=conditions
        )
        for script in require_distinct(scripts)
    }
    for name, judging in judgings.items():
        first = judging.first
        if first.data is not None:
            found.data[name] = first.data
        judging.add(first, first.judge())
        with first.surviving():
            if name in found.data and (
                figure := first.script.figure(found.data[name], first.label)
            ):
                found.figures[name] = figure
    list(finish(list(judgings.values()), runner, progress=len(seeds) > 1))
    for name, judging in judgings.items():
        outcome = judging.outcome()
        found.claims += outcome.claims
        found._scripts.append(outcome.figure | {"name": name})  # noqa: SLF001
        if outcome.figure["error"]:
            found.errors[name] = outcome.figure["error"]
    return found
