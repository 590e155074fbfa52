"""One network on two threads, by the wall clock, from the program's start to its recording."""

import time

from brian2 import second

from cortisync.models import simulate
from cortisync.models.engine.progress import listening

from .table import Row, require
from .user_models import HodgkinHuxley

#: The networks, and the target of each.
NETWORKS = [
    (HodgkinHuxley(cells=16_000, duration=0.5 * second), 1.6),
    (HodgkinHuxley(cells=4000, duration=0.5 * second), None),
]


def wall_time(model, seed, threads):
    marks = {}
    with listening(lambda stage, done: marks.setdefault(stage, time.perf_counter())):
        recording = simulate(model, seed, threads=threads)
    return time.perf_counter() - marks["simulating"], recording


def rows():
    for model, target in NETWORKS:
        # The seed changes nothing in this model, but a new one is never answered from the cache.
        runs = {n: [wall_time(model, 10 * n + k, n) for k in (1, 2)] for n in (1, 2)}
        one, two = (min(seconds for seconds, _ in each) for each in runs.values())
        first, other = (each[0][1][["spike_time", "spike_cell"]] for each in runs.values())
        agreed = require(first.equals(other), "same spikes")
        work = f"{model.cells:,} Hodgkin-Huxley cells, 0.5 s, two threads"
        yield Row(work, "One thread", one, two, "s", agreed, target)
