"""The tutorial runs in a real kernel, and its output bears out its prose."""

import re

import nbformat
import pytest
from nbclient import NotebookClient

from tests.commands import ROOT

pytestmark = pytest.mark.slow


def printed(notebook):
    return "".join(
        out.get("text", "") for cell in notebook.cells for out in cell.get("outputs", [])
    )


def test_the_tutorial_shows_what_it_says(tmp_path):
    cells = nbformat.read(ROOT / "docs" / "tutorial.ipynb", as_version=4)
    assert not printed(cells)  # The site's build makes the output, so none can go stale.
    text = printed(notebook := NotebookClient(cells, timeout=900).execute(cwd=tmp_path))
    assert nbformat.writes(notebook).count('"image/png"') == 3
    whole, cut, rested, *tired = re.findall(r"peak (\S+) at (\S+) ms, rho (\S+)", text)
    assert float(whole[1]) == 0 and float(whole[2]) > 0.9
    assert float(cut[0]) > 2 / 3 and abs(float(cut[2])) < 0.1
    assert rested == whole and whole not in tired
    assert " reproduced → not reproduced" in text
    assert "Identical: True" in text
