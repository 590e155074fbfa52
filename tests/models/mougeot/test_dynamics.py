from dataclasses import dataclass, replace

import numpy as np
import pytest
from brian2 import Quantity, ms, second
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from scipy.special import expit

from cortisync.models import simulate
from cortisync.models.mougeot import Hemispheres, Population
from tests.models.mougeot import reference

SHORT = {"alpha": 1e12, "period": 150 * ms, "on_time": 110 * ms, "presentations": 3}
TRACED = Hemispheres(**SHORT, record=("spikes", "X", "V", "m"))


def spike_steps(recording, cell):
    return np.rint(recording.spike_time.values[recording.spike_cell == cell] * 1000).astype(int)


def bursts(*limits):
    return [step for first, last in limits for step in range(first, last + 1)]


@pytest.mark.parametrize("seed", [0, 1])
def test_the_noiseless_pair_fires_at_the_known_steps(seed):
    recording = simulate(Hemispheres(alpha=1e6, latency=48 * ms), seed)
    left, right = spike_steps(recording, 0), spike_steps(recording, 1)
    assert (len(left), len(right)) == (9500, 9150)
    assert list(left[left < 130]) == bursts((50, 62), (72, 82), (94, 103), (116, 125))
    assert list(right[right < 130]) == bursts((53, 59), (74, 81), (95, 103), (116, 125))


@pytest.mark.parametrize("cls", [Hemispheres, Population])
def test_the_stimulus_reaches_layer_3_after_50_and_55_ms(cls):
    model = cls(presentations=1, delay_spread=0 * ms, feedforward_weight=9, alpha=1e6, beta=0)
    recording = simulate(model)
    assert [spike_steps(recording, cell)[0] for cell in (0, model.layer3_cells)] == [50, 55]


two_delays = st.tuples(st.integers(1, 20), st.integers(1, 20)).map(lambda pair: list(pair) * ms)


@pytest.mark.parametrize("layer2", ["clamped", "neurons"])
@settings(max_examples=20)
@given(
    beta=st.sampled_from([0, 0.001, 0.02, 0.05, 0.1]),
    m_0=st.sampled_from([0.137, 0.513, 0.871]),
    window=st.integers(1, 9).map(lambda steps: steps * ms),
    latency=st.integers(1, 48).map(lambda steps: steps * ms) | two_delays,
    integration=st.sampled_from(["mean", "sum"]),
    callosal_weight=st.sampled_from([-3, -2, -0.7, 0, 0.3]),
    feedforward_weight=st.sampled_from([0.9, 1, 1.7]),
    retina_weight=st.sampled_from([1, 1.3]),
    callosal_delays=two_delays,
    feedforward_delays=two_delays,
)
def test_the_pair_equals_the_difference_equations(layer2, **values):
    model = replace(TRACED, layer2=layer2, **values)
    expected = reference.pair(model)
    assume(expected["margin"] > 1e-9)  # Where V equals m, a cell tosses a coin at any alpha.
    recording = simulate(model)
    for name in "XVm":
        np.testing.assert_allclose(recording[name], expected[name], atol=1e-12)
    for cell in (0, 1):
        assert list(spike_steps(recording, cell)) == list(np.flatnonzero(expected["X"][:, cell]))


@pytest.mark.filterwarnings("ignore:overflow encountered in exp")
@pytest.mark.parametrize("layer2", ["clamped", "neurons"])
def test_the_runtime_device_equals_the_difference_equations(layer2, runtime):
    model = replace(TRACED, layer2=layer2, callosal_delays=[1, 12] * ms)
    network = model.build()
    network.run(model.duration)
    expected = reference.pair(model)
    assert expected["X"].sum() > 100
    for name in "XVm":
        trace = getattr(network[f"cells_{name}_trace"], name)
        np.testing.assert_allclose(trace.T, expected[name], atol=1e-12)


@pytest.mark.parametrize("seed", [0, 1])
def test_populations_equal_the_difference_equations(seed):
    totals = {"feedforward": 1 / 2, "callosal": -2 / 5, "lateral": 0.3 / 7}
    model = Population(
        **SHORT,
        m_0=0.513,
        feedforward_inputs=2,
        lateral_inputs=7,
        networks=2,
        record=("X",),
        record_final=[f"{kind}.delta" for kind in totals],
    )
    recording = simulate(model, seed)

    def synapses(kind):
        name = f"final_{kind}_delta"
        delays = reference.steps(recording[name].values * second)
        ends = recording[f"{kind}_pre"].values, recording[f"{kind}_post"].values
        return [(j, i, totals[kind], delay) for j, i, delay in zip(*ends, delays, strict=True)]

    expected = reference.layer(
        model,
        reference.stimulus(model, [43, 49], 20),
        synapses("feedforward"),
        synapses("callosal") + synapses("lateral"),
    )
    assert 0.1 < expected["X"].mean() < 0.6
    np.testing.assert_array_equal(recording.X, expected["X"])


@pytest.mark.parametrize("m_0", [0, 0.2, 0.7])
def test_a_cell_without_input_fires_with_the_sigmoids_probability(m_0):
    quiet = Hemispheres(alpha=3, beta=0, m_0=m_0, on_time=0 * ms, callosal_weight=0)
    assert simulate(quiet).sizes["spike"] / 50_000 == pytest.approx(expit(-3 * m_0), abs=0.01)


def test_noise_flips_each_stimulus_cell_independently():
    X = simulate(Hemispheres(noise=0.2, record=("layer2.X",))).X.values
    wrong = reference.stimulus(Hemispheres(), [48, 50], 2) != X
    on = (np.arange(25_000) - 48) % 500 < 400
    assert [wrong[on].mean(), wrong[~on].mean()] == pytest.approx([0.2, 0.2], abs=0.02)
    assert wrong.all(axis=1).mean() == pytest.approx(0.2**2, abs=0.006)


def test_the_seed_fixes_the_noise():
    first, again, other = (simulate(Hemispheres(presentations=5), seed) for seed in (1, 1, 2))
    assert first.spike_time.equals(again.spike_time)
    assert not first.spike_time.equals(other.spike_time)


def test_the_pair_and_the_population_share_one_build(work):
    simulate(Hemispheres(presentations=1))
    work.clear()
    simulate(Hemispheres(presentations=2, beta=0.3, noise=0.1, integration="sum", networks=3))
    simulate(Population(presentations=1, period=200 * ms, on_time=100 * ms))
    assert work == ["simulating"] * 2


def test_a_subclass_can_add_an_equation(runtime):
    @dataclass(frozen=True)
    class Fatigued(Hemispheres):
        tau: Quantity = 20 * ms
        equations = Hemispheres.equations.replace("V - m", "V - m - a") + "da/dt = (X - a)/tau : 1"

    counts = []
    for model in (Hemispheres(presentations=1), Fatigued(presentations=1)):
        network = model.build()
        network.run(model.duration)
        counts.append(network["cells_spikes"].num_spikes)
    assert 0 < counts[1] < 0.9 * counts[0]
