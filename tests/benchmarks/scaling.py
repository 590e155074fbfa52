"""How time and memory grow with the work.

Each measurement has a process of its own, so that its peak memory is its own too.
"""

import multiprocessing
import os
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import psutil
from brian2 import ms, second

from cortisync.models import chapman2002, li2005, simulate, sweep, wells2006, wilson1991
from cortisync.models.engine.codegen import generate

from .memory import memory_row, peak_megabytes
from .table import Row
from .timing import cpu_time

ABOUT_TEN = 11
LATTICE = chapman2002.PhysiologicalLattice(record_every=1 * ms, duration=2.5 * second)
#: The work, a tenth of it, and what is to be multiplied.
TENFOLD = {
    "Lattice, 25 s sampled every 1 ms": (LATTICE, "duration"),
    "1,000 Li columns, 1 s": (li2005.Columns(columns=100, duration=1 * second), "columns"),
    "Wilson sheet, 500 trials": (wilson1991.Sheet(trials=50), "trials"),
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


def rows():
    for model in (wells2006.Chain(), *(model for model, _ in TENFOLD.values())):
        simulate(model, seed=1)  # Compile first.
    cases = [
        (work, name, cost_of_run, model, replace(model, **{name: 10 * getattr(model, name)}))
        for work, (model, name) in TENFOLD.items()
    ] + [("Sweep of 500 Wells chains", "points", cost_of_sweep, 50, 500)]
    peaks = []
    for work, name, cost, *sizes in cases:
        (t1, m1), (t10, m10) = (in_own_process(cost, size) for size in sizes)
        peaks.append(m10)
        memory = f"{m1:.0f} and {m10:.0f} MB"
        yield Row(work, f"A tenth of the {name}", t1, t10, "s", memory, at_most=ABOUT_TEN)
    yield memory_row("Largest of these four", max(peaks))
