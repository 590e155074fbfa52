from dataclasses import dataclass, replace

import numpy as np
import pytest
from brian2 import ms
from hypothesis import given, settings
from hypothesis import strategies as st

from cortisync.models import ParameterError, simulate
from cortisync.models.wells2006 import Chain, Circuit

# Table 1 and the appendix, typed in again so that the reference shares nothing with the model.
# Each target kernel has (source kernel, w onto its ENs, w onto its IN).
SOURCES = [
    [(5, 0.25, 0.05)],
    [(0, 0.75, 0.025), (2, 0.25, 0.025)],
    [(1, 0.25, 0.025), (4, 0.25, 0.025)],
    [(1, 0.25, 0.025), (4, 0.25, 0.025)],
    [(1, 0.25, 0.025), (3, 0.25, 0.025)],
    [(3, 0.75, 0.025)],
]
RING = [[0, 1, 0.5, 1], [1, 0, 1, 0.5], [0.5, 1, 0, 1], [1, 0.5, 1, 0]]
# L-IV EN (tau_fe, tau_fi, theta_0), L-IV IN (V_fe, tau_fe), other INs (V_fe, tau_fe)
GROUPS = {
    "highpass": [((5, 15, 0.60038), (0.08, 20), (0.08, 20))],
    "bandpass": [
        ((15, 10, 0.606), (0.06, 30), (0.06, 30)),
        ((5, 15, 0.60035), (0.08, 20), (0.15, 20)),
    ],
}


def difference_equations(kind, columns, pulses):
    """The spikes (step, cell) for input `pulses` of shape (steps, 4), directly in NumPy."""
    groups = GROUPS[kind] * columns
    n = 30 * len(groups)
    feed, link, inhibit = np.zeros((3, n, n))
    constants = []  # V_fe, tau_fe, tau_fi, theta_0, tau_s

    def ENs(group, kernel):
        return slice(30 * group + 5 * kernel, 30 * group + 5 * kernel + 4)

    for g, (first_EN, first_IN, other_IN) in enumerate(groups):
        for k, sources in enumerate(SOURCES):
            own, IN = ENs(g, k), ENs(g, k).stop
            constants += [(0.6, *((5, 15, 0.5) if k else first_EN), 1.55)] * 4
            constants += [(*(other_IN if k else first_IN), 1, 0.5, 3.5)]
            link[own, own], feed[IN, own], inhibit[own, IN] = RING, 0.95, 1
            for source, onto_EN, onto_IN in sources:
                feed[own, ENs(g, source)], feed[IN, ENs(g, source)] = onto_EN, onto_IN
        if kind == "bandpass" and g % 2:
            feed[ENs(g, 0), ENs(g - 1, 2)] = 0.25
            for k in (3, 4, 5):
                inhibit[ENs(g - 1, k), ENs(g, 2).stop] = 10
        elif g:
            feed[ENs(g, 0), ENs(g - len(GROUPS[kind]), 5)] = 0.25

    V_fe, tau_fe, tau_fi, theta_0, tau_s = np.transpose(constants)
    x_fe, x_l, x_fi, s, y, outside = np.zeros((6, n))
    spikes = []
    for t, pulse in enumerate(pulses):
        x_fe = x_fe * np.exp(-1 / tau_fe) + V_fe * (feed @ y + outside)
        x_l = x_l * np.exp(-1 / 0.5) + 5 * (link @ y)
        x_fi = x_fi * np.exp(-1 / tau_fi) + 5 * (inhibit @ y)
        s = np.where(y, 80, s * np.exp(-1 / tau_s))
        y = 1.0 * (x_fe * (1 + x_l) - x_fi >= theta_0 + s)
        outside[:4] = pulse
        spikes += [(t, cell) for cell in np.flatnonzero(y)]
    return spikes


def random_case(kind, seed):
    rng = np.random.default_rng(seed)
    pulses = rng.random((1000, 4)) < rng.uniform(0.03, 0.08, 4)
    trains = [np.flatnonzero(tract) * ms for tract in pulses.T]
    return Chain(kind=kind, columns=3, pulse_times=trains), difference_equations(kind, 3, pulses)


def steps_and_cells(times, cells):
    return list(zip(np.rint(np.asarray(times) * 1000), np.asarray(cells), strict=True))


@settings(max_examples=30)
@given(st.sampled_from(list(GROUPS)), st.integers(0, 10**6))
def test_standalone_equals_the_difference_equations(kind, seed):
    chain, expected = random_case(kind, seed)
    recording = simulate(chain)
    assert len(expected) > 200
    assert steps_and_cells(recording.spike_time, recording.spike_cell) == expected


@pytest.mark.parametrize("kind", GROUPS)
def test_runtime_equals_the_difference_equations(kind, runtime):
    chain, expected = random_case(kind, 1)
    network = chain.build()
    network.run(chain.duration)
    assert steps_and_cells(network["cells_spikes"].t, network["cells_spikes"].i) == expected


def test_cells_are_labelled_as_the_paper_numbers_them():
    N105 = simulate(Chain(kind="bandpass", columns=2, duration=10 * ms)).sel(cell=104)
    labels = [N105[name].item() for name in ("population", "layer", "group", "column")]
    assert labels == ["inhibitory", "L-III(2)", 2, 2]


def test_no_input_gives_no_spikes():
    recording = simulate(Chain(columns=1, pulse_times=[[]] * 4))
    assert (recording.sizes["spike"], recording.sizes["cell"]) == (0, 30)


def test_pulse_times_may_be_unsorted():
    ordered = Chain(columns=1, pulse_times=[[10, 30, 50] * ms] * 4)
    shuffled = replace(ordered, pulse_times=[[50, 10, 30] * ms] * 4)
    assert simulate(shuffled).spike_time.equals(simulate(ordered).spike_time)


def test_parts_can_be_wired_in_a_new_way():
    @dataclass(frozen=True)
    class Follower(Chain):
        def circuit(self):
            circuit, design = Circuit(), self.highpass_group
            kernel = circuit.add_kernel(design.excitatory, design.inhibitory)
            circuit.drive(kernel.excitatory, self.trains())
            return circuit

    recording = simulate(Follower(periods=[100] * 4 * ms, duration=250 * ms))
    times = recording.spike_time[recording.spike_cell == 0]
    assert times.values == pytest.approx([0.1, 0.2])  # mu > theta_0: it repeats every pulse.


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"dt": 0.5 * ms}, "dt must be 1 ms"),
        ({"periods": [35.5, 37, 37, 37] * ms}, "periods must be a whole number of steps"),
        ({"periods": [35, 37] * ms}, "periods must be a list of 4 values"),
        ({"pulse_times": [[1.5] * ms] * 4}, "pulse_times must be a whole number of steps"),
        ({"pulse_times": [[3, 3] * ms] * 4}, "pulse_times has two pulses at 3 ms"),
        ({"kind": "bandpas"}, "Did you mean bandpass"),
    ],
)
def test_bad_values_are_refused(values, message):
    with pytest.raises(ParameterError, match=message):
        Chain(**values)


def test_an_included_circuit_is_wired_as_if_added_part_by_part():
    chain = Chain(kind="bandpass", columns=2)
    added, included = chain.circuit(), chain.circuit()
    assert chain.add_chain(added) == included.include(chain.circuit())
    assert added.synapses == included.synapses
    assert added.cell_labels() == included.cell_labels()
