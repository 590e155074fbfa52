"""All the figures by the wall clock, from an empty cache and again, against release 0.3."""

import os
import tempfile
import time
from typing import NamedTuple

import psutil

from tests.commands import COMMAND

from .memory import memory_row, peak_megabytes
from .release import release
from .table import Row

RUNS = ("All figures, cold cache", "All figures again")


class Run(NamedTuple):
    seconds: float
    megabytes: float
    work_done: str


def reproduce(environment):
    """Each of `RUNS`, on a cache of its own."""
    with tempfile.TemporaryDirectory() as folder:
        return [once(folder, environment | {"CORTISYNC_CACHE": f"{folder}/cache"}) for _ in RUNS]


def once(folder, environment):
    begin = time.perf_counter()
    with tempfile.TemporaryFile("w+") as log:
        process = psutil.Popen(
            [*COMMAND, "reproduce"], cwd=folder, env=environment, stdout=log, stderr=log
        )
        peak = peak_megabytes(process.children, until=lambda: process.poll() is not None, every=0.1)
        seconds = time.perf_counter() - begin
        log.seek(0)
        output = log.read()
    if process.returncode:
        raise AssertionError(output)
    return Run(
        seconds, peak, next(each for each in output.splitlines() if each.startswith("Compiled"))
    )


def rows():
    theirs, ours = (reproduce(os.environ | each) for each in (release(), {}))
    for work, then, now, target in zip(RUNS, theirs, ours, (1.3, 1), strict=True):
        agreed = f"every value in its band. {now.work_done} In the release: {then.work_done}"
        yield Row(work, "Release 0.3", then.seconds, now.seconds, "s", agreed, target)
    yield memory_row("Largest worker of the figures", max(run.megabytes for run in ours))
