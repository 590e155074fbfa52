"""Local workers run the user's code as it is now, and report back what happens to it."""

import importlib
import os
import sys
import threading
import warnings
from pathlib import Path

import pytest

from cortisync.models import ParameterError, SimulationError, from_script, sweep
from cortisync.models.engine.errors import explain
from cortisync.models.engine.studies import Runner, Sender, pack, perform, receive
from cortisync.models.engine.studies.tasks import Checked
from cortisync.models.mougeot import Hemispheres

SOURCES = {
    "plain": "def value(): return {}",
    "cached": "from functools import cache\n@cache\ndef value(): return {}",
    "star_import": "from brian2 import *\ndef value(): return {} * (prefs is not None)",
    "class": "class Holder:\n  number = {}\ndef value(): return Holder.number",
}


def on_workers(function):
    return Runner(2).all(function, [()] * 4)


def there_and_back(function):
    return receive(perform(Sender.here(is_remote=False), *pack([function, ()])))


@pytest.mark.slow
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
            file.unlink()  # As on another machine.
            assert on_workers(module.value) == [number] * 4, kind
            assert on_workers(lambda module=module: module.value()) == [number] * 4, kind

    with pytest.warns(RuntimeWarning, match="from afar"):
        on_workers(lambda: warnings.warn("from afar", RuntimeWarning, stacklevel=1))
    with pytest.raises(SimulationError, match="was killed"):
        on_workers(lambda: os._exit(1))


HELPER = """
SCALE = 1
def scaled(x): return SCALE * x
def choose(scale):
    global SCALE
    SCALE = scale
class Meter:
    def read(self): return SCALE
"""


def test_a_users_module_is_one_whole_on_a_worker(tmp_path, monkeypatch):
    (tmp_path / "my_settings.py").write_text(HELPER)
    monkeypatch.syspath_prepend(tmp_path)
    helper = importlib.import_module("my_settings")
    helper.SCALE, scaled = 7, helper.scaled

    def set_on_the_module():
        helper.SCALE = 1000
        return scaled(2), helper.Meter().read()

    def set_by_a_function():
        helper.choose(5)
        return helper.SCALE

    def imported_late():
        from my_settings import scaled

        return scaled(2)

    *packed, task = pack([set_on_the_module, set_by_a_function, imported_late, ()])
    del sys.modules["my_settings"]  # As on a worker.
    found = [receive(perform(Sender.here(is_remote=False), each, task)) for each in packed]
    assert found == [(2000, 1000), 5, 14]
    assert helper.SCALE == 7 and "my_settings" not in sys.modules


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
            self.lock = threading.Lock()

    def fail():
        raise OddError("this", "that")

    with pytest.raises(SimulationError, match="OddError: this and that"):
        there_and_back(fail)
    lock = threading.Lock()
    with pytest.warns(UserWarning, match=r"cannot be sent to a worker.*lock.*one process"):
        assert on_workers(lambda: lock.locked()) == [False] * 4


@pytest.mark.slow
def test_an_assignment_that_the_workers_lack_is_refused_by_name(monkeypatch):
    monkeypatch.setattr(Hemispheres, "memory", Hemispheres.memory + "\nm += 1")
    with pytest.raises(ParameterError, match=r"On a worker, .*Hemispheres\.memory is not"):
        sweep(Hemispheres(presentations=1), {"beta": [0, 0.1]}, jobs=2)


def test_a_workers_other_data_file_is_refused_by_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("cells.py").write_text(
        "from brian2 import *\ng = NeuronGroup(1, 'v : 1')\ng.v = np.loadtxt('v.txt')\nrun(ms)"
    )
    Path("v.txt").write_text("1")
    checked = Checked(int, [from_script("cells.py")])
    Path("v.txt").write_text("2")
    with pytest.raises(ParameterError, match=r"On a worker, the file .*v\.txt is not"):
        there_and_back(checked)
