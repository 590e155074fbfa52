import resource

import pytest

from cortisync.models import ParameterError
from cortisync.models.engine import limits


def test_the_limit_of_the_process_counts(monkeypatch):
    monkeypatch.setattr(resource, "getrlimit", lambda kind: (2 * 10**8, -1))
    limits.require_memory(0.9e8, "This", "")
    with pytest.raises(ParameterError, match=r"the limit here is 0\.1 GB"):
        limits.require_memory(1.1e8, "This", "")


@pytest.mark.parametrize(
    ("line", "folder", "file"),
    [("0::/job/step", "", "memory.max"), ("4:memory:/job/step", "memory", "memory.limit_in_bytes")],
)
def test_the_limit_of_a_cgroup_above_ours_counts(line, folder, file, tmp_path):
    job = tmp_path / "sys/fs/cgroup" / folder / "job"
    (job / "step").mkdir(parents=True)
    (job / file).write_text("3000\n")
    (job / "step" / file).write_text("max\n")
    (tmp_path / "proc/self").mkdir(parents=True)
    (tmp_path / "proc/self/cgroup").write_text(f"7:cpu:/other\n{line}\n")
    assert limits._cgroup_limit(tmp_path) == 3000
