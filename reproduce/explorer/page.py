"""The explorer's page: choose a model, change it, and see it beside an earlier run."""

from typing import Any

import panel as pn
import xarray as xr
from bokeh.models import CustomJS

from cortisync.models import Model
from cortisync.models.engine.definition import model_name
from cortisync.reproduce.harness.judging import FIRST_MODEL, find_model, papers

from .markup import box, html, look, text
from .sources import Sources
from .workbench import Workbench


class Explorer(pn.viewable.Viewer):
    """A choice among the papers' models and `first`, and the workbench of the chosen one."""

    def __init__(
        self, first: Model | None = None, seed: int = 0, sources: Sources | None = None
    ) -> None:
        super().__init__()
        classes = [cls for paper in papers() for cls in paper.guides or paper.models]
        self._models = {model_name(cls): cls() for cls in classes}
        if first is not None:
            self._models[model_name(first)] = first
        name = model_name(first or find_model(FIRST_MODEL))
        self._choice = pn.widgets.Select(
            label="Model", options=list(self._models), value=name, **look("choice")
        )
        self._choice.param.watch(self._open, "value")
        self._sources = sources or Sources(first)
        self._bench = Workbench(self._models[name], self._sources, seed)
        self._benches = {name: self._bench}  # Each keeps its values and its pinned run.
        self._view = box(
            "page",
            box("line masthead", text(html("brand"), "shrink"), self._choice),
            self._bench.view,
        )
        if pn.state.curdoc and pn.state.curdoc.session_context:
            pn.state.curdoc.js_on_event("connection_lost", CustomJS(code=html("disconnected")))
            pn.state.onload(self._bench.update)
            pn.state.on_session_destroyed(lambda context: self._bench.stop())
        else:  # A notebook loses what is sent before it has drawn the page.
            self._bench.update_now()

    @property
    def model(self) -> Model | None:
        """The model of the run that is shown."""
        return self._bench.shown.model if self._bench.shown else None

    @property
    def recording(self) -> xr.Dataset | None:
        """The recording of the run that is shown."""
        return self._bench.shown.view.recording if self._bench.shown else None

    def __panel__(self) -> pn.Column:
        return self._view

    def _open(self, event: Any) -> None:
        self._bench.stop()
        if event.new not in self._benches:
            self._benches[event.new] = Workbench(self._models[event.new], self._sources)
        self._bench = self._benches[event.new]
        self._view[-1] = self._bench.view
        pn.state.execute(self._bench.update)
