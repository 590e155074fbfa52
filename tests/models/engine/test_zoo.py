"""The engine against Brian2's NumPy target, on the features of Brian2's user guide."""

from dataclasses import dataclass, replace

import numpy as np
import pytest
import xarray as xr
from brian2 import EventMonitor, PopulationRateMonitor, StateMonitor, ms
from brian2.devices.device import RuntimeDevice
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from cortisync.models import load, save, simulate
from cortisync.models.engine.codegen import generate, isolated
from tests.miniatures import MINIATURES
from tests.models.engine.codegen.test_users_code import GSL_IS_BROKEN, Adaptive
from tests.models.engine.zoo import FEATURES, Zoo

FINALS = ("seen", "first", "small", "flag", "common", "weight", "plastic.delay")
WHOLE = Zoo(record=("spikes", "v"), record_final=FINALS)
values = st.fixed_dictionaries(
    {
        "size": st.integers(4, 40),
        "gain": st.floats(0, 2),
        "tau": st.floats(1, 3).map(lambda x: x * ms),
        "duration": st.integers(30, 80).map(lambda steps: steps * 0.1 * ms),
    }
)


def few(count):
    return settings(max_examples=count, phases=[Phase.generate])


def assert_close(ours, brians, name):
    np.testing.assert_allclose(ours, np.asarray(brians), rtol=1e-9, atol=1e-14, err_msg=name)


def assert_as_in_brian2(model, seed):
    """Every monitor's contents are in the recording, which is returned."""
    recording = simulate(model, seed)
    with isolated(RuntimeDevice(), seed):
        network = model.build(seed)
        network.run(model.duration, namespace={})
        for each in network.sorted_objects:
            if isinstance(each, EventMonitor):
                compare_events(recording, each)
            elif isinstance(each, StateMonitor | PopulationRateMonitor) and len(each.t):
                compare_traces(recording, each)
        for name in set(model.record_final) - {"plastic.delay"}:
            (owner,) = (o for o in network.objects if name in getattr(o, "equations", ()))
            assert_close(recording[f"final_{name}"], getattr(owner, name)[:], name)
    return recording


def compare_events(recording, monitor):
    name = "spike" if monitor.name == "cells_spikes" else monitor.name
    if not monitor.record:
        return assert_close(recording[f"{name}_count"], monitor.count, name)
    assert_close(recording[f"{name}_time"], monitor.t, name)
    first = getattr(monitor.source, "start", 0)
    assert_close(recording[f"{name}_cell"], monitor.i[:] + first, name)
    for variable in monitor.record_variables - {"i", "t"}:
        assert_close(recording[f"{name}_{variable}"], getattr(monitor, variable), name)


def compare_traces(recording, monitor):
    for variable in getattr(monitor, "record_variables", ["rate"]):
        names = (f"{monitor.name}_{variable}", f"{variable}_trace", variable)
        trace = next(recording[name] for name in names if name in recording)
        expected = monitor.variables[variable].get_value()
        assert trace.dtype == expected.dtype
        assert_close(trace, expected, trace.name)
        assert_close(trace[trace.dims[0]], monitor.t, trace.name)


@few(3)
@given(values, st.integers(0, 1000))
def test_all_features_together_with_any_values(changes, seed):
    model = Zoo(record=WHOLE.record, record_final=FINALS, **changes)
    assert assert_as_in_brian2(model, seed).sizes["spike"] > 0


@few(3)
@given(st.permutations(sorted(FEATURES)), values, st.integers(0, 1000))
@pytest.mark.slow
def test_features_combined_at_random(features, changes, seed):
    assert_as_in_brian2(Zoo(features=features[:3], record=WHOLE.record, **changes), seed)


def test_names_and_axes_of_the_recording(tmp_path):
    recording = simulate(WHOLE)
    assert recording.time_trace.dims == ("time", "cell_")
    assert recording.cell_.values.tolist() == [2, 0]
    assert (recording.weight.dims, recording.final_weight.dims) == (
        ("time", "weight_plastic"),
        ("plastic",),
    )
    assert recording.final_delay.values == pytest.approx([0, 0.0002, 0.0003])
    assert "I" not in recording
    save(recording, tmp_path / "zoo.nc")
    xr.testing.assert_identical(load(tmp_path / "zoo.nc"), recording)


def test_no_two_files_differ_only_in_case():
    project = generate(WHOLE, 0)
    names = [*project.sources, *project.inputs, *project.outputs]
    assert len({name.casefold() for name in names}) == len(names)


def assert_reuse_changes_nothing(earlier, model):
    generate(earlier, 1)
    reused, anew = generate(model, 2), generate(model, 2, reuse=False)
    assert (reused.sources, reused.inputs) == (anew.sources, anew.inputs)


@pytest.mark.parametrize("model", MINIATURES, ids=lambda model: type(model).__name__)
def test_reused_code_equals_code_that_is_generated_anew(model):
    assert_reuse_changes_nothing(model, model)


@pytest.mark.skipif(GSL_IS_BROKEN, reason="Brian2 2.9 cannot write the GSL methods as C++")
def test_a_gsl_method_leaves_no_code_in_later_models():
    assert_reuse_changes_nothing(Adaptive(), WHOLE)


def test_reused_code_holds_no_earlier_value():
    changes = {"size": 9, "gain": 0.0, "tau": 3 * ms, "dt": 0.05 * ms, "duration": 4 * ms}
    assert_reuse_changes_nothing(WHOLE, replace(WHOLE, **changes))


@dataclass(frozen=True)
class InPhases(Zoo):
    def assemble(self, rng):
        network = super().assemble(rng)
        cells = network["cells"]
        network.add(pausing := StateMonitor(cells, "I", record=[1], name="pausing"))
        network.add(removed := StateMonitor(cells, "v", record=[0], name="removed"))
        network.run(1 * ms)
        network.remove(removed)
        cells.I, pausing.active = "gain*i", False
        network.run(2 * ms)
        pausing.active = True
        return network


def test_earlier_runs_are_part_of_the_recording():
    recording = assert_as_in_brian2(InPhases(features=(), record=WHOLE.record), 0)
    assert (recording.duration, recording.time.size) == (pytest.approx(0.009), 90)
    assert recording.I_time[9:11].values == pytest.approx([0.0009, 0.003])
    assert np.array_equal(recording.removed_v, recording.v[:10, :1])
