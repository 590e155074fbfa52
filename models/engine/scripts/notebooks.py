"""A Jupyter notebook as a script."""

import ast
import re
from pathlib import Path

from ..errors import ParameterError

_WITHOUT_EFFECT = "autoreload|capture|config|conda|history|load_ext|ls|matplotlib|pip|precision|pwd"
_WITHOUT_EFFECT += "|reload_ext|reset|time|who|whos|xmode"
_AS_PYTHON = {
    r"%time +(.+)": r"\1",
    r"%pylab\b.*": "from pylab import *; import numpy as np, matplotlib.pyplot as plt",
    r"%run +(?:-i +)?([\w./-]+\.py)": r"exec(open('\1').read())",
    rf"%%?({_WITHOUT_EFFECT})\b.*|!.*|\?+[\w.]+|[\w.]+\?+": "pass",
}


def code_of(text: str, file: Path) -> str:
    """The code cells of a notebook, from top to bottom."""
    import nbformat

    try:
        cells = nbformat.reads(text, as_version=4).cells
        sources = [each.source for each in cells if each.cell_type == "code"]
    except Exception as error:
        raise ParameterError(f"{file} is not a Jupyter notebook: {error}") from error
    return "\n".join(_as_python(each, file) for each in sources)


def _as_python(cell: str, file: Path) -> str:
    if re.match(r"\s*%%(html|HTML|javascript|latex|markdown)\b", cell):
        return ""
    try:
        ast.parse(cell)
    except SyntaxError:
        for pattern, python in _AS_PYTHON.items():
            cell = re.sub(rf"(?m)^(?:{pattern})[ \t]*$", python, cell)
        if magic := re.search(r"(?m)^\s*%%?[a-z]+\b(?= |$)", cell):
            raise ParameterError(
                f"{file} uses {magic[0].strip()}, which only IPython can run. Write it as Python."
            ) from None
    return cell
