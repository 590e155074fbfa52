"""Poisson counts that a C++ compiler can vectorise.

Brian2's `poisson` draws for one cell after another, which takes longer than integrating them.
"""

import numpy as np
from brian2 import DEFAULT_FUNCTIONS, Function
from scipy.special import pdtrc

#: The counts that are never drawn have less than this probability in all.
NEGLECTED = 1e-8

_CPP = """
inline double pulses(double mean, double stream, int64_t step, int32_t cell)
{
    // SplitMix64 (Steele, Lea & Flood 2014) gives its n-th number without those before it.
    uint64_t z = int64_t(stream * 9007199254740992.0) + step * 0x9e3779b97f4a7c15;
    z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
    z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
    const double uniform = int64_t((z ^ (z >> 31)) >> 11) / 9007199254740992.0;

    // Invert the distribution function, whose steps are in proportion to mean^n / n!.
    const int most = MOST;
    double term = 1, up_to[most + 1] = {1}, count = 0;
    for (int n = 1; n <= most; n++)
        up_to[n] = up_to[n - 1] + (term *= mean * (1.0 / n));
    for (int n = 0; n < most; n++)
        count = uniform * up_to[most] > up_to[n] ? n + 1 : count;
    return count;
}
"""
_CYTHON = """
cdef double pulses(double mean, double stream, int64_t step, int32_t cell):
    return _poisson(mean, cell)
"""


def _numpy(mean: np.ndarray, *_: object) -> np.ndarray:
    return np.random.poisson(mean)


def poisson_function(largest_mean: float) -> Function:
    """`pulses(mean, stream, t_in_timesteps)`, a Poisson count for each cell and step.

    `stream` is one random number from 0 to 1 that selects the sequence. The runtime device does
    not need it, and uses its own generator.
    """
    most = 6  # Doubling keeps the code, and so the binary, the same for a wide range of means.
    while pdtrc(most, largest_mean) > NEGLECTED:
        most *= 2
    pulses = Function(None, arg_units=[1] * 3, return_unit=1, stateless=False, auto_vectorise=True)
    pulses.implementations.add_implementation("cpp", _CPP.replace("MOST", str(most)))
    pulses.implementations.add_implementation(
        "cython", _CYTHON, dependencies={"poisson": DEFAULT_FUNCTIONS["poisson"]}
    )
    pulses.implementations.add_implementation("numpy", _numpy)
    return pulses
