"""`cortisync reproduce`"""

from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from cyclopts import Parameter

from .files import require_writable
from .options import Jobs, ParameterFile, Scheduler, Settings
from .output import problem, say

if TYPE_CHECKING:
    from cortisync.models.engine.studies import Runner
    from cortisync.reproduce.harness import Script
    from cortisync.reproduce.harness.judging import Judging, Outcome, Variant

Several = Annotated[list[str] | None, Parameter(consume_multiple=True, negative="")]
SEEDS_TO_RECORD = 8


def reproduce(
    *targets: str,
    out: Path | None = None,
    settings: Settings = None,
    file: ParameterFile = None,
    model: Annotated[str | None, Parameter(name="--model")] = None,
    controls: bool = False,
    seed: Annotated[
        int | None, Parameter(help="The first seed. The default is that of --params, or 0.")
    ] = None,
    seeds: int | None = None,
    record: bool = False,
    vary: Several = None,
    sensitivity: Several = None,
    svg: bool = False,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> int:
    """Regenerate figures, test the papers' claims and write the report.

    With --set, --params or --model it does so for a variant, and shows which verdicts change.

    Parameters
    ----------
    targets
        Papers (`wells2006`), figures (`wells2006/fig4`), `comparison`, a paper's calibration
        (`li2005/calibration`), or your own scripts and folders. The default is all five papers.
    out
        The folder for the figures, index.html and claims.json. The default is `results`, and for a
        variant a folder of its own in `results/variants`.
    model
        Your class or instance (`my_model.py:MySheet`), in place of the class that it derives from.
    controls
        Also run each claim without the mechanism that it is about, to see if it is evidence.
    seeds
        How many seeds to judge the claims with, counting from --seed.
    record
        Store the values of these seeds (8 by default) in recorded.json beside the scripts. Later
        runs take their regression bands and their scatter from it.
    vary
        NAME=A,B,C for each parameter. In place of the figures, this maps where each claim holds.
    sensitivity
        In place of the figures, change each named parameter by the factors 0.8 and 1.25. Without
        names, it takes the values that the paper does not print.
    svg
        Also save each figure as SVG, with text that can be edited.
    """
    from cortisync.models import ParameterError
    from cortisync.models.engine.definition import seed_in_file
    from cortisync.models.engine.studies import Runner, chosen_seeds
    from cortisync.reproduce.harness import judging, report

    runner = Runner(jobs, scheduler)
    scripts = report.require_distinct(judging.find_scripts(list(targets)))
    papers = list({script.paper.name: script.paper for script in scripts}.values())
    variant = None
    if settings or file or model is not None:
        cls = None if model is None else judging.find_model(model)
        variant = judging.typed_variant(papers, cls, settings or [], file)
        if seed is None and file:
            seed = seed_in_file(judging.all_parameters(variant.values(), "the paper's"), file)
    chosen = chosen_seeds(SEEDS_TO_RECORD if record and seeds is None else seeds, seed or 0)
    given = {"--record": record or None, "--vary": vary, "--sensitivity": sensitivity}
    modes = [flag for flag, value in given.items() if value is not None]
    if modes[1:] or (controls and modes and not record):
        raise ParameterError(f"Give only one of {' and '.join(modes + ['--controls'] * controls)}.")
    if record and (variant is not None or len(chosen) < judging.FEWEST_SEEDS):
        raise ParameterError(
            f"--record needs the paper's own model and at least {judging.FEWEST_SEEDS} seeds."
        )
    out = out or report.folder_for(variant, papers)
    require_writable(out, folder=True)
    report.require_same_kind(out, variant, papers)

    is_as_written = model is None and all(map(judging.is_built_in, scripts))
    if modes and not record:
        options: dict[str, Any] = {"seeds": chosen, "jobs": jobs, "scheduler": scheduler}
        options["_is_as_written"] = is_as_written
        return _map(scripts, variant, vary, sensitivity, out, options)
    conditions = judging.Conditions(jobs, scheduler, is_as_written)
    judgings = [
        judging.Judging(script, variant, chosen, controls, with_svg=svg, conditions=conditions)
        for script in scripts
    ]
    return _figures(judgings, record, out, runner)


def _figures(judgings: list["Judging"], record: bool, out: Path, runner: "Runner") -> int:
    from cortisync.analysis.base.wording import counted
    from cortisync.reproduce.harness.judging import changes_of, finish, stored_name
    from cortisync.reproduce.harness.report import tables, write_results

    from .verdicts import show_changes, show_verdicts

    scripts, left_band = [each.script for each in judgings], []
    variant, seeds, controls = judgings[0].variant, judgings[0].seeds, judgings[0].controls

    def running() -> Iterator["Outcome"]:
        for each in finish(judgings, runner):
            if record:
                left_band.extend(tables.out_of_band(each.outcome().claims))
                each.record()
            yield each.outcome()

    papers = list({script.paper.name: script.paper for script in scripts}.values())
    finished = {
        (o.figure["paper"], o.figure["figure"]): o
        for o in write_results(running(), papers, variant, out)
    }
    outcomes = [finished[script.paper.name, stored_name(script)] for script in scripts]
    figures = [outcome.figure for outcome in outcomes]
    claims = [claim for outcome in outcomes for claim in outcome.claims]
    if variant is not None:
        changes = [row for paper in papers for row in changes_of(paper, variant)]
        show_changes(changes, figures, claims)
    if claims:
        each_claim = len(papers) == 1 and (variant is None or controls or len(seeds) > 1)
        show_verdicts(claims, each_claim, each_check=each_claim and len(seeds) > 1)
    if record:
        sound = [s for s, f in zip(scripts, figures, strict=True) if s.claims and not f["error"]]
        for path in dict.fromkeys(script.folder / "recorded.json" for script in sound):
            say(f"Recorded {len(seeds)} seeds in {path}.")
        left = "\n".join(["These values have left their old bands:", *left_band])
        say(left if left_band else "No value has left its old band.")
    work = sum((outcome.work for outcome in outcomes), Counter[str]())
    programs = counted(work["compiling"], "program")
    runs = counted(work["simulating"], "simulation")
    say(f"Compiled {programs} and ran {runs}.")
    say(f"Report: {out / 'index.html'}")

    failures = ["{paper}/{figure} failed: {error}".format_map(f) for f in figures if f["error"]]
    failures += tables.out_of_band(claims)
    for failure in failures:
        problem(failure)
    return 1 if failures else 0


def _map(
    scripts: list["Script"],
    variant: "Variant | None",
    vary: list[str] | None,
    names: list[str] | None,
    out: Path,
    options: dict[str, Any],
) -> int:
    from cortisync.models.engine.definition import parse_grid
    from cortisync.reproduce.harness.judging import all_parameters, claim_map, sensitivity
    from cortisync.reproduce.harness.report import write_map

    from .verdicts import show_map

    paper = scripts[0].paper
    if vary is None:
        table = sensitivity(scripts, names, variant, **options)
    else:
        classes = [(variant or {}).get(cls) or cls for script in scripts for cls in script.classes]
        grid = parse_grid(all_parameters(classes, paper.name), vary)
        table = claim_map(scripts, grid, variant, **options)
    entry = write_map(table, paper, variant, out)
    show_map(table)
    say(f"Wrote {', '.join(str(out / paper.name / name) for name in entry['files'])}")
    say(f"Report: {out / 'index.html'}")
    return 1 if table.failed.all() else 0
