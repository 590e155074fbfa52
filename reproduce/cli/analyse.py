"""`cortisync analyse`"""

import os
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated, Any, Literal

from cyclopts import Parameter

from .files import require_writable
from .output import problem, say

_ARGUMENT = re.compile(
    r"\b(time_unit|columns|sampling_rate|window|trials|decimal|encoding)="
    r'(\[[^\]]*\]|\([^)]*\)|"[^"]*"|\w+)'
)


def analyse(
    *files: Annotated[Path, Parameter(required=True)],
    out: Path,
    time_unit: str | None = None,
    columns: str | None = None,
    sampling_rate: float | None = None,
    window: Annotated[tuple[float, float] | None, Parameter(allow_leading_hyphen=True)] = None,
    trials: Annotated[bool | None, Parameter(negative="--no-trials")] = None,
    decimal: Literal[".", ","] | None = None,
    encoding: str | None = None,
) -> None:
    """Draw one page of raster, rates, spectrum and correlogram, and save their numbers as CSV.

    rates.csv has each cell's rate and the CV of its intervals. spectrum.csv has Welch's spectrum of
    each population's rate, in bins of 1 ms and segments of 1 s. correlogram.csv has the correlation
    coefficient to ±50 ms between the first two active populations, or else the two halves of the
    cells; a positive lag means that the second follows. Without spikes, both describe the first
    trace. With spikes, that trace gets signal_spectrum.csv and signal_correlogram.csv.

    Parameters
    ----------
    files
        A recording, a table of spikes or signals, an NWB or SONATA file, a Kilosort or Phy folder,
        NEST's files or their folder, or the file or folder of a recording system.
    out
        The folder to write to.
    time_unit
        s, ms, us or samples, for a table whose header names none.
    columns
        Each column in order as time, cell, trial, signal, label or skip: `cell,time`. Or `trains`
        or `traces`, for a cell's spike times or samples on each line.
    sampling_rate
        In Hz, for times in samples or a signal without times.
    window
        START STOP in seconds: the time to analyse. Rates need it if the file states no duration.
    trials
        Cut an NWB session into its trials. By default it is cut if that loses nothing.
    decimal
        The decimal mark, where a table does not show it.
    encoding
        That of a table which is not Unicode, such as cp1251.
    """
    from cortisync.analysis import read
    from cortisync.analysis.base.writing import File, write_folder
    from cortisync.analysis.formats import as_csv
    from cortisync.analysis.plot.summary import draw
    from cortisync.models import ParameterError, load

    from .findings import Findings
    from .pictures import picture

    require_writable(out, folder=True)
    options: Any = {"time_unit": time_unit, "columns": columns, "sampling_rate": sampling_rate}
    options |= {"window": window, "trials": trials, "decimal": decimal, "encoding": encoding}
    with _speaking_of_flags():
        named = files if len(files) > 1 else files[0]
        is_exported = len(files) == 1 and (files[0] / "recording.json").exists()
        found = Findings(read(load(files[0]) if is_exported else named, **options))
        tables = {out / f"{name}.csv": table for name, table in found.tables.items()}
        if clash := {path.resolve() for path in tables} & {path.resolve() for path in files}:
            raise ParameterError(
                f"The results would overwrite {clash.pop()}. Choose another --out."
            )
        source = files[0].resolve().name.replace("$", r"\$") + " and others" * len(files[1:2])
        page = picture(lambda figure: draw(found.summary, figure.subplots()), ".png", source)
    contents = {"overview.png": page} | {path.name: as_csv(each) for path, each in tables.items()}
    data = ", ".join(sorted(os.path.relpath(path.resolve(), out.resolve()) for path in files))
    write_folder(out, [File(name, content, data) for name, content in contents.items()])
    say("\n".join(found.remarks))
    say(f"Wrote {out / 'overview.png'}, with {', '.join(path.name for path in tables)}")


@contextmanager
def _speaking_of_flags() -> Iterator[None]:
    """Turn a refusal into bad input, and the arguments that messages name into flags."""
    from cortisync.models import ParameterError

    def flag(found: re.Match) -> str:
        name, value = found[1].replace("_", "-"), re.sub(r'["\[\]() ]', "", found[2])
        if name == "trials":
            return "--trials" if value == "True" else "--no-trials"
        return "--window START STOP" if name == "window" else f"--{name} {value}"

    caught: list[warnings.WarningMessage] = []
    try:
        with warnings.catch_warnings(record=True) as caught:
            yield
    except (ValueError, ImportError, FileNotFoundError, PermissionError) as error:
        raise ParameterError(_ARGUMENT.sub(flag, str(error))) from error
    finally:
        for message in dict.fromkeys(str(each.message) for each in caught):
            problem(f"Warning: {_ARGUMENT.sub(flag, message)}")
