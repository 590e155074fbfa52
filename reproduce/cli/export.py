"""`cortisync export`"""

import shlex
from pathlib import Path

from .files import require_writable
from .options import ModelName, ParameterFile, RunSeed, Settings, chosen_seed, make_model
from .output import say


def export(
    model: ModelName,
    /,
    *,
    out: Path,
    settings: Settings = None,
    file: ParameterFile = None,
    seed: RunSeed = None,
    threads: int = 1,
) -> None:
    """Write a model as a C++ project that needs no Python, or as a plain Brian2 script.

    Parameters
    ----------
    out
        The folder to write. Other files in it stay. A name that ends in .py gives the script.
    threads
        How many threads share the update of each large group.
    """
    from cortisync import models

    chosen = make_model(model, settings, file)
    is_script = out.suffix.lower() == ".py"
    require_writable(out, folder=not is_script)
    models.export(chosen, out, chosen_seed(chosen, seed, file), threads)
    if is_script:
        say(f"Wrote {out}, which needs only Brian2. Run it with: python {shlex.quote(str(out))}")
        return
    say(f"Wrote {out}. Build and run it with: cd {shlex.quote(str(out))} && make && ./main")
    say("`./main --help` lists what can be set, and README.md says how to build without make.")
