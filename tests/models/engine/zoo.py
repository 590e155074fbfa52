"""Brian2's user guide, feature by feature. Each acts on the same cells, and brings monitors."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from brian2 import (
    Clock,
    Cylinder,
    EventMonitor,
    Function,
    Network,
    NeuronGroup,
    PoissonGroup,
    PoissonInput,
    PopulationRateMonitor,
    Quantity,
    Soma,
    SpatialNeuron,
    SpikeGeneratorGroup,
    SpikeMonitor,
    StateMonitor,
    Synapses,
    TimedArray,
    cm,
    linked_var,
    ms,
    msiemens,
    mV,
    nA,
    ohm,
    uF,
    um,
)

from cortisync.models import Model

FEATURES = {}
MADE_BEFORE = TimedArray([0.1, 0.3], dt=2 * ms)


def feature(function):
    FEATURES[function.__name__] = function
    return function


@feature
def integration_methods(cells, rng):
    def group(method):
        equations = "dx/dt = (1 - x*rate)/tau : 1\nrate : 1 (constant)"
        made = NeuronGroup(2, equations, method=method, name=method)
        made.rate = 1 + rng.random(2)
        return made, StateMonitor(made, "x", record=True)

    return [group(method) for method in ("exact", "rk4", "exponential_euler")]


@feature
def refractoriness_and_events(cells, rng):
    group = NeuronGroup(
        3,
        "dy/dt = (3 + i - y)/tau : 1 (unless refractory)\ntheta : 1\npause : second",
        threshold="y > 1 + theta",
        reset="y = 0; theta += 0.1",
        refractory="pause",
        events={"half": "y > 0.5 and y < 0.7"},
        method="euler",
        name="adapting",
    )
    group.pause = rng.random(3) * ms
    group.run_on_event("half", "theta -= 0.01")
    return [
        group,
        SpikeMonitor(group, variables=["theta"], name="onsets"),
        SpikeMonitor(group[1:], record=False, name="tally"),
        EventMonitor(group, "half", variables="y", name="halves"),
    ]


@feature
def kinds_of_variables(cells, rng):
    group = NeuronGroup(
        3,
        """small : integer
        large : integer
        flag : boolean
        single : 1
        common : 1 (shared)
        V : 1
        v : 1
        time = 2*t : second
        held = common + small : 1 (constant over dt)""",
        dtype={"small": np.int8, "large": np.int64, "single": np.float32},
        namespace={"pattern": 2**53 + 1},
        name="cell",
    )
    group.small, group.V, group.v = rng.integers(-100, 100, 3), 1, 2
    group.run_regularly(
        "common += 1\nlarge = pattern % 10 + i // 2\nflag = not flag\nsingle += 0.5"
    )
    # Brian2 2.11 cannot monitor 8-bit integers on its NumPy target.
    return [group, StateMonitor(group, sorted(group.equations.names - {"small"}), record=[2, 0])]


@feature
def assignments(cells, rng):
    group = NeuronGroup(6, "a : 1\nb : 1", name="assigned")
    upper = group[2:]
    upper.a[1] = rng.random()
    group.a[-1] = 9
    group.a[[0, -2]] = [3, 4]
    group.b[1:3] = rng.random(2)
    group.b["i > 3"] = "a + gain"
    group.b[-3] = "i * gain"
    upper.b["i < 2"] = "b + i + 1"
    return [group, StateMonitor(group, ["a", "b"], record=True, dt=1 * ms)]


@feature
def linked_variables(cells, rng):
    group = NeuronGroup(4, "seen : 1 (linked)\nfirst : 1 (linked)", name="listeners")
    group.seen = linked_var(cells, "v", index=rng.integers(len(cells), size=4))
    single = NeuronGroup(1, "dlevel/dt = 1/tau : 1", method="euler", name="single")
    group.first = linked_var(single, "level")
    return [single, group, StateMonitor(group, ["seen", "first"], record=True, when="end")]


@feature
def subgroups(cells, rng):
    part = cells[int(rng.integers(1, 3)) :]
    part.run_regularly("v += 0.01*(i + 1)*gain")
    links = Synapses(part, cells[:2], on_pre="v_post -= 0.03*(i + j)", name="between_parts")
    links.connect("i != j")
    return [part, links, SpikeMonitor(part, name="of_part"), PopulationRateMonitor(part)]


@feature
def connections(cells, rng):
    links = Synapses(
        cells,
        cells,
        "w : 1",
        on_pre={"fast": "v_post += w", "slow": "v_post -= w/2"},
        delay={"slow": rng.integers(1, 9) * 0.1 * ms},
        multisynaptic_index="copy",
        name="links",
    )
    links.connect(j="k for k in range(i - 1, i + 2) if k != i", skip_if_invalid=True, n=2)
    links.w = "0.02*(1 + copy)*gain/N_incoming"
    links.w[-1] = 0.07
    links.fast.delay = "(i + j)*0.13*ms"
    return [links, StateMonitor(links, "w", record=[0, 5])]


@feature
def plasticity(cells, rng):
    links = Synapses(
        cells,
        cells,
        "weight : 1\ndrecent/dt = -recent/tau : 1 (event-driven)",
        on_pre="recent += 1",
        on_post="weight = clip(weight + recent, 0, 3)",
        name="plastic",
    )
    links.connect(i=[0, 1, 2], j=rng.permutation(3))
    links.delay = [0.04, 0.16, 0.3] * ms
    return [links, StateMonitor(links, "weight", record=[1])]


@feature
def summed_variables(cells, rng):
    gaps = Synapses(
        cells,
        cells,
        "dg/dt = (v_pre - g)/tau : 1 (clock-driven)\nI_post = 0.1*g*(v_pre - v_post) : 1 (summed)",
        method="euler",
        name="gaps",
    )
    gaps.connect("abs(i - j) == 1")
    modulation = Synapses(cells, gaps, on_pre="g_post += 0.1", name="onto_synapses")
    modulation.connect(i=0, j=1)
    gaps.contained_objects.append(modulation)
    return [gaps]


@feature
def inputs(cells, rng):
    times = rng.choice(19, 3, replace=False) * 0.1 * ms
    source = SpikeGeneratorGroup(2, [0, 1, 0], times, period=2 * ms, name="generator")
    links = Synapses(source, cells, on_pre="v_post += 0.1*gain", name="feeding")
    links.connect(j="i")
    certain = PoissonGroup(2, "i/dt", name="certain")
    never = PoissonInput(cells, "v", 3, 0 / ms, weight=1)
    return [source, links, certain, never, SpikeMonitor(certain, name="of_input")]


@feature
def timed_arrays_and_functions(cells, rng):
    twice = Function(lambda x: 2 * x, arg_units=[1], return_unit=1)
    twice.implementations.add_implementation("cpp", "double twice(double x) { return 2 * x; }")
    table = TimedArray(rng.random((3, 2)), dt=1 * ms)
    row = TimedArray(rng.random(4), dt=1 * ms)
    group = NeuronGroup(
        2,
        "signal = before(t) + twice(row(t)) + table(t, i) : 1",
        namespace={"before": MADE_BEFORE, "row": row, "table": table, "twice": twice},
        name="driven",
    )
    return [group, StateMonitor(group, "signal", record=True)]


@feature
def clocks_and_scheduling(cells, rng):
    group = NeuronGroup(1, "ticks : 1", clock=Clock(rng.integers(2, 6) * 0.1 * ms), name="slow")
    group.run_regularly("ticks += 1", when="after_resets")
    if hasattr(group, "run_at"):
        group.run_at("ticks *= 2", times=[1, 2.5] * ms)
    off = StateMonitor(cells, "I", record=True, name="off")
    off.active = False
    return [group, off, StateMonitor(group, "ticks", record=0, dt=0.25 * ms)]


@feature
def compartments(cells, rng):
    shape = Soma(20 * um)
    shape.dendrite = Cylinder(diameter=1 * um, length=100 * um, n=3)
    neuron = SpatialNeuron(
        shape,
        "Im = -leak*v : amp/meter**2\ninjected : amp (point current)",
        Cm=1 * uF / cm**2,
        Ri=100 * ohm * cm,
        namespace={"leak": 0.1 * msiemens / cm**2},
        method="euler",
        name="cable",
    )
    neuron.v = 1 * mV
    neuron.injected[0] = rng.random() * nA
    return [neuron, StateMonitor(neuron.dendrite, "v", record=True, name="dendrite")]


@dataclass(frozen=True)
class Zoo(Model):
    features: Sequence[str] = tuple(FEATURES)
    size: int = 4
    tau: Quantity = 2 * ms
    gain: float = 1.0
    duration: Quantity = 6 * ms
    populations = ("cells",)

    def assemble(self, rng):
        cells = NeuronGroup(
            self.size,
            "dv/dt = (2 + I - v)/tau : 1\nI : 1",
            threshold="v > 1",
            reset="v = 0",
            method="euler",
            name="cells",
        )
        cells.v = rng.random(self.size)
        return Network(cells, [FEATURES[name](cells, rng) for name in self.features])
