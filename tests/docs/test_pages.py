"""The manual's links lead somewhere, and its tables match the code."""

import re
import runpy

import pytest

from cortisync import analysis
from tests.commands import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@pytest.mark.slow
def test_the_readmes_snippet_runs(tmp_path, monkeypatch):
    """Those of the other pages are run by `make site`, which shows their output."""
    monkeypatch.chdir(tmp_path)
    (code,) = re.findall(r"(?s)```python\n(.*?)```", PAGES[0].read_text(encoding="utf-8"))
    exec(code, {})
    assert (tmp_path / "columns.png").exists()


@each_page
def test_links_lead_somewhere(page):
    prose = re.sub(r"(?s)```.*?```", "", page.read_text(encoding="utf-8"))
    targets = re.findall(r"\]\(([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


@each_page
def test_tables_of_parameters_are_up_to_date(page):
    update = runpy.run_path(str(ROOT / "docs" / "update.py"))
    text = page.read_text(encoding="utf-8")
    assert update["updated"](text, results=None) == text, "Run `make docs`."


def test_the_reference_lists_every_measure():
    listed = re.findall(
        r"autofunction:: cortisync.analysis.(\w+)", (ROOT / "docs" / "reference.rst").read_text()
    )
    assert set(listed) == set(analysis.__all__) - {"plot"}
