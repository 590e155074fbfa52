"""The manual's Python snippets run, its links lead somewhere, and its tables match the code."""

import re
import runpy
import sys
from types import ModuleType

import cloudpickle
import pytest

from tests.commands import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@each_page
def test_snippets_run(page, tmp_path, monkeypatch, runtime):
    """A page's snippets run in order, like a notebook. One marked `py` needs more than we have."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, "snippet", notebook := ModuleType("snippet"))
    cloudpickle.register_pickle_by_value(notebook)
    for code in re.findall(r"(?s)```python\n(.*?)```", page.read_text(encoding="utf-8")):
        exec(compile(code, page.name, "exec"), vars(notebook))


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
