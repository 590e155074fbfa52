"""`cortisync run`"""

from importlib.util import find_spec
from pathlib import Path
from typing import TYPE_CHECKING

from .options import ModelName, ParameterFile, Seed, Settings, make_model, require_writable
from .output import say

if TYPE_CHECKING:
    import xarray as xr

PICTURES = (".png", ".pdf", ".svg", ".jpg", ".webp")


def run(
    model: ModelName,
    /,
    *,
    out: Path | None = None,
    plot: Path | None = None,
    settings: Settings = None,
    file: ParameterFile = None,
    seed: Seed = 0,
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
    for path in filter(None, (out, plot)):
        require_writable(path)
    if plot:
        _require_picture(plot, out)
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
            recording = simulate(chosen, seed, threads)
    if out:
        _write_recording(recording, out, as_table)
    if plot:
        _write_overview(recording, plot)


def _write_recording(recording: "xr.Dataset", out: Path, as_table: bool) -> None:
    from cortisync.models import save

    if as_table:
        from cortisync.analysis import save_spikes_csv

        out.parent.mkdir(parents=True, exist_ok=True)
        save_spikes_csv(recording, out)
    elif out.suffix.casefold() == ".nwb":
        from cortisync.analysis import save_nwb

        out.parent.mkdir(parents=True, exist_ok=True)
        save_nwb(recording, out)
    else:
        save(recording, out)
    contents = [str(name) for name in recording.data_vars if not str(name).startswith("spike_")]
    if "spike" in recording.sizes:
        contents.insert(0, f"{recording.sizes['spike']:,} spikes")
    say(f"Wrote {out}: {', '.join(contents) or 'nothing was recorded'}")


def _require_picture(path: Path, out: Path | None) -> None:
    from cortisync.models import ParameterError

    if path.suffix.casefold() not in PICTURES:
        raise ParameterError(f"The name of a picture ends in {', '.join(PICTURES)}, unlike {path}.")
    if out and out.resolve() == path.resolve():
        raise ParameterError(f"--out and --plot both name {path}.")


def _write_overview(recording: "xr.Dataset", path: Path) -> None:
    from matplotlib.figure import Figure

    from cortisync.analysis import plot
    from cortisync.models import ParameterError

    with plot.style():
        try:
            figure = plot.overview(recording, ax=Figure((7.2, 6), layout="constrained").subplots())
        except ValueError as error:
            raise ParameterError(f"Cannot draw {path}: {error}.") from error
        path.parent.mkdir(parents=True, exist_ok=True)
        figure.savefig(path)
    say(f"Wrote {path}")
