import numpy as np
import pytest

from cortisync.models.wells2006 import Chain
from cortisync.reproduce.wells2006 import fig6, fig11
from cortisync.reproduce.wells2006.claims import controls, text_highpass
from cortisync.reproduce.wells2006.claims.fig6 import EQUAL_PERIODS
from cortisync.reproduce.wells2006.claims.fig11 import SHUFFLED
from cortisync.reproduce.wells2006.measures import Neurons
from cortisync.reproduce.wells2006.protocol import driven, parts, run_one

COLUMN = Chain(kind="bandpass", columns=1)


def jumps(chain):
    """The size of each synapse's jump, by pathway and the paper's neuron numbers."""
    circuit = chain.circuit()
    gains = {"feeding": "V_fe", "linking": "V_l", "inhibition": "V_fi"}
    return {
        (pathway, i + 1, j + 1): w * getattr(circuit.neurons[j], gains[pathway])
        for pathway, table in circuit.synapses.items()
        for i, j, w in table
    }


@pytest.mark.parametrize(
    ("control", "is_cut"),
    [
        (controls.NO_LINKING, lambda pathway, i, j: pathway == "linking"),
        (controls.NO_INHIBITION, lambda pathway, i, j: pathway == "inhibition"),
        (controls.NO_N45, lambda pathway, i, j: i == 45 and j <= 30),
        (controls.NO_FEEDBACK, lambda pathway, i, j: i % 30 >= 26 and j % 30 in (1, 2, 3, 4)),
    ],
)
def test_a_control_cuts_what_it_names_and_nothing_else(control, is_cut):
    expected = {key: 0 if is_cut(*key) else jump for key, jump in jumps(COLUMN).items()}
    assert jumps(*control.applied_to([COLUMN])) == expected != jumps(COLUMN)


@pytest.mark.parametrize("kind", ["highpass", "bandpass"])
def test_an_all_pass_column_answers_a_lone_pulse(kind):
    chain = driven(Chain(kind=kind, columns=1), [[10]] * 4)
    assert list(run_one(chain, 0)[26]) == []
    assert run_one(*controls.ALL_PASS.applied_to([chain]), 0)[26][0] == 14


def test_without_refractoriness_a_neuron_fires_in_successive_steps():
    (chain,) = controls.NO_REFRACTORINESS.applied_to([Chain(columns=1)])
    assert np.diff(run_one(chain, 0)[6]).min() == 1


def test_a_partial_control_replaces_its_own_measures_only():
    data = text_highpass.experiment(Chain(), 0)
    uncrossed = text_highpass.UNCROSSED.data_from(data, [Chain()], 0)
    assert list(uncrossed.crossed_outputs) == [4, 3, 2, 1, 0, 0, 0, 0] * 2
    assert uncrossed.passed_periods.equals(data.passed_periods)
    uninhibited = controls.NO_INHIBITION.only(parts(text_highpass.steady)).data_from(
        data, [Chain()], 0
    )
    assert 20 in uninhibited.passed_periods
    assert 20 not in data.passed_periods


def test_equal_periods_leave_no_drift():
    data = EQUAL_PERIODS.data_from(fig6.experiment(Chain(), 0), [Chain()], 0)
    N = Neurons.of(data)
    assert list(N[1]) == list(N[3]) == list(range(42, 1000, 21))


def test_shuffled_spikes_have_a_flat_spectrum():
    energy = SHUFFLED.data(fig11.experiment(Chain(), 0), Chain(), 0).magnitude ** 2
    # For spikes at random times, the expected energy at each frequency is their number.
    assert energy.mean() == pytest.approx(1167, rel=0.25)
