from dataclasses import replace

import numpy as np
import pytest
from brian2 import ms, second

from cortisync.models import simulate
from cortisync.models.chapman2002 import AveragingLattice, PhysiologicalLattice, physiological
from cortisync.reproduce.chapman2002 import PAPER, fig3, fig7, fig8, fig9, protocol


def claims_of(script):
    return {claim.id: claim for claim in script.claims(script.experiment(0))}


def test_the_modes_hold_the_published_shares_within_sampling_error():
    share = 100 * fig3.ensemble("independent", 0, 12).share
    error = share.std("seed", ddof=1) / np.sqrt(12)
    assert (error < 2).all()
    assert (abs(share.mean("seed") - [79.3, 19.8]) < 3 * error).all()


@pytest.mark.parametrize(("inputs", "parity"), [("identical", 1), ("opposite", -1)])
def test_related_inputs_give_one_mode(inputs, parity):
    first = fig3.ensemble(inputs, 0, 1).isel(seed=0, mode=0)
    assert first.share > 0.98
    assert protocol.parity(protocol.as_map(first.vector)) == pytest.approx(parity)


def test_the_limit_cycles_lie_near_40_hz():
    claims = claims_of(fig8) | claims_of(fig9)
    verdicts = {name: claim.verdict for name, claim in claims.items()}
    assert verdicts == {"C11": "reproduced", "C12": "partly", "C13": "reproduced"}
    assert all(claim.in_band for claim in claims.values())


def test_the_claims_notice_efficacies_that_come_one_step_early(monkeypatch):
    early = physiological.EQUATIONS.replace("(Pe - Se)", "(Ve - Se)").replace(
        "(Pi - Si)", "(Vi - Si)"
    )
    monkeypatch.setattr(PhysiologicalLattice, "equations", early)
    claim = claims_of(fig9)["C13"]
    assert claim.verdict != "reproduced"
    assert not claim.in_band


@pytest.mark.parametrize("broken", [{"coupling": 0}, {"sites": (207, 212)}])
def test_the_claims_notice_a_changed_lattice(monkeypatch, broken):
    monkeypatch.setattr(fig8, "CYCLE", replace(fig8.CYCLE, **broken))
    assert not claims_of(fig8)["C12"].in_band


def test_half_the_lattice_gives_the_component_of_the_whole(monkeypatch):
    model = replace(protocol.STANDARD, noise=0, duration=0.7 * second)
    monkeypatch.setattr(fig7, "EVERY_STEP", model)
    signal = np.random.default_rng(0).normal(0, 0.005, (7000, 2))
    whole = protocol.modes_of(protocol.field(replace(model, signal=signal), 0), 1)
    np.testing.assert_allclose(fig7.first_mode(signal, 0).component, whole.component, atol=1e-11)


def test_the_default_measures():
    measures = PAPER.measure(simulate(protocol.STANDARD))
    assert measures["mean"] == pytest.approx(1.216, abs=1e-3)
    assert 35 < measures["frequency"] < 55
    assert 0.6 < measures["first_mode"] < 0.95


@pytest.mark.parametrize("change", [{"noise": 0}, {"record_cells": (207,)}, {"duration": 0.1 * ms}])
def test_a_run_without_a_field_has_no_modes(change):
    model = replace(AveragingLattice(duration=10 * ms), **change)
    assert np.isnan(PAPER.measure(simulate(model))["first_mode"])
