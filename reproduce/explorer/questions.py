"""The buttons that ask more of a run: how much is the seed's, and what does a parameter do?"""

from functools import partial
from typing import Any

from cortisync.models.engine.studies import P_NOISE, P_REAL

from .controls import Form
from .markup import box, button, html, text
from .runs import Observer, Run
from .sampling import SEEDS_OF_A_REPEAT, SEEDS_OF_A_SCAN, sample, scanned
from .sources import Sources
from .tasks import Task


class Questions:
    """The measures of the present and pinned runs, and what repeats and scans add to them."""

    def __init__(self, form: Form, observer: Observer, sources: Sources) -> None:
        self._form, self._observer, self._task = form, observer, Task(sources)
        self._runs: list[Run] = []
        self.measures, self._curves = text(), text()
        self._repeat, self._scan = button(f"Repeat on {SEEDS_OF_A_REPEAT} seeds"), button("Scan")
        self._repeat.on_click(self._show_scatter)
        self._scan.on_click(self._show_scan)
        self.buttons = [self._repeat, self._scan, self._task.stop_button]
        self.answers = box("answers", self._task.status, self._curves)
        self.outdate()

    def show(self, now: Run, pinned: Run) -> None:
        """Show the measures of single runs. A repeat of other runs is of no more use."""
        self._task.stop("Stopped, because another run was pinned.")
        self._curves.object = ""
        self._runs = [now] if now.view is pinned.view else [now, pinned]
        self.measures.object = html("measures", *(run.view.measures for run in self._runs))
        self._repeat.disabled = False
        scan = self._form.scan()
        self._scan.label = f"Scan {scan.name}" if scan else "Scan"
        self._scan.disabled = scan is None

    def outdate(self) -> None:
        """The values have changed, and their run is not there yet."""
        self._task.stop("Stopped, because a value changed.")
        self._curves.object = ""
        self._repeat.disabled = self._scan.disabled = True

    def stop(self, why: str) -> None:
        self._task.stop(why)

    async def _show_scatter(self, click: Any) -> None:
        settings: Any = [(run.model, {}, run.seed) for run in self._runs]
        job = partial(sample, self._observer, settings, SEEDS_OF_A_REPEAT)
        if samples := await self._task.run("Repeating", job):
            self.measures.object = html("scatters", samples, SEEDS_OF_A_REPEAT, P_REAL, P_NOISE)

    async def _show_scan(self, click: Any) -> None:
        if scan := self._form.scan(self._runs[-1].model):
            now = self._runs[0]
            job = partial(scanned, self._observer, now.model, now.seed, scan)
            if found := await self._task.run(f"Scanning {scan.name}", job):
                self._curves.object = html("curves", scan, SEEDS_OF_A_SCAN, *found)
