from dataclasses import replace

import numpy as np
import pytest
import xarray as xr
from brian2 import ms

from cortisync.models import simulate
from cortisync.models.mougeot import Hemispheres, Population
from cortisync.reproduce.mougeot import fig2, fig3, fig5, protocol
from cortisync.reproduce.mougeot.claims import checks, controls, text_timing
from cortisync.reproduce.mougeot.measures import Trains

pytestmark = pytest.mark.slow

SHORT = Hemispheres(presentations=10)


def claims_of(script, model):
    return {claim.id: claim for claim in script.SCRIPT.claims(script.experiment(model, 0))}


def test_the_period_is_near_twice_the_delay_and_the_window_less_one_step():
    late = replace(SHORT, callosal_delays=[10, 10] * ms)
    claim = claims_of(text_timing, late)["M16"]
    assert claim.checks[0].measured == pytest.approx(2 * 10 + 5 - 1, abs=0.5)


def test_a_row_of_figure_3_equals_runs_of_its_own():
    pair = replace(SHORT, integration="sum", feedforward_weight=0.2)
    row = fig3.synchrony(replace(pair, beta=0), 0)
    # Without a memory the pair hardly depends on its noise.
    alone = protocol.pairs(pair, 0, beta=0, callosal_weight=-3).peak.mean()
    assert row.peak[fig3.WEIGHTS.index(-3)] == pytest.approx(float(alone), abs=0.01)


@pytest.mark.parametrize("weight", [0, 2])
def test_the_claims_notice_a_cut_or_excitatory_callosum(weight):
    pair = protocol.pairs(SHORT, 0, callosal_weight=weight)
    assert [each.holds for each in checks.synchronous(pair)] == [False, True, False, None]


def test_cutting_ends_synchrony_only_where_there_was_some(monkeypatch):
    monkeypatch.setattr(fig5, "NETWORKS", 2)
    cut = Population(presentations=5, callosal_weight=0)
    claims = claims_of(fig5, cut)
    assert claims["M13"].verdict == claims["M21"].verdict == "not reproduced"


def test_figure_2_takes_another_condition(monkeypatch):
    monkeypatch.setattr(fig2, "BETAS", [0, 0.03, 0.05, 0.7])
    monkeypatch.setattr(fig2, "FURTHER_BETAS", [])
    titles = [
        axes.get_title(loc="left") for axes in fig2.SCRIPT.figure(fig2.experiment(SHORT, 0)).axes
    ]
    assert [title.split()[-1] for title in titles] == ["0", "0.03", "0.05", "0.7"]


def test_each_control_removes_what_it_names():
    def states(model, **changes):
        trains = Trains(simulate(replace(model, alpha=1e6, m_0=0.513, **changes)))
        return trains.left.values, trains.right.values

    (cut,) = controls.CUT.applied_to([SHORT])
    assert np.array_equal(states(cut)[0], states(cut, latency=[48, 200] * ms)[0])
    assert not np.array_equal(states(SHORT)[0], states(SHORT, latency=[48, 200] * ms)[0])
    assert np.array_equal(*states(controls.equal_delays(SHORT)))
    (memoryless,) = controls.NO_MEMORY.applied_to([replace(SHORT, record=("m",))])
    assert (simulate(memoryless).m == 0.5).all()

    data = xr.Dataset(
        {"peak": ("beta", [1, 2]), "shifted_peak": ("beta", [3, 4])}, {"beta": [0, 9]}
    )
    assert list(controls.shifted(data).peak) == [3, 4]
