import numpy as np
import pytest
from brian2 import Network, NeuronGroup, StateMonitor, ms, seed
from scipy.integrate import solve_ivp

from cortisync.models.wilson1991 import crank_nicolson

pytestmark = pytest.mark.usefixtures("runtime")


def integrate(equations, duration, dt, size=1, **start):
    """The variable x at the end of each step. Times are in milliseconds."""
    group = NeuronGroup(size, equations, method=crank_nicolson, dt=dt * ms, namespace={})
    group.set_states(start)
    monitor = StateMonitor(group, "x", record=True, when="end")
    Network(group, monitor).run(duration * ms, namespace={})
    return monitor.x[:]


def test_a_decay_is_exact():
    x = integrate("dx/dt = -x/(0.3*ms) : 1", 3, dt=1, x=1)
    assert x[0] == pytest.approx(np.exp(-np.arange(1, 4) / 0.3), rel=1e-12)


def test_nonlinear_and_time_dependent_equations_converge_at_second_order():
    equations = """
    dx/dt = (g*(1 - x) - x**3 + tanh(y) + sin(t/ms))/ms : 1
    dy/dt = (x - y)/(2*ms) : 1
    dg/dt = -g/(3*ms) : 1
    """

    def slopes(t, state):
        x, y, g = state
        return g * (1 - x) - x**3 + np.tanh(y) + np.sin(t), (x - y) / 2, -g / 3

    exact = solve_ivp(slopes, (0, 4), [0, 0, 5], rtol=1e-10, atol=1e-12).y[0, -1]
    coarse, fine = (integrate(equations, 4, dt, g=5)[0, -1] - exact for dt in (0.1, 0.05))
    assert abs(coarse) < 2e-3
    assert coarse / fine == pytest.approx(4, rel=0.1)


def test_functions_without_a_derivative_are_accepted():
    equations = "dx/dt = (2*int(x > -1) - x - clip(x, 0, 0.5) - abs(x))/ms : 1"
    assert integrate(equations, 20, dt=0.1)[0, -1] == pytest.approx(0.75)


def test_noise_has_the_right_variance_even_at_a_long_step():
    seed(0)
    x = integrate("dx/dt = -x/ms + sqrt(2/ms)*xi : 1", 20, dt=1, size=20_000)
    assert x[:, -1].var() == pytest.approx(1, abs=0.05)
