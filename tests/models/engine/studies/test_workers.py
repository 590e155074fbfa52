"""Local workers run the user's code as it is now, and report back what happens to it."""

import importlib
import os
import sys
import threading
import warnings

import pytest

from cortisync.models import ParameterError, SimulationError
from cortisync.models.engine.errors import explain
from cortisync.models.engine.studies import run_tasks
from cortisync.models.engine.studies.shipping import Sender, pack, perform, receive

SOURCES = {
    "plain": "def value(): return {}",
    "cached": "from functools import cache\n@cache\ndef value(): return {}",
    "star_import": "from brian2 import *\ndef value(): return {} * (prefs is not None)",
    "unpicklable": "import threading\nlock = threading.Lock()\ndef value(): return lock and {}",
    "class": "class Holder:\n  number = {}\ndef value(): return Holder.number",
}


def on_workers(function):
    return list(run_tasks(function, [()] * 4, 2, None))


def there_and_back(function):
    return receive(perform(Sender.here(is_remote=False), *pack([function, ()])))


def test_workers_follow_each_edit_and_report_a_warning_or_their_death(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("PYTHONDONTWRITEBYTECODE", "1")
    monkeypatch.setattr(sys, "dont_write_bytecode", True)

    def late():
        import edited_late

        return edited_late.value()

    for number in (1, 2):
        (tmp_path / "edited_late.py").write_text(SOURCES["plain"].format(number))
        assert on_workers(late) == [number] * 4
        for kind, source in SOURCES.items():
            file = tmp_path / f"edited_{kind}.py"
            file.write_text(source.format(number))
            importlib.invalidate_caches()
            module = importlib.reload(importlib.import_module(file.stem))
            if kind != "unpicklable":
                file.unlink()  # As on another machine.
            assert on_workers(module.value) == [number] * 4, kind
            assert on_workers(lambda module=module: module.value()) == [number] * 4, kind

    with pytest.warns(RuntimeWarning, match="from afar"):
        on_workers(lambda: warnings.warn("from afar", RuntimeWarning, stacklevel=1))
    with pytest.raises(SimulationError, match="was killed"):
        on_workers(lambda: os._exit(1))


def test_a_workers_error_keeps_its_kind_and_its_line():
    def divide():
        return 1 / 0

    with pytest.raises(ZeroDivisionError) as caught:
        there_and_back(divide)
    assert f"test_workers.py, line {divide.__code__.co_firstlineno + 1}" in explain(caught.value)


def test_what_cannot_travel_is_named():
    class OddError(Exception):
        def __init__(self, first, second):
            super().__init__(f"{first} and {second}")

    def fail():
        raise OddError("this", "that")

    with pytest.raises(SimulationError, match="OddError: this and that"):
        there_and_back(fail)
    lock = threading.Lock()
    with pytest.raises(ParameterError, match=r"cannot be sent to a worker.*lock.*jobs=1"):
        on_workers(lambda: lock.locked())
