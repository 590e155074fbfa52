"""A real Dask scheduler and two worker processes on loopback, each with a cache of its own."""

import json
import shutil
import sys
import time
import warnings

import numpy as np
import pytest
import xarray as xr

from cortisync.models import ParameterError, SimulationError, load, sweep
from cortisync.models.engine.studies import tasks
from cortisync.models.engine.studies.workers import on_workers
from cortisync.reproduce.cli import main
from tests.commands import COMMAND, ROOT, start, succeed, wait_for
from tests.toy import Leaky

pytestmark = pytest.mark.slow

distributed = pytest.importorskip("distributed")
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@pytest.fixture
def cluster(tmp_path):
    """The scheduler and its address, and each worker's process by its cache folder."""
    where = tmp_path / "scheduler.json"
    dask = [sys.executable, "-m", "dask"]
    scheduler = start([*dask, "scheduler", "--port", 0, "--scheduler-file", where, *LOOPBACK])
    workers = {}
    try:
        wait_for(lambda: where.exists() and where.read_text().strip().endswith("}"))
        address = json.loads(where.read_text())["address"]
        for name in ("first", "second"):
            (tmp_path / name).mkdir()
            command = [*dask, "worker", address, "--nthreads", 1, "--no-nanny", *LOOPBACK]
            workers[tmp_path / name] = start(command, tmp_path / name, CORTISYNC_CACHE=".")
        with distributed.Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
        yield scheduler, address, workers
    finally:
        for process in (*workers.values(), scheduler):
            process.kill()
            process.communicate()


def test_a_cluster_gives_the_local_results_though_a_worker_dies(cluster, tmp_path, monkeypatch):
    scheduler, address, workers = cluster
    # Dask unpickles so large a task in a thread, where Brian2 could not be imported.
    signal = np.arange(1.5e6)

    def peak():
        warnings.warn("from afar", stacklevel=1)
        return signal.max()

    with pytest.warns(UserWarning, match="from afar"):
        assert list(on_workers(peak, [()], 1, address)) == [1.5e6 - 1]
    with pytest.raises(SimulationError, match="SystemExit"):
        list(on_workers(sys.exit, [()], 1, address))
    with monkeypatch.context() as patch, pytest.raises(SimulationError, match="another version"):
        patch.setattr(tasks, "own_code", lambda: "edited")
        list(on_workers(int, [()], 1, address))

    # The workers cannot import the model: its file is in a folder that only the client knows.
    shutil.copy(ROOT / "tests" / "toy.py", tmp_path / "mine.py")
    request = ["sweep", f"{tmp_path / 'mine.py'}:Leaky", "--vary", "noise=1,2,3", "--seeds", "12"]
    client = start([*COMMAND, *request, "--scheduler", address, "--out", tmp_path / "far.nc"])
    doomed, survivor = workers
    wait_for(lambda: list(doomed.glob("result-*/checksums.json")) or client.poll() is not None)
    assert client.poll() is None, client.communicate()[0]
    workers[doomed].kill()
    output, _ = client.communicate(timeout=300)
    assert client.returncode == 0, output
    assert list(survivor.glob("result-*/"))
    assert main([*request, "--jobs", "1", "--out", str(tmp_path / "near.nc")]) == 0
    xr.testing.assert_identical(load(tmp_path / "far.nc"), load(tmp_path / "near.nc"))

    figure = ["reproduce", "wells2006/fig4", "--out"]
    succeed([*COMMAND, *figure, tmp_path / "far", "--scheduler", address])
    assert main([*figure, str(tmp_path / "near")]) == 0
    assert list(survivor.glob("figure-*/"))
    for name in ("claims.json", "wells2006/fig4.png"):
        assert (tmp_path / "far" / name).read_bytes() == (tmp_path / "near" / name).read_bytes()

    monkeypatch.setattr("cortisync.models.engine.studies.workers.SECONDS_WITHOUT_WORKERS", 2)
    naps = on_workers(time.sleep, [(0,), (600,)], 1, address)
    next(naps)
    workers[survivor].kill()
    with pytest.raises(SimulationError, match="lost all its workers"):
        next(naps)
    with warnings.catch_warnings(action="always"), pytest.raises(SimulationError, match="has gone"):
        warnings.showwarning = lambda *_, **__: scheduler.kill()  # On evaluation "no workers yet".
        list(on_workers(int, [()], 1, address))


def test_an_address_that_is_none_is_refused():
    with pytest.raises(ParameterError, match="No Dask scheduler answers at"):
        sweep(Leaky(), {}, scheduler="carrier-pigeon://127.0.0.1")
