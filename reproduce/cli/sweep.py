"""`cortisync sweep`"""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from cyclopts import Parameter

from . import options
from .files import guarding_inputs, require_writable
from .options import Jobs, Measure, ModelName, ParameterFile, Resume, Scheduler, Settings
from .output import problem, say
from .pictures import require_picture, save_picture

if TYPE_CHECKING:
    from cortisync.models import Model


@guarding_inputs
def sweep(
    model: ModelName,
    /,
    *,
    vary: Annotated[list[str], Parameter(consume_multiple=True)],
    out: Path,
    settings: Settings = None,
    file: ParameterFile = None,
    measure: Measure = None,
    seeds: int | None = None,
    plot: Path | None = None,
    resume: Resume = None,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
) -> int:
    """Measure a model over a grid of values.

    Parameters
    ----------
    vary
        NAME=A,B,C for each dimension: `"duration=1,2,4 s"`. Separate values that are lists by
        semicolons.
    out
        The netCDF file to write.
    seeds
        How many seeds to run at each point, counting from 0. By default there is one run, in which
        a script keeps its own seeds.
    plot
        Also draw a sweep of one or two parameters to this .png, .pdf or .svg file.
    """
    from cortisync import models
    from cortisync.analysis.base.wording import counted
    from cortisync.analysis.plot import sweep as draw
    from cortisync.models.engine.definition import parse_grid
    from cortisync.reproduce.harness.judging import find_model

    cls = find_model(model)
    grid = parse_grid(cls, vary)
    if plot and len(grid) > 2:
        raise models.ParameterError(f"--plot draws one or two parameters, not {len(grid)}.")
    # The defaults of the varied parameters need not fit the other settings.
    first = {name: values[0] for name, values in grid.items() if values}
    chosen, function, caveat = prepare_study(cls, settings, file, measure, plot, first)
    require_writable(out, plot)
    table = models.sweep(chosen, grid, function, seeds, jobs, scheduler, resume=resume)
    require_writable(None if out == resume else out, plot)  # The runs may have read one.
    models.save(table, out)
    points = counted(table.failed.size, "point")
    say(f"Wrote {out}: {', '.join(map(str, table.data_vars))} at {points}")
    if table.failed.all():
        problem(f"Every point failed. The first: {table.reason.values.flat[0]}")
        return 1
    if plot:
        save_picture(lambda figure: draw(table, figure), plot, caveat)
        say(f"Wrote {plot}")
    return 0


def prepare_study(
    cls: type["Model"],
    settings: Settings,
    file: ParameterFile,
    measure: Measure,
    plot: Path | None,
    values: dict[str, Any],
) -> tuple["Model", Callable[..., Any], str]:
    """The model with `values`, the measure that is named or usual for it, and its caveat."""
    from cortisync.models.engine.studies import summarise
    from cortisync.reproduce.harness.judging import find_measure, paper_of

    model = cls(**options.chosen_values(cls, settings, file) | values)
    if plot:
        require_picture(plot)
    options.note_unused_seed(cls, file)
    paper = paper_of(model)
    usual, caveat = (paper.measure or summarise, paper.caveat) if paper else (summarise, "")
    return model, find_measure(measure) if measure else usual, caveat
