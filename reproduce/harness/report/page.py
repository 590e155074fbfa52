"""index.html: one static page that works offline."""

import base64
import io
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from matplotlib.figure import Figure

from ..authoring import MARKS
from ..drawing import plots
from ..judging import upgraded
from . import tables

_templates = Environment(
    loader=FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)
_templates.globals |= {"tables": tables, "marks": MARKS}


def render(results: dict[str, Any]) -> str:
    """The page for the contents of a claims.json."""
    claims = [*map(upgraded, results["claims"])]
    return _templates.get_template("index.html.j2").render({"maps": []} | results, claims=claims)


def render_for_notebook(results: dict[str, Any], figures: Mapping[str, Figure]) -> str:
    """The report's figures and verdicts, as a piece of HTML that holds its own pictures."""
    pictures = {}
    for name, figure in figures.items():
        with plots.style():
            figure.savefig(content := io.BytesIO(), format="png", dpi=120)
        pictures[name] = base64.b64encode(content.getvalue()).decode()
    return _templates.get_template("notebook.html.j2").render(results, pictures=pictures)
