import os
import platform
import tempfile
from contextlib import nullcontext
from types import SimpleNamespace

import pytest
import xarray as xr

from cortisync.models import simulate
from cortisync.models.engine.running import cache
from tests.toy import Leaky


def store(kind, number, size=1000):
    with cache.entry(kind, f"{number:032x}", lambda f: (f / "data").write_bytes(bytes(size))) as f:
        return f


def flip_last_byte(path):
    content = path.read_bytes()
    path.write_bytes(content[:-1] + bytes([content[-1] ^ 1]) if content else b"x")


@pytest.mark.parametrize("damage", [flip_last_byte, lambda path: os.truncate(path, 10), os.remove])
def test_a_damaged_cache_heals(own_cache, damage):
    expected = simulate(Leaky())
    for path in [*own_cache.glob("build-*/main"), *own_cache.glob("result-*/*.t.npy")]:
        damage(path)
    xr.testing.assert_identical(simulate(Leaky()), expected)


def test_a_cache_that_cannot_be_written_gives_a_warning_and_the_result(empty_cache):
    empty_cache.write_text("A file is in the way, which stops even root.")
    with pytest.warns(UserWarning, match="Cannot write to the cache.*Set CORTISYNC_CACHE"):
        assert simulate(Leaky()).sizes["spike"] == 21


def test_paths_may_hold_spaces_quotes_and_accents(tmp_path, monkeypatch):
    folder = tmp_path / """l'été "x" $HOME #1 %d"""
    folder.mkdir()
    monkeypatch.setenv("CORTISYNC_CACHE", str(folder))
    monkeypatch.setattr(tempfile, "tempdir", str(folder))
    monkeypatch.chdir(folder)
    assert simulate(Leaky()).sizes["spike"] == 21


def test_the_least_recently_used_results_go_first(empty_cache, monkeypatch):
    monkeypatch.setenv("CORTISYNC_CACHE_GB", "3.5e-6")
    build, used_again, unused = store("build", 0), store("result", 1), store("result", 2)
    for age, folder in enumerate([unused, used_again, build], start=1):
        os.utime(folder, (1000 / age, 1000 / age))
    store("result", 1)
    newest = store("result", 3)
    assert [each.exists() for each in (build, used_again, unused, newest)] == [1, 1, 0, 1]


def test_clearing_spares_other_files_and_entries_in_use(empty_cache):
    store("result", 1)
    (empty_cache / f"result-{2:032x}.partial").mkdir()
    (empty_cache / "result-of-my-thesis").mkdir()
    (empty_cache / "notes.lock").write_text("mine")
    with cache.entry("build", f"{3:032x}", lambda folder: None) as in_use:
        cache.trim(empty_cache, 0)
        assert in_use.exists()
    cache.trim(empty_cache, 0)
    assert {path.name for path in empty_cache.iterdir()} == {"result-of-my-thesis", "notes.lock"}


def test_a_folder_on_a_network_disk_is_not_used(tmp_path, monkeypatch):
    home = tmp_path.resolve() / "my home"
    kinds = {"/": "ext4", home: "nfs4", home / "local": "xfs"}
    mounts = [SimpleNamespace(mountpoint=str(place), fstype=kind) for place, kind in kinds.items()]
    monkeypatch.setattr("psutil.disk_partitions", lambda all: mounts)
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    local = tmp_path / f"cortisync-{os.getuid()}"

    monkeypatch.setenv("CORTISYNC_CACHE", str(tmp_path / "my home/local/cache"))
    assert store("result", 1).parent == tmp_path / "my home/local/cache"
    monkeypatch.setenv("CORTISYNC_CACHE", str(tmp_path / "my home/cache"))
    with pytest.warns(UserWarning, match="is on a network disk"):
        assert store("result", 1).parent == local

    local.chmod(0o777)
    monkeypatch.setenv("CORTISYNC_CACHE", str(tmp_path / "my home/other"))
    with pytest.warns(UserWarning, match="others can write to it"):
        assert store("result", 1).parent != local


def test_two_machines_whose_locks_do_not_meet_keep_an_entry_whole(empty_cache, monkeypatch):
    monkeypatch.setattr(cache, "FileLock", lambda *_, **__: nullcontext())

    def overtaken(folder):
        (folder / "data").write_bytes(b"slow")
        monkeypatch.setattr(platform, "node", lambda: "another")
        store("result", 1, size=3)
        assert (folder / "data").read_bytes() == b"slow"

    with cache.entry("result", f"{1:032x}", overtaken) as folder:
        assert (folder / "data").read_bytes() == bytes(3)
    assert list(empty_cache.iterdir()) == [folder]
