"""`cortisync fit`"""

import warnings
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cyclopts import Parameter

from .files import guarding_inputs, require_writable
from .options import Jobs, Measure, ModelName, ParameterFile, Resume, Scheduler, Settings
from .output import problem, say, show_table
from .pictures import save_picture
from .sweep import prepare_study

if TYPE_CHECKING:
    from cortisync.models.engine.studies import Fit


@guarding_inputs
def fit(
    model: ModelName,
    /,
    *,
    vary: Annotated[list[str], Parameter(consume_multiple=True)],
    target: Annotated[list[str], Parameter(consume_multiple=True)],
    out: Path,
    settings: Settings = None,
    file: ParameterFile = None,
    measure: Measure = None,
    budget: int = 200,
    seeds: int | None = None,
    seed: int = 0,
    plot: Path | None = None,
    table: Path | None = None,
    resume: Resume = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> int:
    """Search for values that meet targets.

    Parameters
    ----------
    vary
        NAME=LOW..HIGH for each free parameter: `V_RR=0.1..0.5`, `tau=2..20ms`.
    target
        For each measure, a value to meet within 5 % (`frequency=40Hz`) or a range (`k=0.2..0.4`),
        which may be open (`k=0.2..`).
    out
        The TOML file to write the best point to, for use with --params.
    budget
        How many points to try.
    seeds
        How many seeds to run at each point, counting from 0. By default there is one run, in which
        a script keeps its own seeds.
    seed
        Fixes the course of the search. Another may find another fit.
    plot
        Also draw the search to this .png, .pdf or .svg file.
    table
        Also write every point tried to this netCDF file.
    """
    from cortisync import models
    from cortisync.analysis.base.writing import write_file
    from cortisync.analysis.plot import fit as draw
    from cortisync.models.engine.definition import parameter_file
    from cortisync.models.engine.studies import parse_ranges, parse_targets
    from cortisync.reproduce.harness.judging import find_model

    cls = find_model(model)
    ranges, targets = parse_ranges(cls, vary), parse_targets(target)
    chosen, function, caveat = prepare_study(cls, settings, file, measure, plot, {})
    require_writable(out, table, plot)
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Targets not met")  # It is said at length below.
        result = models.fit(
            chosen,
            ranges,
            function,
            targets,
            seeds=seeds,
            budget=budget,
            seed=seed,
            jobs=jobs,
            scheduler=scheduler,
            resume=resume,
        )
    verdict = _report(result, list(ranges), dict(each.split("=", 1) for each in target))
    origin = " ".join(f"{verdict} Varied: {' '.join(vary)}; targets: {' '.join(target)}".split())
    require_writable(out, None if table == resume else table, plot)  # The runs may have read one.
    write_file(out, f"# {origin}\n{parameter_file(result.best)}")
    if table:
        models.save(result.table, table)
    if plot:
        save_picture(lambda figure: draw(result.table, figure), plot, caveat)
    say(f"Wrote {', '.join(map(str, filter(None, (out, table, plot))))}")
    (say if result.met else problem)(verdict)
    return 0 if result.met else 1


def _report(result: "Fit", free: list[str], targets: dict[str, str]) -> str:
    """Show the best point and its measures, and return the verdict in a sentence."""
    from cortisync.models import parameters
    from cortisync.models.engine.definition import show

    specs = parameters(result.best)
    show_table(["Parameter", "Best"], [(n, show(specs[n], getattr(result.best, n))) for n in free])
    scores = {"the search's seeds": result.searched, "fresh seeds": result.fresh}
    rows = []
    for typed, wanted in targets.items():
        name = typed.strip()
        units = result.targets[name].units
        units = "" if units == "1" else f" {units}"
        found = [
            f"{score.measures.get(name, float('nan')):.4g}{units}, "
            + ("not met" if name in score.missed else "met")
            for score in scores.values()
        ]
        rows.append([name, wanted, *found])
    seeds = [f"On {which} ({', '.join(map(str, each.seeds))})" for which, each in scores.items()]
    show_table(["Measure", "Target", *seeds], rows)
    if failures := int(result.table.failed.any("seed").sum()):
        first = next(filter(None, result.table.reason.values.flat))
        say(f"{failures} of {result.table.sizes['point']} points failed. The first: {first}")
    for which, score in scores.items():
        if score.missed:
            return f"Targets not met on {which}: {', '.join(score.missed)}."
    return "Every target is met, also on fresh seeds."
