from dataclasses import dataclass

import numpy as np
import pytest
from brian2 import ms
from hypothesis import given, settings
from hypothesis import strategies as st

from cortisync.models import ParameterError
from cortisync.models.li2005 import Columns


@settings(max_examples=15)
@given(st.integers(2, 5), st.integers(0, 2**32 - 1))
def test_the_wiring_has_the_paper_s_counts(columns, seed):
    RR, RF, FR, iRR = Columns(columns=columns, iV_RR=0.05, iRR_contacts=3).pathways(
        np.random.default_rng(seed)
    )

    def blocks(pathway):
        """Counts over (source column, target column, source cell, target cell)."""
        counts = np.zeros((columns, columns, 15, 15), int)
        i, j = pathway.source, pathway.target
        np.add.at(counts, (i // 15, j // 15, i % 15, j % 15), 1)
        assert counts.max() == 1
        assert not (i == j).any()
        return counts

    same = np.eye(columns, dtype=bool)
    assert [len(each.source) for each in (RR, RF, FR)] == [72 * columns, 15 * columns, 24 * columns]
    assert (blocks(RR)[same][:, :12, :12].sum(axis=2) == 6).all()
    assert (blocks(RF)[same][:, :12, 12:].sum(axis=1) == 5).all()
    assert (blocks(FR)[same][:, 12:, :12].sum(axis=2) == 8).all()
    assert len(iRR.source) == 6 * columns * (columns - 1)
    for pair in blocks(iRR)[~same][:, :12, :12]:
        assert sorted(pair.sum(axis=1)) == [0] * 10 + [3] * 2
        assert sorted(pair.sum(axis=0)) == [0] * 6 + [1] * 6
    assert (blocks(RR)[0, 0] != blocks(RR)[1, 1]).any()


def test_weights_follow_their_column_and_delays_are_jittered_whole_steps(runtime):
    V_RR = np.linspace(0.1, 1, 10)
    network = Columns(columns=10, V_RR=V_RR, iV_RR=0.05, delay_iRR=20 * ms).build()
    network.run(0 * ms)
    synapses = network["synapses"]
    i, j, w, delay = synapses.i[:], synapses.j[:], synapses.w[:], synapses.delay[:] / ms
    between, from_FS, to_FS = i // 15 != j // 15, i % 15 >= 12, j % 15 >= 12
    kinds = [between, from_FS, to_FS]
    np.testing.assert_allclose(w, np.select(kinds, [0.2, -4, 3.2], 4 * V_RR[i // 15]))
    np.testing.assert_allclose(delay, np.select(kinds, [20, 0.1, 0.16], 0.24), rtol=0.13)
    np.testing.assert_allclose(delay / 0.02, np.rint(delay / 0.02))
    assert delay[between].std() == pytest.approx(0.5, rel=0.15)


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"dt": 0.04 * ms}, "dt must be at most 0.02 ms with the method 'rk4'"),
        ({"x0": -8}, "dt must be below .* for cells that rest at x = -2"),
        ({"columns": 3, "V_RR": [0.1, 0.2]}, "V_RR has 2 values, but columns is 3"),
        ({"A_stim": 0.03}, "A_stim must not exceed P_stim"),
        ({"delay_iRR": 0.005 * ms}, "delay_iRR of 0.005 ms would round to zero steps"),
        ({"tau_2_FS": 0.3 * ms}, "tau_2_FS must be at least dt and below tau_1_FS"),
        ({"coupling_on": 5 * ms, "coupling_off": 5 * ms}, "coupling_off must come after"),
        ({"iRR_contacts": 7}, "iRR_contacts must be at most iRR_targets"),
        ({"transient": 0.1 * ms}, "transient must be a whole number of steps of 0.2 ms"),
        ({"columns": 10_000, "iV_RR": 0.05}, "10,000 columns would need about"),
    ],
)
def test_bad_values_are_refused_by_name(values, message):
    with pytest.raises(ParameterError, match=message):
        Columns(**values)


def test_a_method_that_is_silently_wrong_is_refused_or_warned_about():
    @dataclass(frozen=True)
    class Midpoint(Columns):
        method = "rk2"

    @dataclass(frozen=True)
    class Euler(Columns):
        method = "euler"

    with pytest.raises(ParameterError, match=r"at most 0\.01 ms with the method 'rk2'"):
        Midpoint()
    Midpoint(dt=0.01 * ms)
    with pytest.warns(UserWarning, match="'euler' is not known to converge"):
        Euler(dt=0.002 * ms)
