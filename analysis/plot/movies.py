"""A trace or the spikes of a sheet or lattice, as a GIF."""

import base64
import io
import math
import os
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from PIL import Image

from ..base.progress import progress_bar
from ..base.writing import write_file
from ..binning import bin_spikes
from ..grid import spacing
from ..units import Interval, Time, positive
from .canvas import readable, style
from .maps import field, on_grid, place_labels
from .populations import bin_width, holds_signal, named_signal, observed_spikes

_USUAL_FRAMES, _MOST_FRAMES = 200, 2000


class Movie(bytes):
    """The bytes of a GIF. A notebook plays it."""

    def __repr__(self) -> str:
        return f"<a GIF of {len(self):,} bytes>"

    def _repr_html_(self) -> str:
        return f'<img alt="Movie" src="data:image/gif;base64,{base64.b64encode(self).decode()}">'


@style()
def movie(
    recording: xr.Dataset,
    variable: str | None = None,
    path: str | os.PathLike[str] | None = None,
    *,
    population: str | None = None,
    trial: int | None = None,
    window: Interval | None = None,
    every: Time | None = None,
    fps: float = 20,
    progress: bool = True,
    **mesh: Any,
) -> Movie:
    """Animate a trace, or "spikes", over the places of the cells. `path` saves it as a GIF.

    It shows one `trial`, by default the first. A frame is a sample of the trace, or the count of
    spikes, for `every` so long. By default that gives at most 200 frames, so a fast rhythm needs
    a short `window`. All frames have one colour scale. The rest is as in `field`.
    """
    if path is not None and Path(path).suffix.lower() != ".gif":
        raise ValueError(f"a movie is saved as a GIF, so its name must end in .gif, unlike {path}")
    if not 0 < fps <= 50:
        raise ValueError(f"fps must be above 0 and at most 50, not {fps}")
    frames = _frames(recording, variable, window, every, trial)
    if (labels := place_labels(frames)) is None:
        raise ValueError("a movie needs cells that are labelled with x and y, or column and row")
    frames = on_grid(frames, *labels, population)
    shown = readable(frames)[0].values

    figure = Figure(figsize=(4.8, 3.6), dpi=100, layout=ConstrainedLayoutEngine(w_pad=0.2))
    canvas, ax = FigureCanvasAgg(figure), figure.add_subplot()
    largest = frames.isel(time=int(np.nanargmax(abs(shown))) // shown[0].size)  # It sets the unit.
    field(largest, ax=ax, **{"vmin": np.nanmin(shown), "vmax": np.nanmax(shown), **mesh})
    image, title = ax.collections[-1], ax.set_title(" ")
    canvas.draw()
    background, pictures = canvas.copy_from_bbox(figure.bbox), list[Image.Image]()
    with progress_bar(progress) as bar:
        for number in bar.track(range(len(shown)), description="movie"):
            canvas.restore_region(background)  # Drawing only what changes is ten times as fast.
            image.set_array(shown[number])
            title.set_text(f"{1000 * float(frames.time[number]):.7g} ms")
            ax.draw_artist(image)
            ax.draw_artist(title)
            picture = Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")
            pictures.append(picture.quantize(method=Image.Quantize.FASTOCTREE))
    options = {"append_images": pictures[1:], "duration": 1000 / fps, "loop": 0, "optimize": False}
    pictures[0].save(file := io.BytesIO(), "GIF", save_all=True, **options)
    if path is not None:
        write_file(path, file.getvalue())
    return Movie(file.getvalue())


def _frames(
    data: Any, variable: str | None, window: Interval | None, every: Time | None, trial: int | None
) -> xr.DataArray:
    is_spikes = variable == "spikes" or (variable is None and not holds_signal(data))
    if is_spikes:
        spikes, step = observed_spikes(data, None, window), bin_width(data)
        count = int(np.ptp(spikes.span()) / step)
    else:
        values = named_signal(data, None, variable, window)
        step, count = spacing(values), values.sizes["time"]
    usual = math.ceil(count / _USUAL_FRAMES) * step
    wanted = usual if every is None else positive(every, "s", "every")
    if count * step / wanted > _MOST_FRAMES:
        raise ValueError(
            f"a movie has at most {_MOST_FRAMES} frames. Raise every, or give a window"
        )
    if is_spikes:
        values = bin_spikes(spikes, wanted).rename("Spikes")
    else:
        values = values.isel(time=slice(None, None, max(round(wanted / step), 1)))
    if trial is not None:
        return values.sel(trial=trial)
    return values.isel(trial=0, missing_dims="ignore")
