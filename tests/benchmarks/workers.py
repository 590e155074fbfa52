"""A sweep on two workers, by the wall clock, from an empty cache."""

import time

from cortisync.models import sweep, wilson1991
from cortisync.models.engine.running import cache

from .table import Row, require

SEEDS = 16


def rows():
    seconds, tables = [], []
    for jobs in (1, 2):
        cache.trim(cache.location(), 0)
        begin = time.perf_counter()
        tables.append(sweep(wilson1991.Sheet(), {}, seeds=SEEDS, jobs=jobs, progress=False))
        seconds.append(time.perf_counter() - begin)
    agreed = require(tables[0].identical(tables[1]), "same table")
    yield Row(
        f"{SEEDS} seeds of the Wilson sheet, two workers", "One worker", *seconds, "s", agreed
    )
