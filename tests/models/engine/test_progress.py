"""Where no bar can be drawn, progress comes as lines."""

import sys

import pytest

from cortisync.models.engine.progress import counting


def count_to_three():
    with counting("sweep", 3) as advance:
        for _ in range(3):
            advance()


def test_a_log_gets_the_first_and_the_last_count(capsys, monkeypatch):
    monkeypatch.setenv("TTY_COMPATIBLE", "0")
    count_to_three()
    lines = capsys.readouterr().err.splitlines()
    assert (lines[0], lines[-1]) == ("sweep 1/3", "sweep 3/3")


@pytest.mark.filterwarnings("error")
def test_a_notebook_without_widgets_gets_lines_and_no_warning(monkeypatch):
    shown = []
    monkeypatch.setitem(sys.modules, "ipywidgets", None)
    monkeypatch.setattr("rich.console._is_jupyter", lambda: True)
    monkeypatch.setattr("rich.jupyter.display", lambda segments, text: shown.append(text))
    count_to_three()
    assert "sweep 3/3" in shown[-1]
