"""`cortisync sweep`"""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from cyclopts import Parameter

from .files import guarding_inputs, require_writable
from .options import (
    Jobs,
    Measure,
    ModelName,
    ParameterFile,
    Resume,
    Scheduler,
    Settings,
    chosen_values,
    note_unused_seed,
)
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
    # The defaults of the varied parameters need not fit the other settings.
    first = {name: values[0] for name, values in grid.items() if values}
    chosen = cls(**chosen_values(cls, settings, file) | first)
    if plot:
        if len(grid) > 2:
            raise models.ParameterError(f"--plot draws one or two parameters, not {len(grid)}.")
        require_picture(plot)

    note_unused_seed(cls, file)
    function, caveat = measure_and_caveat(chosen, measure)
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


def measure_and_caveat(model: "Model", named: str | None = None) -> tuple[Callable[..., Any], str]:
    """The measure that is `named`, or that of the model's paper, or else the default one."""
    from cortisync.models.engine.studies import summarise
    from cortisync.reproduce.harness.judging import find_measure, paper_of

    paper = paper_of(model)
    usual, caveat = (paper.measure or summarise, paper.caveat) if paper else (summarise, "")
    return find_measure(named) if named else usual, caveat
