"""A run with its picture and measures. This is done on a worker."""

import base64
import io
import traceback
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine

from cortisync.analysis import plot
from cortisync.analysis.base.opened_files import noting_opened_files
from cortisync.models import Model, simulate
from cortisync.models.engine.errors import explain
from cortisync.models.engine.progress import announce
from cortisync.models.engine.studies import as_measures, summarise
from cortisync.reproduce.harness import Guide, Script
from cortisync.reproduce.harness.judging import paper_of
from cortisync.reproduce.harness.report import assess

from .readings import Reading
from .scales import Scales, apply_scales, scales_of, widened
from .sources import digests

PICTURE_INCHES, PICTURE_DPI = (6, 5.4), 150


@dataclass
class View:
    """What the page shows of a run."""

    recording: xr.Dataset
    measures: dict[str, Reading] = field(default_factory=dict)
    pair: Mapping[str, Any] | None = None  # the cells of the correlogram
    picture: str = ""  # a PNG file in base 64
    own_scales: Scales = field(default_factory=dict)
    drawn_scales: Scales = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)
    files: dict[str, str] = field(default_factory=dict)  # the digests of the data that it read


class Run(NamedTuple):
    model: Model
    seed: int
    view: View


@dataclass(frozen=True)
class Observer:
    """Measures and draws the runs of one class of model."""

    guide: Guide
    measure: Callable[[xr.Dataset], Any]

    @classmethod
    def of(cls, model: Model, guide: Guide) -> "Observer":
        paper = paper_of(model)
        return cls(guide, paper.measure if paper and paper.measure else summarise)

    def read(self, recording: xr.Dataset) -> dict[str, Reading]:
        """The measures that are numbers, by what they mean."""
        return {
            self.guide.measures.get(name, name) + ", mean" * (value.size > 1): Reading.of(value)
            for name, value in as_measures(self.measure(recording), self.measure).items()
            if value.dtype.kind in "biuf"
        }

    def view(self, model: Model, seed: int, pinned: View | None) -> tuple[View, View | None]:
        """A new run's view, and the `pinned` one again if it needs other scales beside that.

        A picture or measures that fail cost nothing else.
        """
        with noting_opened_files() as opened:
            recording = simulate(model, seed)
        view, redrawn = View(recording, files=digests(opened)), None
        announce("measuring")
        with _noting_failure("No measures", view):
            view.measures = self.read(view.recording)
        announce("drawing")
        with _noting_failure("No picture", view), plot.style():
            view.pair = self.guide.pair(view.recording)
            figure = _overview(view)
            view.own_scales = scales_of(figure)
            view.drawn_scales = widened(view.own_scales, pinned.own_scales if pinned else {})
            apply_scales(figure, view.drawn_scales)
            view.picture = as_png(figure)
        scales = widened(pinned.own_scales, view.own_scales) if pinned else {}
        if pinned and pinned.picture and scales != pinned.drawn_scales:
            announce("drawing")
            with plot.style():
                apply_scales(figure := _overview(pinned), scales)
                redrawn = replace(pinned, picture=as_png(figure), drawn_scales=scales)
        return view, redrawn


def verdicts(script: Script, model: Model, seed: int) -> str:
    return assess(script, model, seed)._repr_html_()


def as_png(figure: Figure) -> str:
    figure.savefig(content := io.BytesIO(), format="png", dpi=PICTURE_DPI)
    return base64.b64encode(content.getvalue()).decode()


def in_words(error: Exception) -> str:
    """As `explain`, but a measure or plot of ours that refuses a recording needs no line number."""
    *_, (frame, _) = traceback.walk_tb(error.__traceback__)
    is_ours = frame.f_globals.get("__name__", "").startswith("cortisync.")
    return f"{str(error).rstrip('.')}." if is_ours and type(error) is ValueError else explain(error)


def _overview(view: View) -> Figure:
    # The layout can misjudge the room for a colour bar's label, so a margin is left for it.
    figure = Figure(PICTURE_INCHES, layout=ConstrainedLayoutEngine(rect=(0, 0, 0.975, 1)))
    plot.overview(view.recording, pair=view.pair, ax=figure.subplots())
    return figure


@contextmanager
def _noting_failure(what: str, view: View) -> Iterator[None]:
    try:
        with np.errstate(all="ignore"):
            yield
    except Exception as error:
        view.problems.append(f"{what}: {in_words(error)}")
