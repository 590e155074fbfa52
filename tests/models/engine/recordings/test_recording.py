import json
from dataclasses import dataclass, replace

import brian2
import numpy as np
import pytest
import xarray as xr
from brian2 import (
    Network,
    NeuronGroup,
    PopulationRateMonitor,
    Quantity,
    SpikeMonitor,
    StateMonitor,
    ms,
    second,
)

from cortisync.models import Model, ParameterError, save, simulate
from tests.toy import InTrials, Leaky, steps_to_threshold


def test_spikes_and_traces_equal_the_closed_form():
    recording = simulate(Leaky(record=("spikes", "v")))
    n = steps_to_threshold(100, 2)
    assert recording.spike_time[recording.spike_cell == 0].values == pytest.approx(
        (np.arange(1, 8) * n - 1) * 1e-4
    )
    assert recording.v.dims == ("time", "cell")
    assert recording.v[:n, 0].values == pytest.approx(2 * (1 - 0.99 ** np.arange(n)))
    assert recording.time.values == pytest.approx(np.arange(500) * 1e-4)


def test_the_user_chooses_cells_and_interval():
    whole = simulate(Leaky(record="v", noise=1))
    part = simulate(Leaky(record="v", noise=1, record_cells=[2, 0], record_every=1 * ms))
    assert part.cell.values.tolist() == [0, 2]
    assert np.array_equal(part.v, whole.v[::10, [0, 2]])


def test_spikes_keep_all_cells_beside_a_trace_of_some():
    recording = simulate(Leaky(record=("spikes", "v"), record_cells=[1]))
    assert (recording.sizes["cell"], recording.v_cell.values.tolist()) == (3, [1])


def test_two_clocks_stay_in_step_in_a_long_run():
    ramp = Leaky(drive=0.5, leak=0, tau=1000 * second, duration=600 * second)
    recording = simulate(replace(ramp, record="v", record_every=0.3 * second))
    expected = 0.5 * recording.time.values / 1000
    assert recording.v[:, 0].values == pytest.approx(expected, abs=1e-8)  # A step adds 5e-8.


def test_trials_count_time_from_their_own_start():
    recording = simulate(InTrials(record=("spikes", "v"), drive=3))
    first = steps_to_threshold(100, 3) - 1  # The second spike falls after the trial's end.
    own = recording.isel(spike=recording.spike_cell == 0)
    assert own.spike_trial.values.tolist() == [0, 1, 2]
    assert own.spike_time.values == pytest.approx([first * 1e-4] * 3)
    assert recording.v.sizes == {"trial": 3, "time": 80, "cell": 3}
    assert np.array_equal(recording.v[0], recording.v[2])


def test_final_values_of_cells_and_synapses():
    recording = simulate(Leaky(record_final=("heard", "axon.w", "axon.delay")))
    assert recording.final_heard.values.tolist() == [0, 6 * 4, 0]  # The 7th is on its way.
    assert (recording.axon_pre.item(), recording.axon_post.item()) == (0, 1)
    assert (recording.final_w.item(), recording.final_delay.item()) == (4, 0.005)


@dataclass(frozen=True)
class Watched(Leaky):
    populations = ("cells", "others")

    def assemble(self, rng):
        network = super().assemble(rng)
        network.add(NeuronGroup(2, "v = 7 : 1", threshold="t_in_timesteps == 3", name="others"))
        return network

    def build(self, seed=0):
        network = super().build(seed)
        cells = network["cells"]
        network.add(
            StateMonitor(cells, "heard", record=[1], dt=5 * ms),
            SpikeMonitor(cells[1:], name="late"),
            PopulationRateMonitor(cells),
        )
        return network


def test_several_populations_and_a_users_monitors():
    recording = simulate(Watched(record=("spikes", "v")))
    assert recording.population.values.tolist() == ["cells"] * 3 + ["others"] * 2
    assert recording.spike_cell[:3].values.tolist() == [3, 4, 0]
    assert recording.v[0].values.tolist() == [0, 0, 0, 7, 7]
    assert recording.heard.sizes == {"heard_time": 10, "heard_cell": 1}
    assert set(recording.late_cell.values) == {1, 2}
    assert recording.rate.sum() * 1e-4 == pytest.approx(7)


def test_a_model_that_writes_build_itself_gets_a_usual_recording():
    @dataclass(frozen=True)
    class Bare(Model):
        duration: Quantity = 1 * ms

        def build(self, *, seed=0):
            group = NeuronGroup(2, "v : 1", threshold="t_in_timesteps == i")
            return Network(group, SpikeMonitor(group), StateMonitor(group, "v", record=True))

    recording = simulate(Bare())
    assert recording.spike_time.values.tolist() == [0, 0.0001]
    assert recording.v.sizes == {"time": 10, "cell": 2}


@pytest.mark.parametrize("model", [Watched(record=("spikes", "v")), InTrials(), Leaky(drive=0)])
def test_plain_xarray_opens_a_saved_recording(model, tmp_path):
    recording = simulate(model, seed=5)
    save(recording, tmp_path / "r.nc")
    with xr.open_dataset(tmp_path / "r.nc") as opened:
        xr.testing.assert_identical(opened, recording)
    assert all("units" in variable.attrs for variable in recording.variables.values())
    assert (recording.format_version, recording.seed) == (1, 5)
    assert json.loads(recording.parameters)["tau"] == "10 ms"
    assert json.loads(recording.versions)["brian2"] == brian2.__version__


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"record": "herd"}, "Did you mean heard"),
        ({"record": "v", "record_cells": [3]}, "cells 0 to 2"),
        ({"record": "v", "size": 400, "duration": 2000 * second}, r"64\.\d GB.*Raise record_every"),
    ],
)
def test_impossible_recordings_are_refused_before_building(options, message, work):
    with pytest.raises(ParameterError, match=message):
        simulate(Leaky(**options))
    assert not work
