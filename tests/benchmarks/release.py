"""Release 0.3, taken from the repository's history, and Wilson's sheet against it."""

import io
import subprocess
import sys
import tarfile

from tests.commands import ROOT, succeed

from .table import Row, require
from .timing import BUILDS

COMMIT = "003c6bb"
SHEET = """
import zlib
from cortisync.models import wilson1991
from tests.benchmarks.timing import time_cortisync
seconds, recording = time_cortisync(wilson1991.Sheet(trials=20))
spikes = recording.spike_time.values.tobytes() + recording.spike_cell.values.tobytes()
print(wilson1991.__file__, seconds, zlib.crc32(spikes), sep="\\n")
"""


def release():
    """The environment in which Python imports the release."""
    if not (folder := BUILDS / COMMIT).exists():
        packages = ["git", "archive", COMMIT, "models", "analysis", "reproduce"]
        with tarfile.open(fileobj=io.BytesIO(subprocess.check_output(packages, cwd=ROOT))) as files:
            files.extractall(folder / "cortisync", filter="data")
    return {"PYTHONPATH": str(folder)}


def rows():
    (file, theirs, their_spikes), (_, ours, spikes) = (
        succeed([sys.executable, "-c", SHEET], ROOT, **environment).splitlines()[-3:]
        for environment in (release(), {})
    )
    assert COMMIT in file, f"Python took {file} for the release."
    agreed = require(spikes == their_spikes, "the same spikes")
    work = "Wilson sheet, 20 trials"
    yield Row(work, "Release 0.3", float(theirs), float(ours), "s", agreed, at_least=1.3)
