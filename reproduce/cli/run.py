"""`cortisync run`"""

from pathlib import Path

from .options import ModelName, ParameterFile, Seed, Settings, make_model, require_writable
from .output import say


def run(
    model: ModelName,
    /,
    *,
    out: Path,
    settings: Settings = None,
    file: ParameterFile = None,
    seed: Seed = 0,
) -> None:
    """Simulate one model and save its recording.

    Parameters
    ----------
    out
        The netCDF file to write. A name that ends in .csv gets the spikes as a table.
    """
    from cortisync.models import ParameterError, save, simulate
    from cortisync.models.engine.progress import Stage, listening, progress_bar

    chosen = make_model(model, settings, file)
    require_writable(out)
    as_table = out.suffix.casefold() == ".csv"
    if as_table and "spikes" not in chosen.record:
        raise ParameterError(f"{out} would hold spikes, but {model} records none. Use a .nc file.")

    with progress_bar() as bar:
        task = bar.add_task("generating code", total=None)

        def show(stage: Stage, done: float | None) -> None:
            bar.update(task, description=stage, completed=done, total=None if done is None else 1)

        with listening(show):
            recording = simulate(chosen, seed)
    if as_table:
        from cortisync.analysis import save_spikes_csv

        save_spikes_csv(recording, out)
    else:
        save(recording, out)
    contents = [str(name) for name in recording.data_vars if not str(name).startswith("spike_")]
    if "spike" in recording.sizes:
        contents.insert(0, f"{recording.sizes['spike']:,} spikes")
    say(f"Wrote {out}: {', '.join(contents) or 'nothing was recorded'}")
