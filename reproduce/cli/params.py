"""`cortisync params`"""

from pathlib import Path

from .files import guarding_inputs, require_writable
from .options import ModelName, ParameterFile, Settings, make_model
from .output import say, show_table


@guarding_inputs
def params(
    model: ModelName,
    /,
    *,
    settings: Settings = None,
    file: ParameterFile = None,
    out: Path | None = None,
) -> None:
    """Show a model's parameters with their ranges and their standing in the paper.

    Parameters
    ----------
    out
        Write them to a file instead. A .toml file is for use with --params. A .md or .tex file
        also holds the equations, for the methods section of a paper.
    """
    from cortisync.analysis.base.writing import write_file
    from cortisync.models import ParameterError
    from cortisync.models.engine.definition import parameter_file, seed_in_file
    from cortisync.reproduce.harness.report.tables import parameter_rows

    from .methods import FORMATS, methods

    if out and out.suffix.casefold() not in (".toml", *FORMATS):
        raise ParameterError(
            f"Cannot write {out}. End its name in .toml for a parameter file, or in .md or .tex "
            "for the equations and parameters."
        )
    chosen = make_model(model, settings, file)
    if out:
        require_writable(out)
        if (suffix := out.suffix.casefold()) in FORMATS:
            write_file(out, methods(chosen, suffix))
        else:
            seed = seed_in_file(type(chosen), file) if file else None
            write_file(out, parameter_file(chosen, seed))
        say(f"Wrote {out}")
        return
    keys = ("name", "value", "range", "meaning", "standing")
    rows = ([row[key] for key in keys] for row in parameter_rows(chosen))
    show_table(["Name", "Value", "Range", "Meaning", "In the paper"], rows)
