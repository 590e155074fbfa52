"""What a script brings along when it is pasted into `assemble`."""

from dataclasses import dataclass, replace

import brian2
import numpy as np
import pytest
from brian2 import (
    Clock,
    Network,
    NetworkOperation,
    NeuronGroup,
    Quantity,
    SpikeMonitor,
    StateMonitor,
    Subgroup,
    Synapses,
    TimedArray,
    ms,
    prefs,
)

from cortisync.models import Model, ParameterError, SimulationError, simulate
from cortisync.models.engine.codegen import generate

gamma = 7.0
OUTSIDE = Clock(1 * ms, name="outside")


def script(lines, **fields):
    """A model with three cells, whose `assemble` adds whatever list `lines(cells)` returns."""

    def assemble(self, rng):
        cells = NeuronGroup(3, "v : 1", threshold="v > 1", reset="v = 0", name="cells")
        added = lines(cells)
        return Network(cells, added if isinstance(added, list) else [])

    fields["duration"] = 1 * ms
    members = {"assemble": assemble, "__annotations__": dict.fromkeys(fields, object), **fields}
    return dataclass(frozen=True)(type("Pasted", (Model,), members))()


def patterned(cells):
    links = Synapses(cells, cells, "w : 1", on_pre="v_post += w", name="links")
    links.connect("i != j")
    return links


def assigning(**values):
    def lines(cells):
        links = patterned(cells)
        for name, value in values.items():
            setattr(links, name, value)
        return [links]

    return lines


def in_one_name(cells):
    cells.namespace |= {name: TimedArray([n], 1 * ms, name="same") for n, name in enumerate("ab")}
    cells.run_regularly("v = a(t) + b(t)")


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (lambda cells: brian2.seed(42), r"calls seed\(\).*simulate\(model, seed=42\)"),
        (lambda cells: np.random.seed(42), r"calls seed\(\)"),
        (lambda cells: brian2.set_device("cpp_standalone"), "calls set_device.*Remove"),
        (lambda cells: brian2.device.build(), "device.build"),
        (lambda cells: brian2.device.run(), "device.build, run"),
        (lambda cells: brian2.run(1 * ms), r"calls run\(\)"),
        (lambda cells: Network().run(1 * ms), "runs another Network"),
        (lambda cells: setattr(brian2.defaultclock, "dt", 1 * ms), "set the parameter dt"),
        (lambda cells: [NetworkOperation(lambda: 0, name="clamp")], "clamp is a NetworkOperation"),
        (lambda cells: [NeuronGroup(1, "x : 1", clock=OUTSIDE)], "made outside assemble"),
        (lambda cells: Network(cells).store(), r"test_assembly\.py.*store"),
        (lambda cells: len(patterned(cells)), r"standalone mode cannot do.*len\(patterned"),
        (lambda cells: prefs.update({"codegen.cpp.compiler": "unix"}), "codegen.cpp.compiler"),
        (assigning(w="gian"), "links names gian.*Make it a field"),
        (
            lambda cells: [NeuronGroup(1, "x : 1", name="cells")],
            "several objects with the name cells",
        ),
        (in_one_name, "different values under the name same"),
    ],
)
def test_what_cannot_work_is_refused_by_name(lines, message, work):
    before = brian2.get_device(), dict(prefs), np.random.seed, Network.run
    with pytest.raises(ParameterError, match=message):
        simulate(script(lines))
    assert not work
    assert (brian2.get_device(), dict(prefs), np.random.seed, Network.run) == before


@pytest.mark.parametrize(
    ("values", "field"),
    [
        ({"w": "1.0/N"}, {"N": 3}),
        ({"w": "e"}, {"e": 2.0}),
        ({"w": "v_pre"}, {"v_pre": 2.0}),
        ({"delay": "2*delay"}, {"delay": 1 * ms}),
    ],
)
def test_a_field_that_brian2_would_hide_is_refused(values, field):
    with pytest.raises(ParameterError, match=f"hides the model's field {next(iter(field))} ="):
        generate(script(assigning(**values), **field), 0)


