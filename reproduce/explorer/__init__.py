"""The interactive page. Panel is an extra, so it is imported only when a page is made."""

from collections.abc import Callable
from importlib.util import find_spec
from typing import TYPE_CHECKING

from cortisync.models import Model, ParameterError

if TYPE_CHECKING:
    from .page import Explorer

__all__ = ["explore", "serve"]


def explore(model: Model | type[Model] | None = None) -> "Explorer":
    """The explorer for a notebook, opened on `model`. Make it the last line of a cell.

    The result's `model` and `recording` are those of the run that it shows.
    """
    _require_panel()
    import panel

    from .page import Explorer

    panel.extension(inline=True)
    if isinstance(model, type) and issubclass(model, Model):
        model = model()
    if model is not None and not isinstance(model, Model):
        raise ParameterError(f"Expected a model such as wells2006.Chain(), not {model!r}.")
    return Explorer(model)


def serve(model: Model, port: int, ready: Callable[[str], object], seed: int = 0) -> None:
    """Serve the explorer to this machine until interrupted. `ready` gets its address."""
    _require_panel()
    from .background import warm_up
    from .sources import Sources

    sources = Sources(model)
    warm_up()
    from .page import Explorer
    from .server import serve_locally

    serve_locally(lambda: Explorer(model, seed, sources), port, ready)


def _require_panel() -> None:
    if find_spec("panel") is None:
        raise ParameterError(
            'The explorer needs Panel. In cortisync\'s folder, run: pip install ".[explore]"'
        )
