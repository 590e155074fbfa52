"""The pictures that --plot asks for."""

import io
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure

KINDS = (".png", ".pdf", ".svg", ".jpg", ".webp")


def require_picture(path: Path) -> None:
    """Refuse a picture's name before the work is done, not after."""
    from cortisync.models import ParameterError

    if path.suffix.casefold() not in KINDS:
        raise ParameterError(f"The name of a picture ends in {', '.join(KINDS)}, unlike {path}.")


def picture(draw: Callable[["Figure"], object], kind: str, caveat: str = "") -> bytes:
    """The file of a new figure that `draw` fills. `kind` is its suffix."""
    from matplotlib.figure import Figure

    from cortisync.analysis.plot.canvas import stamp, style

    with style():
        figure = Figure((7.2, 6), layout="constrained")
        draw(figure)
        stamp(figure, caveat)
        figure.savefig(content := io.BytesIO(), format=kind[1:].casefold())
    return content.getvalue()


def save_picture(draw: Callable[["Figure"], object], path: Path, caveat: str = "") -> None:
    from cortisync.analysis.base.writing import write_file

    write_file(path, picture(draw, path.suffix, caveat))
