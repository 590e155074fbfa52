import os
import shutil

import brian2
import pytest
from hypothesis import settings

from cortisync.models import simulate
from cortisync.models.engine.codegen import generate
from cortisync.models.engine.progress import listening
from cortisync.models.engine.running import binaries, find_compiler
from tests.browser import browser, page  # noqa: F401  (fixtures)
from tests.toy import Leaky

settings.register_profile("repeatable", derandomize=True, deadline=None, database=None)
settings.load_profile("repeatable")


@pytest.fixture(scope="session", autouse=True)
def shared_cache(tmp_path_factory):
    """One cache for the whole run, so that a program is compiled once, and never the user's."""
    base = tmp_path_factory.getbasetemp()
    folder = (base.parent if "PYTEST_XDIST_WORKER" in os.environ else base) / "cache"
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("CORTISYNC_CACHE", str(folder))
        yield folder


@pytest.fixture
def empty_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("CORTISYNC_CACHE", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def own_cache(shared_cache, request):
    """A cache for one test. It holds no result, but the toy's program is compiled already."""
    simulate(Leaky())
    build = f"build-{binaries.build_key(generate(Leaky(), 0), find_compiler())}"
    folder = request.getfixturevalue("empty_cache")
    shutil.copytree(shared_cache / build, folder / build)
    return folder


@pytest.fixture
def runtime():
    """Plain Brian2 on its NumPy target, which needs no compiling."""
    previous = brian2.prefs.codegen.target
    brian2.prefs.codegen.target = "numpy"
    yield
    brian2.prefs.codegen.target = previous


@pytest.fixture
def work():
    """The stages, "compiling" or "simulating", that the engine starts in this process."""
    stages = []
    with listening(lambda stage, done: done is None and stages.append(stage)):
        yield stages


def pytest_collection_modifyitems(items):
    for item in items:
        if "browser" in item.fixturenames:
            item.add_marker(pytest.mark.slow)
