"""Settings of the Sphinx site, which `make site` builds from the Markdown of the repository."""

import posixpath
import re
from importlib.metadata import version as installed
from pathlib import Path
from typing import Any

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx
from sphinx.util.inspect import signature, stringify_signature

from cortisync.models import DelayedCoupling, Model

DOCS = Path(__file__).parent

project = "cortisync"
release = installed("cortisync")
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx.ext.viewcode",
    "sphinxcontrib.bibtex",
]
bibtex_bibfiles = ["methods.bib", *map(str, sorted(DOCS.parent.glob("reproduce/*/citation.bib")))]
bibtex_reference_style = "author_year"
html_static_path, html_css_files = ["static"], ["tables.css"]
suppress_warnings = ["bibtex.missing_field"]
html_theme = "furo"
html_title = "cortisync"
html_show_copyright = False
default_role = "literal"  # Docstrings put code between single backticks.
myst_heading_anchors = 4
myst_enable_extensions = ["dollarmath", "strikethrough"]
nb_execution_mode = "force"
nb_execution_in_temp = nb_execution_raise_on_error = nb_execution_show_tb = True
nb_execution_timeout = 900
nb_output_stderr = "remove"
autodoc_default_options = {"members": True, "imported-members": True}
autodoc_member_order = "bysource"
autodoc_typehints = "none"
autodoc_inherit_docstrings = False
html_math_renderer = "mathml"

#: The site's contents. A page that is not named here comes under "Reference".
CONTENTS = {
    "Start": "tutorial",
    "Reproduce a figure": "claims gallery",
    "The papers": "wells2006 chapman2002 li2005 wilson1991 mougeot comparison",
    "Change a model": "extending scripts explorer variants maps",
    "Experiment on it": "experiments recordings sweeps fitting analysis data",
    "Take it away": "brian2-script export",
    "Reference": "running reference formats reference-tables coupling glossary upgrading",
    "The project": "platforms performance architecture",
}

NOTEBOOK = """---
file_format: mystnb
kernelspec: {name: python3, display_name: Python}
---
"""
#: Plain Brian2 needs no compiling on its NumPy target. The snippets name files as from the clone.
SET_UP = f"""
```{{code-cell}}
:tags: [remove-cell]
%matplotlib inline
import shutil, brian2
shutil.copytree({str(DOCS / "examples")!r}, "docs/examples", dirs_exist_ok=True)
brian2.prefs.codegen.target = "numpy"
```
"""


def run_snippets(app: Sphinx, page: str, source: list[str]) -> None:
    """Make a page's snippets the cells of a notebook. One marked `py` needs more than we have."""
    fence = "```python\n"
    if page not in ("index", "tutorial") and fence in source[0]:
        text = source[0].replace(fence, f"{SET_UP}\n{fence}", 1)
        source[0] = NOTEBOOK + text.replace(fence, "```{code-cell}\n")


def write_index(app: Sphinx, page: str, source: list[str]) -> None:
    """The first page is the README, with its links seen from docs/, and the contents."""
    if page != "index":
        return
    readme = (DOCS.parent / "README.md").read_text(encoding="utf-8")
    source[0] = re.sub(r"(?<=\]\()(?![a-z]+:|#)[^)\s]+", _from_docs, readme)
    contents = {caption: names.split() for caption, names in CONTENTS.items()}
    named = {"index", *(name for names in contents.values() for name in names)}
    contents["Reference"] += sorted(app.env.found_docs - named)
    for caption, names in contents.items():
        source[0] += "\n".join(
            ["\n```{toctree}", ":hidden:", f":caption: {caption}", *names, "```"]
        )


def _from_docs(link: re.Match[str]) -> str:
    return posixpath.relpath(link[0], "docs")


def mend_links(app: Sphinx, page: str, source: list[str]) -> None:
    """MyST offers a linked source file for download. The README and folders need our help."""
    folder = (DOCS / page).parent

    def mended(link: re.Match[str]) -> str:
        target = (folder / link["path"]).resolve()
        if target == DOCS.parent / "README.md":
            return f"[{link['text']}](/index.md{link['anchor']})"
        if target.is_file() and target.suffix != ".md":
            return f"[{link['text']}]({link['path']})"  # A download has no line to jump to.
        return link["text"] if target.is_dir() else link[0]

    source[0] = re.sub(
        r"\[(?P<text>[^][]*)\]\((?P<path>[\w./-]+)(?P<anchor>[^)]*)\)", mended, source[0]
    )


def keep_prose(
    app: Sphinx, kind: str, name: str, item: Any, options: Any, lines: list[str]
) -> None:
    """Docstrings are plain text, in which |x| is a modulus and `Check`s a plural."""

    def escaped(match: re.Match[str]) -> str:
        return r"\|" if match[0] == "|" else match[0] + r"\ " * bool(match[1])

    for number, line in enumerate(lines):
        if not line.lstrip().startswith((">>>", "...")):
            lines[number] = re.sub(r"`+[^`]*`+(?=(\w?))|\|", escaped, line)


def short_signature(app: Sphinx, kind: str, name: str, item: Any, *_: Any) -> Any:
    """A model's parameters have a table of their own. Brian2's metaclass hides a part's."""
    if item is DelayedCoupling:
        own = signature(item.__init__, bound_method=True)
        return stringify_signature(own, show_annotation=False), None
    return ("(**parameters)", None) if isinstance(item, type) and issubclass(item, Model) else None


def skip_bare_fields(app: Sphinx, kind: str, name: str, item: Any, *_: Any) -> bool | None:
    return str(item.__doc__).startswith("Alias for field") or None


def typeset(translator: Any, formula: nodes.Element) -> None:
    """Browsers show MathML by themselves, so the site needs no network."""
    is_block = isinstance(formula, nodes.math_block)
    mathml = convert(formula.astext(), display="block" if is_block else "inline")
    translator.body.append(f'<div class="math">{mathml}</div>' if is_block else mathml)
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    app.add_html_math_renderer("mathml", (typeset, None), (typeset, None))
    app.connect("autodoc-process-signature", short_signature)
    app.connect("autodoc-skip-member", skip_bare_fields)
    app.connect("source-read", write_index)
    app.connect("source-read", mend_links)
    app.connect("source-read", run_snippets)
    app.connect("autodoc-process-docstring", keep_prose)
