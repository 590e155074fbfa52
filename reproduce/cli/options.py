"""The options that several subcommands share, and the model that they describe."""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from cyclopts import Parameter

if TYPE_CHECKING:
    from cortisync.models import Model

ModelName = Annotated[
    str,
    Parameter(
        help="A paper (`li2005`), a class (`chapman2002.AveragingLattice`), a Brian2 script or "
        "notebook (`cuba.py`, with its own arguments last, after `--`) "
        "or a class or instance of your own (`my_model.py:MyModel`)."
    ),
]
Settings = Annotated[
    list[str] | None,
    Parameter(
        name="--set",
        consume_multiple=True,
        help="NAME=VALUE, with a unit where there is one: `duration=2s`. Overrides --params.",
    ),
]
ParameterFile = Annotated[
    Path | None, Parameter(name="--params", help="A TOML file, as `cortisync params --out` writes.")
]
Seed = Annotated[int, Parameter(help="Fixes everything random, wiring and noise alike.")]
RunSeed = Annotated[
    int | None,
    Parameter(
        help="Fixes everything random, wiring and noise alike. The default is the seed in "
        "--params, or else 0, with which a script keeps its own seeds."
    ),
]
Measure = Annotated[
    str | None,
    Parameter(
        help="`file.py:function`, which takes a recording and returns a number or a dictionary "
        "of them. The default is the measures of the model's paper, or else rates and means."
    ),
]
Resume = Annotated[
    Path | None,
    Parameter(
        help="A netCDF file that is saved as the work goes on. Its points are not run again."
    ),
]
Jobs = Annotated[int | None, Parameter(help="Worker processes. The default is one per core.")]
Scheduler = Annotated[
    str | None, Parameter(help="Address of a Dask scheduler whose workers do the work.")
]


@contextmanager
def giving_script_arguments(words: Sequence[str]) -> Iterator[Sequence[str]]:
    """The words of the command itself. What follows `--` is for the script that it names."""
    at = words.index("--") if "--" in words else 0
    if not any(each.casefold().endswith((".py", ".ipynb")) for each in words[:at]):
        yield words
        return
    from cortisync.reproduce.harness.judging import SCRIPT_ARGUMENTS

    token = SCRIPT_ARGUMENTS.set(words[at + 1 :])
    try:
        yield words[:at]
    finally:
        SCRIPT_ARGUMENTS.reset(token)


def chosen_values(
    cls: type["Model"], settings: list[str] | None, file: Path | None
) -> dict[str, Any]:
    from cortisync.models.engine.definition import parse_settings, read_parameter_file

    return (read_parameter_file(cls, file) if file else {}) | parse_settings(cls, settings or [])


def make_model(name: str, settings: list[str] | None, file: Path | None) -> "Model":
    from cortisync.reproduce.harness.judging import find_model

    cls = find_model(name)
    return cls(**chosen_values(cls, settings, file))


def chosen_seed(model: "Model", seed: int | None, file: Path | None) -> int:
    """The seed that was typed, or else that of the parameter file, or else none."""
    from cortisync.models.engine.definition import NO_SEED, seed_in_file

    if seed is None and file:
        seed = seed_in_file(type(model), file)
    return NO_SEED if seed is None else seed


def note_unused_seed(cls: type["Model"], file: Path | None) -> None:
    """For a command that chooses its own seeds."""
    from cortisync.models.engine.definition import seed_in_file

    if file and seed_in_file(cls, file):
        warnings.warn(
            f"The seed in {file} is not used: this command counts seeds from 0.", stacklevel=1
        )
