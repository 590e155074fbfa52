"""The code of release 0.1, for the targets that are relative to it."""

import io
import os
import subprocess
import tarfile
import tempfile
from contextlib import contextmanager

from tests.commands import ROOT

COMMIT = os.environ.get("RELEASE", "0fe314e")


@contextmanager
def release():
    """The environment in which Python imports the release, or None without the history."""
    packages = ["models", "analysis", "reproduce"]
    command = ["git", "archive", "--prefix=cortisync/", COMMIT, *packages]
    try:
        archive = subprocess.run(command, cwd=ROOT, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        yield None
        return
    with tempfile.TemporaryDirectory() as folder, tarfile.open(fileobj=io.BytesIO(archive)) as tar:
        tar.extractall(folder, filter="data")
        yield os.environ | {"PYTHONPATH": folder, "CORTISYNC_CACHE": f"{folder}/cache"}
