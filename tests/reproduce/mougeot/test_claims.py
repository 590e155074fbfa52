from dataclasses import replace

import pytest
from brian2 import ms

from cortisync.reproduce.mougeot import (
    fig2,
    fig3,
    fig4,
    fig5,
    fig6,
    protocol,
    text_spike_memory,
    text_timing,
    traces,
)


def claims_of(*scripts):
    return {claim.id: claim for each in scripts for claim in each.claims(each.experiment(0))}


def test_the_pairs_claims_are_in_their_bands():
    claims = claims_of(fig2, traces, fig4, fig6, text_spike_memory, text_timing)
    assert all(claim.in_band for claim in claims.values())
    others = {id: claim.verdict for id, claim in claims.items() if claim.verdict != "reproduced"}
    assert others == {"M5": "partly", "M8": "partly", "M18": "partly"}
    assert claims["M16"].checks[0].measured == pytest.approx(21.9, abs=0.1)


def test_the_grid_of_figure_3_needs_one_build(empty_cache, work):
    grid = fig3.experiment(0)
    assert work.count("compiling") == 1
    assert all(claim.in_band for claim in fig3.claims(grid))
    # Without a memory the pair hardly depends on its noise, so a run of its own must agree.
    alone = protocol.pairs(0, beta=0, callosal_weight=-3, networks=1)
    assert grid.peak.sel(weight=-3, beta=0) == pytest.approx(alone.peak.item(), abs=0.004)


@pytest.mark.parametrize("weight", [0, 2])
def test_the_claims_notice_a_cut_or_excitatory_callosum(monkeypatch, weight):
    monkeypatch.setattr(protocol, "PAIR", replace(protocol.PAIR, callosal_weight=weight))
    synchrony = claims_of(traces)["M4"]
    assert synchrony.verdict != "reproduced"
    assert not synchrony.in_band


def test_the_claims_notice_delays_that_are_one_step_too_long(monkeypatch):
    monkeypatch.setattr(protocol, "PAIR", replace(protocol.PAIR, callosal_delays=[10, 10] * ms))
    assert not claims_of(text_timing)["M16"].in_band


def test_the_population_is_synchronous_only_with_its_callosum(monkeypatch):
    monkeypatch.setattr(fig5, "NETWORKS", 3)
    assert [claim.verdict for claim in claims_of(fig5).values()] == ["reproduced"] * 2
    monkeypatch.setattr(fig5, "POPULATION", replace(fig5.POPULATION, callosal_weight=0))
    broken = claims_of(fig5)["M12"]
    assert broken.verdict != "reproduced"
    assert not broken.in_band
