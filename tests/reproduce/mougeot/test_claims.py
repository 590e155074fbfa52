from dataclasses import replace

import pytest
from brian2 import ms

from cortisync.reproduce.mougeot import fig2, fig3, fig4, fig5, fig6, protocol, text, traces


def claims_of(*scripts):
    return {claim.id: claim for each in scripts for claim in each.claims(each.experiment(0))}


def test_the_pairs_claims_are_in_their_bands():
    claims = claims_of(fig2, traces, fig4, fig6, text)
    assert all(claim.in_band for claim in claims.values())
    others = {id: claim.verdict for id, claim in claims.items() if claim.verdict != "reproduced"}
    assert others == {"M5": "partly", "M8": "partly", "M18": "partly"}
    assert claims["M16"].checks[0].measured == pytest.approx(21.9, abs=0.1)


def test_the_grid_of_figure_3_needs_one_build(monkeypatch, empty_cache, work):
    monkeypatch.setattr(fig3, "WEIGHTS", (0, -1, -2))
    monkeypatch.setattr(fig3, "BETAS", (0, 0.05))
    percentage = fig3.experiment(0).controlled_percentage
    assert (work.count("compiling"), work.count("simulating")) == (1, 6)
    assert (percentage >= 90).values.tolist() == [[False, False], [False, True], [False, True]]


@pytest.mark.parametrize("weight", [0, 2])
def test_the_claims_notice_a_cut_or_excitatory_callosum(monkeypatch, weight):
    monkeypatch.setattr(protocol, "PAIR", replace(protocol.PAIR, callosal_weight=weight))
    synchrony = claims_of(traces)["M4"]
    assert synchrony.verdict != "reproduced"
    assert not synchrony.in_band


def test_the_claims_notice_delays_that_are_one_step_too_long(monkeypatch):
    monkeypatch.setattr(protocol, "PAIR", replace(protocol.PAIR, callosal_delays=[10, 10] * ms))
    assert not claims_of(text)["M16"].in_band


def test_the_population_is_synchronous_only_with_its_callosum(monkeypatch):
    monkeypatch.setattr(fig5, "NETWORKS", 3)
    assert [claim.verdict for claim in claims_of(fig5).values()] == ["reproduced"] * 2
    monkeypatch.setattr(fig5, "POPULATION", replace(fig5.POPULATION, callosal_weight=0))
    broken = claims_of(fig5)["M12"]
    assert broken.verdict != "reproduced"
    assert not broken.in_band
