"""What the engine saves on a small model: building, sweeping and running again."""

import tempfile
from dataclasses import replace
from functools import partial

import numpy as np
from brian2.devices.cpp_standalone.device import CPPStandaloneDevice

from cortisync.models import simulate, sweep, wells2006
from cortisync.models.engine.codegen import isolated
from cortisync.models.engine.progress import listening
from cortisync.models.engine.running import cache

from .timing import Row, cpu_time

CHAIN = wells2006.Chain()
GAINS = np.linspace(0.6, 0.8, 100)
SAMPLED = GAINS[::20]  # A hundred of Brian2's builds would take a quarter of an hour.


def spike_count(recording):
    return recording.sizes["spike"]


def plain_brian2(model, folder=None):
    """The model's network, built and run by Brian2's standalone mode with default settings."""
    device = CPPStandaloneDevice()
    with tempfile.TemporaryDirectory() as fresh, isolated(device, 0):
        network = model.build()
        network.run(model.duration, namespace={})
        device.build(directory=folder or fresh, with_output=False)
        return int(network["cells_spikes"].num_spikes)


def timed(work):
    """The CPU time of `work` from an empty cache, and its result."""
    cache.trim(cache.location(), 0)
    results = []
    return cpu_time(lambda: results.append(work())), results[0]


def require(agree):
    if not agree:
        raise AssertionError("cortisync and plain Brian2 disagree.")


def rows():
    plain_brian2(CHAIN)  # Neither side pays for imports, or for Brian2's tests of the compiler.
    theirs, expected = timed(lambda: plain_brian2(CHAIN))
    ours, recording = timed(lambda: simulate(CHAIN))
    require(spike_count(recording) == expected)
    yield Row(
        "Cold build and run, Wells chain",
        "Brian2 standalone",
        theirs,
        ours,
        "s",
        2,
        "same spike count",
    )

    stages = []
    with listening(lambda stage, done: stages.append(stage)):
        again = cpu_time(lambda: simulate(CHAIN))
    require(not stages)
    yield Row(
        "The same again",
        "Brian2 standalone",
        theirs,
        again,
        "s",
        None,
        "nothing compiled or simulated",
    )

    ours, table = timed(lambda: sweep(CHAIN, {"V_fe": GAINS}, spike_count, jobs=1, progress=False))
    with tempfile.TemporaryDirectory() as kept:
        plain_brian2(CHAIN, kept)
        for alternative, folder, target in [
            ("One build per point (5 timed)", None, 30),
            ("Brian2 reusing its build folder (5 timed)", kept, None),
        ]:
            models = [replace(CHAIN, V_fe=gain) for gain in SAMPLED]
            theirs, counts = timed(partial(list, map(partial(plain_brian2, folder=folder), models)))
            require(counts == table.spike_count.sel(V_fe=SAMPLED, seed=0).values.tolist())
            whole = theirs * len(GAINS) / len(SAMPLED)
            yield Row(
                "100-point sweep, Wells chain",
                alternative,
                whole,
                ours,
                "s",
                target,
                "same spike counts",
            )
