import importlib

import pytest

from cortisync.models import simulate
from cortisync.models.engine.codegen import generate
from cortisync.models.engine.running import compilation, find_compiler
from tests.commands import write_program
from tests.toy import Leaky


def test_a_compiler_that_fails_gives_way_to_ziglangs(tmp_path, monkeypatch):
    (tmp_path / "ziglang").mkdir()
    (tmp_path / "ziglang" / "__init__.py").touch()
    zig = write_program(tmp_path / "ziglang" / "zig", "echo clang version 21")
    write_program(tmp_path / "g++", "exit 1")
    monkeypatch.delenv("CXX", raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.syspath_prepend(tmp_path)
    importlib.invalidate_caches()
    assert find_compiler() == [str(zig), "c++"]
    working = write_program(tmp_path / "clang++", "echo clang version 14")
    assert find_compiler() == [str(working)]


@pytest.mark.slow
def test_the_precompiled_header_is_used_and_changes_no_byte(tmp_path, monkeypatch):
    project, compiler = generate(Leaky(), 0), find_compiler()
    if not compilation.is_gcc(compiler):
        pytest.skip("Only GCC gets a precompiled header.")
    monkeypatch.setattr(compilation, "_BUILDS_BEFORE_PRECOMPILING", 10**9)
    compilation.compile_project(project, compiler, tmp_path / "without")

    def fetch_and_spoil(compiler, flags, folder, fetch=compilation._fetch_precompiled):
        fetch(compiler, flags, folder)
        spoilt = "#ifndef CORTISYNC_STANDARD_H\n#error Only the precompiled header will do.\n#endif"
        (folder / "standard.h").write_text(spoilt)

    monkeypatch.setattr(compilation, "_fetch_precompiled", fetch_and_spoil)
    monkeypatch.setattr(compilation, "_BUILDS_BEFORE_PRECOMPILING", 0)
    compilation.compile_project(project, compiler, tmp_path / "with")
    assert (tmp_path / "with/main").read_bytes() == (tmp_path / "without/main").read_bytes()


@pytest.mark.slow
def test_without_openmp_threads_warn_and_change_nothing(empty_cache, monkeypatch):
    monkeypatch.setattr(compilation, "can_build", lambda *_: False)
    with pytest.warns(UserWarning, match="has no OpenMP, so this runs on one thread"):
        assert simulate(Leaky(size=600), threads=2).sizes["spike"] == 7 * 600
