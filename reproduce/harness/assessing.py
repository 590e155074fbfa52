"""A paper's figures and verdicts on any model, in Python."""

import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import xarray as xr
from matplotlib.figure import Figure

from cortisync.models import Model
from cortisync.models.engine.definition import check_seed
from cortisync.models.engine.studies import run_tasks

from . import report, tables
from .catalogue import find_scripts
from .judging import Hearing, Record
from .outcomes import outcome
from .script import Script
from .variants import describe_variant, variant_of

Source = str | os.PathLike[str] | Script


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
        return report.render_for_notebook(results, self.figures)


def assess(
    target: Source | Iterable[Source],
    model: Model | None = None,
    seed: int = 0,
    controls: bool = False,
) -> Assessment:
    """Make a paper's figures and judge its claims, on its own model or on a variant.

    Parameters
    ----------
    target
        A paper ("wilson1991"), a figure ("wilson1991/fig3"), a script's file, or a list of these.
    model
        What takes the place of the paper's class that it derives from. Each claim then also has
        `baseline`, the verdict of the paper's own model with the same seed.
    controls
        Whether to run each claim's controls too.
    """
    scripts, seed = _scripts(target), check_seed(seed)
    papers = list({script.paper.name: script.paper for script in scripts}.values())
    variant = None if model is None else variant_of(papers, model)
    found = Assessment(
        _papers=[
            tables.describe_paper(paper)
            | ({} if variant is None else {"variant": describe_variant(paper, variant)})
            for paper in papers
        ]
    )
    for script in scripts:
        name = script.name if len(papers) == 1 else f"{script.paper.name}/{script.name}"
        hearing = Hearing(script, variant, seed)
        if hearing.data is not None:
            found.data[name] = hearing.data
            with hearing.surviving():
                if figure := script.figure(hearing.data, hearing.label):
                    found.figures[name] = figure
        judged = outcome(hearing, controls, with_files=False)
        found.claims += judged.claims
        found._scripts.append(judged.figure | {"name": name})  # noqa: SLF001
        if judged.figure["error"]:
            found.errors[name] = judged.figure["error"]
    return found


def verdicts_on(
    target: Source | Iterable[Source],
    models: Sequence[Model],
    seed: int = 0,
    jobs: int | None = None,
    scheduler: str | None = None,
) -> xr.DataArray:
    """The verdict of each claim that was not calibrated, for each of several fits of a model.

    The result lies over `fit` and `claim`. A claim that could not be judged has "failed".
    """
    scripts = _scripts(target)
    variants = [variant_of([script.paper for script in scripts], model) for model in models]
    tasks = [((n, m), s, v, seed) for n, v in enumerate(variants) for m, s in enumerate(scripts)]
    rows: list[dict[str, str]] = [{} for _ in models]
    for (fit, _), verdicts in sorted(run_tasks(_verdicts, tasks, jobs, scheduler)):
        rows[fit] |= verdicts
    claims = list(dict.fromkeys(claim for row in rows for claim in row))
    table = [[row.get(claim, "failed") for claim in claims] for row in rows]
    return xr.DataArray(table, {"claim": claims}, ("fit", "claim"), name="verdict")


def _verdicts(place: Any, script: Script, variant: Any, seed: int) -> tuple[Any, dict[str, str]]:
    return place, {
        claim.id: claim.verdict
        for claim in Hearing(script, variant, seed).claims
        if not claim.calibrated and claim.id not in script.paper.calibrated_claims
    }


def _scripts(target: Source | Iterable[Source]) -> list[Script]:
    targets = [target] if isinstance(target, str | os.PathLike | Script) else target
    return [
        script
        for each in targets
        for script in ([each] if isinstance(each, Script) else find_scripts([os.fspath(each)]))
    ]
