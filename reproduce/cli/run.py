"""`cortisync run`"""

from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from .files import guarding_inputs, require_writable
from .options import ModelName, ParameterFile, RunSeed, Settings, chosen_seed, make_model
from .output import problem, say
from .pictures import require_picture, save_picture

if TYPE_CHECKING:
    import xarray as xr


@guarding_inputs
def run(
    model: ModelName,
    /,
    *,
    out: Path | None = None,
    plot: Path | None = None,
    settings: Settings = None,
    file: ParameterFile = None,
    seed: RunSeed = None,
    threads: int = 1,
) -> None:
    """Simulate one model and save its recording, a picture of it, or both.

    Parameters
    ----------
    out
        The netCDF file to write. A name that ends in .nwb gets NWB, and one in .csv the spikes
        as a table.
    plot
        The picture to write, such as run.png or run.pdf: an overview of the recording.
    threads
        How many threads share the update of each large group.
    """
    from cortisync.models import ParameterError, simulate
    from cortisync.models.engine.progress import Stage, listening, progress_bar

    chosen = make_model(model, settings, file)
    if out is None and plot is None:
        raise ParameterError("Say what to keep of the run: --out run.nc, --plot run.png or both.")
    require_writable(out, plot)
    if plot:
        require_picture(plot)
    as_table = out is not None and out.suffix.casefold() == ".csv"
    if as_table and "spikes" not in chosen.record:
        raise ParameterError(f"{out} would hold spikes, but {model} records none. Use a .nc file.")
    if out and out.suffix.casefold() == ".nwb" and not find_spec("pynwb"):
        raise ParameterError(f"{out} needs pynwb: pip install 'cortisync[nwb]'")

    with progress_bar() as bar:
        task = bar.add_task("generating code", total=None)

        def show(stage: Stage, done: float | None) -> None:
            bar.update(task, description=stage, completed=done, total=None if done is None else 1)

        with listening(show):
            recording = simulate(chosen, chosen_seed(chosen, seed, file), threads)
    require_writable(out, plot)  # The model may have read one.
    if out:
        _write_recording(recording, out, as_table)
    if plot:
        _write_overview(recording, plot)


def _write_recording(recording: "xr.Dataset", out: Path, as_table: bool) -> None:
    from cortisync.analysis.recordings import trace_names
    from cortisync.models import save

    if as_table:
        from cortisync.analysis import save_spikes_csv

        save_spikes_csv(recording, out)
    elif out.suffix.casefold() == ".nwb":
        from cortisync.analysis import save_nwb

        save_nwb(recording, out)
    else:
        save(recording, out)
    contents = [str(name) for name in recording.data_vars if not str(name).startswith("spike_")]
    lost = trace_names(recording) if as_table else []
    written = [f"{recording.sizes['spike']:,} spikes"] if "spike" in recording.sizes else []
    written += [name for name in contents if name not in lost]
    say(f"Wrote {out}: {', '.join(written) or 'nothing was recorded'}")
    if lost:
        problem(f"A table of spikes leaves out {', '.join(lost)}. A .nc file holds them too.")


def _write_overview(recording: "xr.Dataset", path: Path) -> None:

    from cortisync.analysis import plot
    from cortisync.models import ParameterError

    try:
        save_picture(lambda figure: plot.overview(recording, ax=figure.subplots()), path)
    except ValueError as error:
        raise ParameterError(f"Cannot draw {path}: {error}.") from error
    say(f"Wrote {path}")
