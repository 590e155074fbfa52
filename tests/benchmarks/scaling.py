"""How time and memory grow with the work, and what a second worker and all the figures cost.

Each measurement has a process of its own, so that its peak memory is its own too.
"""

import multiprocessing
import os
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from dataclasses import replace

import psutil
from brian2 import ms, second

from cortisync.models import chapman2002, li2005, simulate, sweep, wells2006, wilson1991
from cortisync.models.engine.codegen import generate
from cortisync.models.engine.running import cache
from tests.commands import COMMAND

from .timing import cpu_time

LATTICE = chapman2002.PhysiologicalLattice(record_every=1 * ms, duration=2.5 * second)
TENFOLD = {
    "Lattice, 2.5 s sampled every 1 ms": (LATTICE, "duration"),
    "100 Li columns, 1 s": (li2005.Columns(columns=100, duration=1 * second), "columns"),
    "Wilson sheet, 50 trials": (wilson1991.Sheet(trials=50), "trials"),
}


def in_own_process(function, *arguments):
    """The function's result, and the peak megabytes of its process and that one's programs."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        worker = psutil.Process(pool.submit(os.getpid).result())
        future = pool.submit(function, *arguments)
        peak = peak_megabytes(lambda: [worker], until=future.done, every=0.01)
    return future.result(), peak


def cost_of_run(model):
    generate(model, 0)  # Brian2's symbolic work is done once, whatever the size.
    return cpu_time(lambda: simulate(model))


def cost_of_sweep(points):
    chain, seeds = wells2006.Chain(), range(points, 2 * points)
    generate(chain, 0)
    return cpu_time(lambda: sweep(chain, {}, seeds=seeds, jobs=1, progress=False))


def tenfold():
    yield "Work", "Ten times the", "CPU time", "Peak memory"
    for model in (wells2006.Chain(), *(model for model, _ in TENFOLD.values())):
        simulate(model, seed=1)  # Compile first.
    cases = [
        (work, name, cost_of_run, model, replace(model, **{name: 10 * getattr(model, name)}))
        for work, (model, name) in TENFOLD.items()
    ] + [("Sweep of the Wells chain, 50 points", "points", cost_of_sweep, 50, 500)]
    for work, name, cost, *sizes in cases:
        (t1, m1), (t10, m10) = (in_own_process(cost, size) for size in sizes)
        yield (
            work,
            name,
            f"{t1:.2f} → {t10:.1f} s ({t10 / t1:.1f} times)",
            f"{m1:.0f} → {m10:.0f} MB",
        )


def workers():
    yield "Work", "One worker", "Two workers", "Speed-up"
    seconds, tables = [], []
    for jobs in (1, 2):
        cache.trim(cache.location(), 0)
        begin = time.perf_counter()
        tables.append(sweep(wilson1991.Sheet(), {}, seeds=32, jobs=jobs, progress=False))
        seconds.append(time.perf_counter() - begin)
    if not tables[0].identical(tables[1]):
        raise AssertionError("One and two workers disagree.")
    one, two = seconds
    yield "32 seeds of the Wilson sheet, cold", f"{one:.1f} s", f"{two:.1f} s", f"{one / two:.2f}"


def figures():
    yield "`cortisync reproduce`", "Time", "Largest worker, with its program", "Work done"
    cache.trim(cache.location(), 0)
    with tempfile.TemporaryDirectory() as out:
        for name in ("Cold cache", "Again"):
            begin = time.perf_counter()
            with tempfile.TemporaryFile("w+") as log:
                process = psutil.Popen(
                    [*COMMAND, "reproduce", "--out", out], stdout=log, stderr=log
                )
                peak = peak_megabytes(
                    process.children, until=lambda p=process: p.poll() is not None, every=0.1
                )
                log.seek(0)
                output = log.read()
            if process.returncode:
                raise AssertionError(output)
            (work,) = [each for each in output.splitlines() if each.startswith("Compiled")]
            yield name, f"{time.perf_counter() - begin:.0f} s", f"{peak:.0f} MB", work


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