def test_a_field_may_share_its_name_where_nothing_is_hidden(runtime):
    def lines(cells):
        cells.v = "v + N"
        return assigning(delay="j*ms")(cells)

    network = script(lines, N=3, v=5.0, delay=1 * ms).build()
    assert network["cells"].v[:].tolist() == [3, 3, 3]


def test_fields_need_no_namespace_and_come_before_globals_but_after_locals(runtime):
    def lines(cells):
        local = 3.0  # noqa: F841
        cells.v = "-gamma*local"
        cells.run_regularly("v -= gamma", dt=1 * ms)

    model = script(lines, gamma=2.0, local=100.0)
    network = model.build()
    network.run(model.duration, namespace={})
    assert network["cells"].v[0] == -8
    assert simulate(replace(model, record_final="v")).final_v[0] == -8


@pytest.mark.parametrize("has_earlier_phase", [True, False])
def test_a_local_variable_that_the_last_run_would_not_see_is_refused(has_earlier_phase):
    @dataclass(frozen=True)
    class Ported(Model):
        gain: float = 0.0
        duration: Quantity = 1 * ms

        def assemble(self, rng):
            network = Network(NeuronGroup(1, "dv/dt = gain/ms : 1", method="euler"))
            if has_earlier_phase:
                network.run(1 * ms)
            gain = 2.0  # noqa: F841
            return network

    with pytest.raises(SimulationError, match=r"local variable gain = 2, .* the field gain = 0"):
        generate(Ported(), 0)
    generate(Ported(gain=2.0), 0)


def test_a_number_without_an_annotation_gets_advice():
    @dataclass(frozen=True)
    class Forgetful(Model):
        duration: Quantity = 1 * ms
        tau = 5 * ms

        def assemble(self, rng):
            return Network(NeuronGroup(1, "dv/dt = -v/tau : 1", method="euler"))

    with pytest.raises(ParameterError, match="Write `tau: Quantity = "):
        Forgetful(tau=1 * ms)
    with pytest.raises(SimulationError, match="Write `tau: Quantity = "):
        simulate(Forgetful())


@dataclass(frozen=True)
class Indexed(Model):
    """Six synapses, whose number Python does not know."""

    count: int = 6
    assigned: int = 0
    recorded: int = 0
    duration: Quantity = 1 * ms

    def assemble(self, rng):
        cells = NeuronGroup(3, "v : 1", threshold="v > 1", reset="v = 0")
        links = patterned(cells)
        links.w = np.ones(self.count)
        links.w[self.assigned] = 2
        return Network(cells, links, StateMonitor(links, "w", [self.recorded], name="course"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"count": 5}, "links.w has 6 elements, but is given 5"),
        ({"assigned": -7}, "links.w has 6 elements, and none of index -7"),
        ({"recorded": 6}, "links, which course records, has 6 elements"),
        ({"record": "w"}, "Cannot record w of all of links.*record_final"),
    ],
)
def test_synapses_that_a_rule_did_not_make_are_refused(options, message):
    with pytest.raises(ParameterError, match=message):
        simulate(Indexed(**options))


@dataclass(frozen=True)
class Split(Model):
    """Only the first two cells of the group fire, which are the last two of the model."""

    duration: Quantity = 1 * ms
    populations = ("late", "early")

    def assemble(self, rng):
        cells = NeuronGroup(5, "v : 1", threshold="v > 1", reset="v = 0", name="cells")
        cells.v = [2, 2, 0.2, 0.3, 0.4]
        parts = Subgroup(cells, 0, 2, name="early"), Subgroup(cells, 2, 5, name="late")
        return Network(cells, parts, SpikeMonitor(cells, name="early_spikes"))


def test_subgroups_can_be_the_populations():
    recording = simulate(Split(record=("spikes", "v"), record_cells=[1, 3], record_final="v"))
    assert recording.population.values.tolist() == ["late"] * 3 + ["early"] * 2
    assert recording.spike_cell.values.tolist() == [3, 4]
    assert recording.early_spikes_cell.values.tolist() == [3, 4]
    assert recording.v[0].values.tolist() == [0.3, 2]
    assert recording.final_v.values.tolist() == [0.2, 0.3, 0.4, 0, 0]
