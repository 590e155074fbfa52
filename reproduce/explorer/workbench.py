"""One model's controls, its present and pinned runs, its claims, and the ways out."""

import io
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

import panel as pn

from cortisync.models import Model, ParameterError, parameters
from cortisync.models.engine.definition import parameter_file, show
from cortisync.models.engine.errors import explain
from cortisync.models.engine.recordings import as_netcdf
from cortisync.reproduce.harness import Preset
from cortisync.reproduce.harness.judging import paper_of

from .background import BackgroundJobs
from .claims import Claims
from .controls import Form
from .guides import guide_for
from .markup import box, button, dim, html, look, text
from .python_lines import changed_values, python_lines
from .questions import Questions
from .runs import Observer, Run, View
from .sources import Sources
from .worker import Replaced

#: Seconds for which the values must rest before they are run, as they do not during a drag.
PAUSE = 0.2


class Workbench:
    """While the run that is shown is not that of the controls, it is grey and cannot be taken."""

    def __init__(self, model: Model, sources: Sources, seed: int = 0) -> None:
        self._sources, self._first_seed, self._wants_baseline = sources, seed, False
        self.shown: Run | None = None
        self._pinned: Run | None = None
        self._is_current = False
        guide, paper = guide_for(model), paper_of(model)
        self._jobs, self._observer = BackgroundJobs(), Observer.of(model, guide)
        self._form = Form(model, guide, self._changed, seed)
        self._questions = Questions(self._form, self._observer, sources)
        claims = [Claims(paper, self._form, sources)] if paper else []
        self._side_work: list[Questions | Claims] = [self._questions, *claims]

        self._hint, self._status = text("", "grow"), text("", "shrink")
        self._pictures, self._lines = text(), text()
        self._pin, reset = button("Pin this run"), button("Reset", "quiet")
        self._pin.on_click(self._pin_shown)
        reset.on_click(lambda click: self._form.reset())
        self._downloads = [
            self._download("Parameter file", "toml", _parameter_file),
            self._download("Recording", "nc", lambda run: as_netcdf(run.view.recording)),
            self._download("Python", "py", lambda run: _python(run).encode()),
        ]
        runs = box(
            "card",
            box("line presets", *map(self._preset, guide.presets), reset),
            box("line spread", self._hint, self._status),
            self._questions.measures,
            box("line", self._pin, *self._questions.buttons),
            self._questions.answers,
            self._pictures,
        )
        ways_out = box(
            "card after", text(html("way_out")), box("line", *self._downloads), self._lines
        )
        self.view = box(
            "bench",
            text(html("about", paper, type(model), self._shortening()), "about"),
            box("side card", self._form.view),
            box("main", runs, *(each.view for each in claims), ways_out),
        )
        self._mark(is_current=False)

    def stop(self) -> None:
        """End all work, as the user has left this model."""
        self._jobs.stop()
        for part in self._side_work:
            part.stop("Stopped, because you chose another model.")

    async def update(self) -> None:
        """Run the present values beside the page, unless their run is shown."""
        if not self._is_current:
            with suppress(Replaced), self._showing_outcome():
                wanted = [(self._form.model(), self._form.seed())]
                if self._wants_baseline and not self._pinned:
                    wanted.insert(0, (self._form.opening, self._first_seed))
                for model, seed in wanted:
                    self._sources.require_unchanged()
                    pinned = self._pinned and self._pinned.view
                    job = partial(self._observer.view, model, seed, pinned)
                    found = await self._jobs.run(job, partial(self._say, kind="busy"), PAUSE)
                    self._take(model, seed, *found)

    def update_now(self) -> None:
        """Make the first run in this process, and wait."""
        with self._showing_outcome():
            model, seed = self._form.model(), self._form.seed()
            self._take(model, seed, *self._observer.view(model, seed, None))

    def _take(self, model: Model, seed: int, view: View, redrawn: View | None) -> None:
        self._sources.require_unchanged(view.files)
        self.shown = Run(model, seed, view)
        self._pinned = self._pinned or self.shown
        if redrawn:
            self._pinned = self._pinned._replace(view=redrawn)

    @contextmanager
    def _showing_outcome(self) -> Iterator[None]:
        """If a run fails, the last good one stays, and is marked so."""
        start = time.perf_counter()
        try:
            yield
        except Exception as error:
            self._say(explain(error), "refusal")
            self._form.show_failure(explain(error))
            self._draw("Last good run")
        else:
            self._say(f"Ran in {time.perf_counter() - start:.1f} s", "done")
            self._display()

    def _changed(self) -> None:
        self._jobs.stop()
        self._hint.object = ""
        self._mark(is_current=False)
        for part in self._side_work:
            part.outdate()
        pn.state.execute(self.update)

    def _say(self, message: str, kind: str) -> None:
        self._status.object = html("status", message, kind)

    def _display(self) -> None:
        assert self.shown and self._pinned
        self._draw("Now")
        self._questions.show(self.shown, self._pinned)
        self._lines.object = html("code", _python(self.shown))
        self._mark(is_current=True)

    def _draw(self, title: str) -> None:
        if self.shown:
            self._pictures.object = html("pictures", title, self.shown, self._pinned, _caption)

    def _mark(self, is_current: bool) -> None:
        self._is_current = is_current
        self._pin.disabled = not is_current or self.shown is self._pinned
        for download in self._downloads:
            download.disabled = not is_current
        for part in (self._questions.measures, self._pictures, self._lines):
            dim(part, not is_current)

    def _pin_shown(self, click: Any) -> None:
        if self._is_current:
            self._pinned = self.shown
            self._display()

    def _shortening(self) -> list[str]:
        notes = []
        for name, value in self._form.shortened.items():
            spec, usual = self._form.specs[name], getattr(self._form.base, name)
            instead = "" if usual is None else f" instead of {show(spec, usual)}"
            notes.append(f"{name} = {show(spec, value)}{instead}")
        return notes

    def _preset(self, preset: Preset) -> pn.widgets.Button:
        def apply(click: Any) -> None:
            self._wants_baseline = True  # A preset makes its point beside the default run.
            self._form.apply(preset)
            self._hint.object = html("hint", preset)

        widget = button(preset.name, "preset")
        widget.on_click(apply)
        return widget

    def _download(
        self, label: str, suffix: str, content: Callable[[Run], bytes]
    ) -> pn.widgets.FileDownload:
        def take() -> io.BytesIO | None:
            try:
                self._sources.require_unchanged()
            except ParameterError as error:
                self._say(str(error), "refusal")
                self._mark(is_current=False)
                return None
            return self.shown and io.BytesIO(content(self.shown))

        return pn.widgets.FileDownload(
            label=label, filename=f"explored.{suffix}", callback=take, **look("button")
        )


def _caption(run: Run) -> str:
    specs = parameters(run.model)
    changes = [f"{n} = {show(specs[n], v):.40}" for n, v in changed_values(run.model).items()]
    return "; ".join(changes + [f"seed {run.seed}"] * bool(run.seed)) or "the default values"


def _parameter_file(run: Run) -> bytes:
    return parameter_file(run.model, run.seed).encode()


def _python(run: Run) -> str:
    return python_lines(run.model, run.seed, run.view.pair, bool(run.view.files))
