"""The compact steps against Brian2's own methods, on its NumPy target."""

import math
import re
from dataclasses import dataclass

import numpy as np
import pytest
from brian2 import (
    DEFAULT_FUNCTIONS,
    Equations,
    Network,
    NeuronGroup,
    Quantity,
    StateUpdateMethod,
    ms,
    mV,
)
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from cortisync.models import Model, simulate
from cortisync.models.engine.codegen import generate
from cortisync.models.engine.codegen.integration import compact_step
from tests.benchmarks.user_models import HodgkinHuxley

METHODS = ("exponential_euler", "rk2", "rk4")
#: Each is finite and moderate for any arguments.
FORMS = (
    "({} + {})",
    "({} - {}/3)",
    "{}*{}",
    "{}/(2 + cos({}))",
    "exp(-({} - {})**2/5)",
    "(1/exprel(tanh({}) - tanh({})))",
    "(1/(1 + exp(sin({}*{})/0.4)))",
    "int({} > 0.123 or {} < -0.321)",
    "clip({}, -1, abs({}))",
)


def expressions(*names):
    def combined(parts):
        return st.builds(str.format, st.sampled_from(FORMS), parts, parts)

    leaves = st.sampled_from([*names, "gain", "own", "sin(t/ms)", "0.7"])
    return combined(st.recursive(leaves, combined, max_leaves=2))


def compact(name):
    def method(equations, variables, method_options):
        return compact_step(StateUpdateMethod.stateupdaters[name], equations, variables)

    return method


def after_two_steps(equations, method):
    group = NeuronGroup(9, equations, method=method, namespace={"gain": 1.3}, dt=0.1 * ms)
    group.x, group.y, group.own = np.random.default_rng(0).uniform(-1, 1, (3, 9))
    Network(group).run(0.2 * ms, namespace={})
    return group.x[:], group.y[:]


@pytest.mark.usefixtures("runtime")
@pytest.mark.parametrize("method", METHODS)
@settings(max_examples=3, phases=[Phase.generate])
@given(expressions("y"), expressions("y"), expressions("x"))
@pytest.mark.slow
def test_random_equations_give_what_brian2_gives(method, opening, closing, drive):
    equations = f"""
    dx/dt = (opening*(1 - x) - (3 + tanh({closing}))*x)/ms : 1
    opening = sin({opening}) : 1
    dy/dt = ({drive} - gain*y)/(2*ms) : 1
    own : 1 (constant)
    """
    ours, brians = (after_two_steps(equations, each) for each in (compact(method), method))
    np.testing.assert_allclose(ours, brians, rtol=0, atol=1e-13)


@pytest.mark.parametrize(
    ("method", "slope"),
    [("exponential_euler", "x*exp(x)"), ("rk4", "rand() - x*rand()"), ("rk2", "xi*ms**0.5")],
)
def test_random_numbers_and_what_is_not_linear_are_left_to_brian2(method, slope):
    equations = Equations(f"dx/dt = ({slope})/ms : 1")
    updater = StateUpdateMethod.stateupdaters[method]
    assert compact_step(updater, equations, DEFAULT_FUNCTIONS) is None


def test_a_hodgkin_huxley_step_has_each_exponential_once_and_no_power_of_one():
    sources = generate(HodgkinHuxley(cells=10), 0).sources
    loop = sources["code_objects/cells_stateupdater_codeobject.cpp"].partition("_idx<_last")[2]
    assert len(re.findall(r"\b_?exp(?:m1|rel)?\(", loop)) == 6 + 4  # The rates and the decays.
    assert sorted(re.findall(r"pow\((.*?)\)", loop)) == ["m, 3", "n, 4"]


#: Their names are like those that the generated code gives its own variables.
AWKWARD = """
dnot_refractory_time/dt = int(not_refractory) : second
dflags/dt = (1 - flags)/ms : 1 (unless refractory)
dpart_1/dt = (1/exprel(shut) - part_1)/ms : 1
shut : 1
"""


@dataclass(frozen=True)
class TwoMethods(HodgkinHuxley):
    cells: int = 11
    duration: Quantity = 2 * ms
    dt: Quantity = 0.02 * ms

    def assemble(self, rng):
        network = Network()
        for method in METHODS[:2]:
            options = self.options | {"method": method, "refractory": 0.5 * ms, "name": method}
            group = NeuronGroup(self.cells, self.equations + AWKWARD, **options)
            group.v, group.h = np.linspace(-70, -40, self.cells) * mV, 0.3
            group.shut = [0, 1e-300, -1e-17, 1e-9, -1e-5, 1, -3, 40, -800, 700, 800]
            network.add(group)
        return network


def test_the_program_agrees_with_brian2(runtime):
    names = ("v", "m", "h", "n", "not_refractory_time", "flags", "part_1")
    model = TwoMethods(record_final=names)
    recording, network = simulate(model), model.build()
    with np.errstate(over="ignore"):
        network.run(model.duration, namespace=model.namespace())
    assert recording.sizes["spike"] > 10
    for name in names:
        expected = np.concatenate([getattr(network[each], f"{name}_")[:] for each in METHODS[:2]])
        np.testing.assert_allclose(recording[f"final_{name}"], expected, rtol=1e-9, err_msg=name)


class ReadsTau(StateUpdateMethod):
    def __call__(self, equations, variables=None, method_options=None):
        return f"v *= {math.exp(-variables['dt'].get_value()[0] / variables['tau'].get_value())}"


@dataclass(frozen=True)
class Leak(Model):
    tau: Quantity = 1 * ms
    duration: Quantity = 1 * ms

    def assemble(self, rng):
        cells = NeuronGroup(1, "dv/dt = -v/tau : 1", method=self.method, name="cells")
        cells.v = 1
        return Network(cells)


@pytest.mark.parametrize("method", ["reads_tau", ("reads_tau", "euler")])
def test_a_registered_method_sees_the_values_of_each_run(method, monkeypatch):
    monkeypatch.setitem(StateUpdateMethod.stateupdaters, "reads_tau", ReadsTau())
    monkeypatch.setattr(Leak, "method", method, raising=False)
    for tau in (5, 20):
        sources = generate(Leak(tau=tau * ms), 0).sources
        [factor] = re.findall(r"v \*= (.*);", "".join(sources.values()))
        assert float(factor) == pytest.approx(math.exp(-0.1 / tau))
