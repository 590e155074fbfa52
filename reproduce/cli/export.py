"""`cortisync export`"""

import shlex
from pathlib import Path

from .options import ModelName, ParameterFile, Seed, Settings, make_model, require_writable
from .output import say


def export(
    model: ModelName,
    /,
    *,
    out: Path,
    settings: Settings = None,
    file: ParameterFile = None,
    seed: Seed = 0,
    threads: int = 1,
) -> None:
    """Write a model as a C++ project that needs no Python.

    Parameters
    ----------
    out
        The folder to write. Other files in it stay.
    threads
        How many threads share the update of each large group.
    """
    from cortisync import models

    chosen = make_model(model, settings, file)
    require_writable(out, folder=True)
    models.export(chosen, out, seed, threads)
    say(f"Wrote {out}. Build and run it with: cd {shlex.quote(str(out))} && make && ./main")
