"""The memory of a worker together with its programs."""

import time
from contextlib import suppress

import psutil

from .table import Row

LIMIT = 2000  # MB


def memory_row(work, megabytes):
    return Row(work, "The limit", LIMIT, megabytes, "MB", "", at_most=1)


def peak_megabytes(workers, until, every):
    """The most that any of `workers()` holds with its programs, sampled `every` so many seconds."""
    peak = 0
    while not until():
        time.sleep(every)
        with suppress(psutil.Error):
            peak = max([peak, *map(memory_with_children, workers())])
    return peak / 1e6


def memory_with_children(process):
    # A child that has only just been forked still shows its parent's memory as its own.
    programs = [each for each in process.children(recursive=True) if each.exe() != process.exe()]
    return sum(each.memory_info().rss for each in (process, *programs))
