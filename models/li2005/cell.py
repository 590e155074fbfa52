"""The Hindmarsh-Rose cell (sections 1.1 and 1.2), and the steps at which it can be integrated."""

import warnings

import numpy as np
from brian2 import Quantity, ms

from ..engine.errors import ParameterError

#: The unit of time in the paper's equations, time constants and delays.
UNIT = 0.2 * ms

# Equation 1 is printed with + a x³ − b x², which diverges at once. All synapses onto a cell have
# the same two time constants, so one pair p, q carries the sum of all their currents.
EQUATIONS = """
dx/dt = (y + (b - a*x)*x**2 - z + I + I_added)/unit : 1     # membrane potential, eq. 1
dy/dt = (c - d*x**2 - y)/unit : 1                           # fast recovery current
dz/dt = r*(s*(x - x0) - z)/unit : 1                         # slow adaptation current
I = p - q : 1                                               # I_syn + I_stim, eqs. 2 and 3
dp/dt = -decay_1*p : 1
dq/dt = -decay_2*q : 1
x_before = x : 1 (constant over dt)
r : 1 (constant)
decay_1 : hertz (constant)                                  # 1/tau_1, as dividing is slow
decay_2 : hertz (constant)                                  # 1/tau_2
"""
# Brian2's `refractory` would find the crossings too, but slows the vectorised update by a quarter.
THRESHOLD = "x > x_spike and x_before <= x_spike"

#: The longest step at which each method gives the rhythm that shorter steps give.
LONGEST_STEP = {"rk4": 0.02 * ms, "rk2": 0.01 * ms}
#: A method damps a mode only while the step times the mode's decay rate is below this.
_STABLE_UP_TO = {"rk4": 2.78, "rk2": 2.0}


def resting_state(a: float, b: float, c: float, d: float, s: float, x0: float) -> dict[str, float]:
    """The fixed point without input. Where there are three, it is the most hyperpolarised."""
    roots = np.roots([a, d - b, s, -c - s * x0])
    x = float(roots[roots.imag == 0].real.min())
    return {"x": x, "y": c - d * x**2, "z": s * (x - x0)}


def check_method(method: str, dt: Quantity) -> None:
    """The cell is stiff at rest, and too long a step loses the rhythm while all stays finite."""
    if method not in LONGEST_STEP:
        warnings.warn(
            f"The method {method!r} is not known to converge for these cells: Euler's loses the "
            "alpha rhythm at 0.01 ms and still weakens it at 0.002 ms. Use 'rk4', or confirm the "
            "result with a shorter dt.",
            stacklevel=2,
        )
    elif dt > LONGEST_STEP[method] * (1 + 1e-9):
        raise ParameterError(
            f"dt must be at most {LONGEST_STEP[method] / ms:g} ms with the method {method!r}, not "
            f"{dt / ms:g} ms. Longer steps give results that are wrong, even where they are finite."
        )


def check_stability(method: str, dt: Quantity, a: float, b: float, d: float, x: float) -> None:
    """Refuse a step that is unstable at the resting potential `x`. The lower x, the stiffer."""
    jacobian = [[2 * b * x - 3 * a * x**2, 1], [-2 * d * x, -1]]  # Of x and y, as z is slow.
    fastest = -np.linalg.eigvals(jacobian).real.min() / UNIT
    if fastest * dt > (limit := _STABLE_UP_TO.get(method, 2.0)):
        raise ParameterError(
            f"dt must be below {limit / fastest / ms:.2g} ms for cells that rest at x = {x:.2f}, "
            f"where a step of {dt / ms:g} ms is unstable."
        )
