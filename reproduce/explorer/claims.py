"""The part of the page that runs one of the paper's figures and judges its claims."""

from functools import partial
from typing import Any

import panel as pn

from cortisync.models import ParameterError
from cortisync.reproduce.harness import Paper
from cortisync.reproduce.harness.judging import find_scripts, nearest_base

from .controls import Form
from .markup import box, button, dim, html, look, text
from .runs import verdicts
from .sources import Sources
from .tasks import Task


class Claims:
    """Figures run at the paper's own length, so the opening's shortening does not reach them."""

    def __init__(self, paper: Paper, form: Form, sources: Sources) -> None:
        self._form, self._task = form, Task(sources)
        own = nearest_base(type(form.base), paper.models)
        scripts = [s for s in find_scripts([paper.name]) if s.claims and own in s.classes]
        titles = [script.title for script in scripts]
        self._scripts = {
            title if titles.count(title) == 1 else f"{title} ({script.name})": script
            for title, script in zip(titles, scripts, strict=True)
        }
        first = [title for title, each in self._scripts.items() if each.name == form.guide.figure]
        self._choice = pn.widgets.Select(
            label="Figure", options=list(self._scripts), **look("choice", "grow")
        )
        self._choice.value = next(iter([*first, *self._scripts]), None)
        start = button("Run the figure and its claims", "primary")
        start.on_click(self._judge)
        self._verdicts = text("", "verdicts")
        self.view = box(
            "card after",
            text(html("claims_heading")),
            box("line", self._choice, start, self._task.stop_button),
            self._task.status,
            self._verdicts,
        )
        self.view.visible = bool(self._scripts)

    def stop(self, why: str) -> None:
        if self._task.stop_button.visible:
            self._task.stop(why)

    def outdate(self) -> None:
        """The values have changed, so verdicts that are shown or on their way are not theirs."""
        self.stop("Stopped, because a value changed. Run the figure again for the new values.")
        if self._verdicts.object:
            self._task.say("These verdicts are those of earlier values.")
            dim(self._verdicts, True)

    async def _judge(self, click: Any) -> None:
        script, self._verdicts.object = self._scripts[self._choice.value], ""
        dim(self._verdicts, False)
        try:
            job = partial(verdicts, script, self._form.model(shortened=False), self._form.seed())
        except ParameterError as error:
            self._task.say(str(error), "refusal")
        else:
            if found := await self._task.run(script.title.partition(":")[0], job):
                self._verdicts.object = found
