from dataclasses import replace

import pytest

from cortisync.models.wells2006 import circuit
from cortisync.reproduce.wells2006 import fig4, fig6, fig9, fig10


def claims_of(*scripts):
    return [claim for script in scripts for claim in script.claims(script.experiment(0))]


def test_43_of_the_47_spike_times_match():
    claims = claims_of(fig4, fig6, fig9, fig10)
    checks = {c.name.partition(":")[0]: c for claim in claims for c in claim.checks}
    failing = [n for n in range(1, 48) if not checks[f"T{n}"].holds]
    assert failing == [14, 15, 16, 22]
    assert all(claim.in_band for claim in claims)


def test_the_claims_notice_equation_5_as_printed(monkeypatch):
    printed = ["start", "groups", "synapses", "thresholds", "resets", "end"]
    monkeypatch.setattr(circuit, "SCHEDULE", printed)
    spike_times, _ = claims_of(fig9)
    assert spike_times.verdict != "reproduced"
    assert not spike_times.in_band


@pytest.mark.parametrize("broken", [{"V_l": 0}, {"V_fi": 0}, {"V_fe": 0}])
def test_the_claims_notice_a_cut_pathway(monkeypatch, broken):
    monkeypatch.setattr(fig4, "PULL_IN", replace(fig4.PULL_IN, **broken))
    spike_times, _ = claims_of(fig4)
    assert sum(check.holds is False for check in spike_times.checks) > 3
    assert not spike_times.in_band
