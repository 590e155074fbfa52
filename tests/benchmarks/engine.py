"""What the engine costs on a small model: a point of a sweep, a first run, and running again."""

import tempfile

import numpy as np
from brian2 import mV, second

from cortisync.models import simulate, sweep, wells2006
from cortisync.models.engine.progress import listening
from cortisync.models.engine.running import cache

from .networks import spike_count
from .table import Row, require
from .timing import BUILDS, cpu_time, standalone
from .user_models import IntegrateAndFire

SMALL = {"cells": 200, "duration": 0.2 * second}
RESTING = np.linspace(-49, -45, 100) * mV


class WithRunArgs(IntegrateAndFire):
    """For `run_args`, what is swept has to be a variable of the group."""

    equations = IntegrateAndFire.equations + "E_L : volt (constant, shared)"

    def namespace(self):
        return {name: value for name, value in super().namespace().items() if name != "E_L"}


def recorded_spikes(recording):
    return recording.sizes["spike"]


def timed(work):
    """The CPU time of `work`, and its result."""
    results = []
    return cpu_time(lambda: results.append(work())), results[0]


def sweep_point():
    """Both sides are compiled beforehand, and count each point's spikes in Python."""
    model = WithRunArgs(**SMALL)
    with standalone(model.build, model.duration, BUILDS / "brian2" / "sweep") as (device, network):

        def point(E_L):
            device.run(with_output=False, run_args={network["cells"].E_L: E_L})
            return spike_count(network)

        theirs, counts = timed(lambda: list(map(point, RESTING)))

    def swept(values):
        grid = {"E_L": values}
        return sweep(IntegrateAndFire(**SMALL), grid, recorded_spikes, jobs=1, progress=False)

    swept([-40 * mV])
    ours, table = timed(lambda: swept(RESTING))
    same = np.sum(table.recorded_spikes.values.ravel() == counts)
    agreed = require(
        same >= 0.95 * len(counts), f"same spike count at {same} of {len(counts)} points"
    )
    times = (1000 * each / len(RESTING) for each in (theirs, ours))
    work = "A point of a sweep, 200 cells for 0.2 s"
    return Row(work, "Brian2 with `run_args`", *times, "ms", agreed, 1)


def plain_brian2(model):
    with (
        tempfile.TemporaryDirectory() as folder,
        standalone(model.build, model.duration, folder) as (device, network),
    ):
        device.run(with_output=False)
        return spike_count(network)


def rows():
    yield sweep_point()  # After this, neither side pays for imports or for tests of the compiler.

    chain = wells2006.Chain()
    cache.trim(cache.location(), 0)
    # Ours goes first, so it is the one to pay for the symbolic work that Brian2 remembers.
    ours, recording = timed(lambda: simulate(chain))
    theirs, expected = timed(lambda: plain_brian2(chain))
    agreed = require(recorded_spikes(recording) == expected, "same spike count")
    yield Row("Cold build and run, Wells chain", "Brian2 standalone", theirs, ours, "s", agreed, 2)

    stages = []
    with listening(lambda stage, done: stages.append(stage)):
        again = cpu_time(lambda: simulate(chain))
    agreed = require(not stages, "nothing compiled or simulated")
    yield Row("The same again", "Brian2 standalone", theirs, again, "s", agreed)
