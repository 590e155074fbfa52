import numpy as np
import pytest

from cortisync.models.wells2006 import Chain, network
from cortisync.reproduce.wells2006 import fig4, fig6, fig9, fig10, supplement_timer
from cortisync.reproduce.wells2006.claims import text_inhibition, text_pull_in
from cortisync.reproduce.wells2006.measures import CHANCE, Neurons, features, packets, spectrum


def claims_of(chain, *scripts):
    return [
        claim for script in scripts for claim in script.SCRIPT.claims(script.experiment(chain, 0))
    ]


def test_43_of_the_47_spike_times_match():
    claims = claims_of(Chain(), fig4, fig6, fig9, fig10)
    checks = {c.name.partition(":")[0]: c for claim in claims for c in claim.checks}
    failing = [n for n in range(1, 48) if not checks[f"T{n}"].holds]
    assert failing == [14, 15, 16, 22]


def test_the_claims_notice_equation_5_as_printed(monkeypatch):
    printed = ["start", "groups", "synapses", "thresholds", "resets", "end"]
    monkeypatch.setattr(network, "SCHEDULE", printed)
    spike_times, _ = claims_of(Chain(), fig9)
    assert spike_times.verdict != "reproduced"


def test_a_silent_chain_passes_no_check():
    claims = claims_of(Chain(V_fe=0), fig4, fig6, fig9, fig10, text_inhibition, text_pull_in)
    assert {claim.verdict for claim in claims} == {"not reproduced"}


def test_a_dipulse_goes_round_until_the_timer_stops_it(monkeypatch):
    monkeypatch.setattr(supplement_timer, "THRESHOLDS", [5, supplement_timer.NEVER])
    timed, free = map(np.flatnonzero, supplement_timer.experiment(Chain(), 0).output.values)
    assert free[-1] > 3800
    assert len(set(np.diff(free[2::2]))) == 1
    assert 2 < len(timed) < len(free) / 2
    assert list(timed) == list(free[: len(timed)])  # The timer does nothing until it fires.


def test_packets_are_cut_at_gaps():
    found = packets(np.array([0, 10, 20, 31, 80]), gap=10)
    assert [list(packet) for packet in found] == [[0, 10, 20], [31], [80]]


def test_random_spikes_exceed_each_spectral_limit_as_often_as_chance():
    rng = np.random.default_rng(0)
    runs = [Neurons(rng.integers(1000, size=1167), None, None, 1000) for _ in range(2000)]
    for feature in features(spectrum(runs)).values():
        assert np.mean(feature.ratio > feature.limit) == pytest.approx(CHANCE, abs=0.015)
