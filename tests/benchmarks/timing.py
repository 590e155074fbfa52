"""Time one network in cortisync and in plain Brian2, in the same way: CPU time, best of three."""

import os
import resource
import subprocess
import sys
import tempfile
import time
from contextlib import chdir, contextmanager, redirect_stdout
from pathlib import Path
from typing import Any, NamedTuple
from unittest.mock import patch

import brian2
from brian2.devices.cpp_standalone.device import CPPStandaloneDevice
from brian2.devices.device import RuntimeDevice

from cortisync.models import simulate
from cortisync.models.engine.codegen import generate, isolated, write_files
from cortisync.models.engine.running import compiler as toolchain

REPEATS = 3


class Timing(NamedTuple):
    """CPU seconds of the simulation alone, and whatever shows that its results agree."""

    seconds: float
    result: Any


class Row(NamedTuple):
    """A line of the benchmark: how many times faster cortisync is than an alternative."""

    work: str
    alternative: str
    theirs: float
    ours: float
    unit: str
    target: float | None
    agreement: str


def cpu_seconds():
    """CPU time so far of this process and of the children that have ended."""
    usages = map(resource.getrusage, (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN))
    return sum(usage.ru_utime + usage.ru_stime for usage in usages)


def cpu_time(work):
    start = cpu_seconds()
    work()
    return cpu_seconds() - start


def time_program(command, folder):
    def run():
        subprocess.run(command, cwd=folder, check=True, stdout=subprocess.DEVNULL)

    return min(cpu_time(run) for _ in range(REPEATS))


def time_cortisync(model, seed=0):
    """The whole compiled program, with its start-up and output. The result is the recording."""
    project = generate(model, seed)
    with tempfile.TemporaryDirectory() as folder:
        write_files(project.sources | project.inputs, Path(folder))
        toolchain.make(toolchain.find_compiler(), Path(folder))
        return Timing(time_program(["./main"], folder), simulate(model, seed))


def time_standalone(make_network, duration, read, seed=0):
    """The whole program that Brian2's standalone mode builds with its default settings.

    `make_network()` gives the network, and `read(network)` the result after the run.
    """
    device = CPPStandaloneDevice()
    with tempfile.TemporaryDirectory() as folder, isolated(device, seed):
        brian2.seed(seed)
        network = make_network()
        network.run(duration, namespace={})
        device.build(directory=folder, with_output=False)
        return Timing(time_program(["./main"], folder), read(network))


def time_cython(make_network, duration, read, seed=0):
    """The run loop of Brian2's Cython runtime, without generating or compiling code."""
    marks = []
    with isolated(RuntimeDevice(), seed):
        brian2.prefs.codegen.target = "cython"
        brian2.seed(seed)
        network = make_network()
        network.run(duration, namespace={}, report=lambda *_: marks.append(time.process_time()))
        return Timing(marks[-1] - marks[0], read(network))


@contextmanager
def compiled_annarchy(network):
    """Compile an ANNarchy network in a scratch folder, which lasts while it runs."""
    # Its build looks for Python on the PATH.
    path = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    with tempfile.TemporaryDirectory() as folder, chdir(folder), patch.dict(os.environ, path):
        with redirect_stdout(sys.stderr):
            network.compile(silent=True)
        yield
