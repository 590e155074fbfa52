"""Poisson counts that a C++ compiler can vectorise.

Brian2's `poisson` draws for one cell after another, which takes longer than integrating them.
"""

from importlib.resources import files
from string import Template

import numpy as np
from brian2 import DEFAULT_FUNCTIONS, Function, NeuronGroup
from scipy.special import pdtrc

from ..engine.codegen import is_runtime, mark_variable

#: The counts that are never drawn have less than this probability in all.
NEGLECTED = 1e-8

_CPP = Template((files(__package__) / "pulses.cpp").read_text(encoding="utf-8"))
_CYTHON = """
cdef double pulses(double mean, int64_t stream, int64_t step, int32_t cell):
    return _poisson(mean, cell)
"""


def _numpy(mean: np.ndarray, *_: object) -> np.ndarray:
    return np.random.poisson(mean)


def poisson_function(largest_mean: float) -> Function:
    """`pulses(mean, stream, t_in_timesteps)`, a Poisson count for each cell and step.

    `stream` is a random whole number that selects the sequence. The runtime device does not
    need it, and uses its own generator.
    """
    most = 6  # Doubling keeps the code, and so the binary, the same for a wide range of means.
    while pdtrc(most, largest_mean) > NEGLECTED:
        most *= 2
    pulses = Function(None, arg_units=[1] * 3, return_unit=1, stateless=False, auto_vectorise=True)
    pulses.plain_form = r"\bpulses\(([^(),]+),[^()]*\)", r"poisson(\1)"  # For a Brian2 script.
    pulses.implementations.add_implementation("cpp", _CPP.substitute(most=most))
    pulses.implementations.add_implementation(
        "cython", _CYTHON, dependencies={"poisson": DEFAULT_FUNCTIONS["poisson"]}
    )
    pulses.implementations.add_implementation("numpy", _numpy)
    return pulses


def seed_streams(group: NeuronGroup) -> None:
    """Draw the group's `stream` for `pulses`, and anew when a run goes on with another seed."""
    if not is_runtime():
        group.stream = "rand()*2.0**53"
    mark_variable(group, "stream", "noise")
