"""index.html: one static page that works offline."""

from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from . import tables
from .claims import MARKS

_templates = Environment(
    loader=FileSystemLoader(Path(__file__).with_name("templates")),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def render(results: dict[str, Any]) -> str:
    """The page for the contents of a claims.json."""
    return _templates.get_template("index.html.j2").render(results, tables=tables, marks=MARKS)
