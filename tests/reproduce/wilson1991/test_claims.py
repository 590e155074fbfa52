from dataclasses import replace

import numpy as np
import pytest
import xarray as xr
from brian2 import Hz, mm, ms, nS

from cortisync.models import simulate
from cortisync.models.wilson1991 import Sheet
from cortisync.reproduce.wilson1991 import extension, fig2, measure, protocol

BRIEF = Sheet(trials=2, trial_duration=100 * ms)


def oscillating_sites(lag):
    """Two sites whose rates are 1 + cos(2 pi 40 Hz t), with a random phase on each trial."""
    rng, time = np.random.default_rng(0), np.arange(500) / 1000
    start = rng.uniform(0, 1, (200, 1))
    rates = [1 + np.cos(2 * np.pi * 40 * (time - start - delay)) for delay in (0, lag)]
    coords = {"site": [1, 2], "trial": range(200), "time": time}
    return xr.DataArray(rng.poisson(rates), coords)


def test_the_measures_recover_a_known_oscillation():
    activity = oscillating_sites(lag=0.004)
    first, second = protocol.pair(activity)
    assert protocol.rhythm(activity).frequency == 40
    assert protocol.rhythm(activity).rate == pytest.approx(1000 / 9, rel=0.02)
    found = protocol.synchrony(first, second)
    assert found.offset == pytest.approx(0.004)
    assert found.in_phase / found.coherence == pytest.approx(np.cos(0.32 * np.pi), abs=0.02)
    smoothed_swing = np.exp(-((2 * np.pi * 40 * 0.002) ** 2) / 2)
    assert protocol.modulation(first, first) == pytest.approx(smoothed_swing, rel=0.05)
    assert protocol.single_trial_lags(first, second).median() == pytest.approx(0.004)


def test_a_site_is_the_block_of_nine_cells_around_it():
    recording = simulate(BRIEF)
    assert sorted(protocol.site_cells(recording, 8 * mm)) == [
        15 * column + row for column in (19, 20, 21) for row in (6, 7, 8)
    ]
    with pytest.raises(ValueError, match=r"off the sheet, which is 9\.6 mm long"):
        protocol.site_cells(recording, 14 * mm)


def test_cutting_the_fibres_keeps_the_summed_weight_on_an_interneuron(runtime):
    def summed(sheet):
        network = sheet.build()
        network.run(0 * ms)
        return network["P_FB"].w[:, 15 * 12 + 7].sum() / nS

    assert summed(protocol.local_only(BRIEF)) == pytest.approx(summed(BRIEF))


def test_the_default_measures_are_nan_for_a_silent_or_tiny_run():
    assert np.isfinite(list(measure(simulate(BRIEF)).values())).all()
    silent = measure(simulate(replace(BRIEF, bar="none", baseline_rate=0 * Hz)))
    assert silent["rate"] == 0
    assert np.isnan([silent["frequency"], silent["offset"]]).all()
    for tiny in ({"columns": 5, "bar": "none"}, {"trial_duration": 20 * ms}):
        assert np.isnan(list(measure(simulate(replace(BRIEF, **tiny))).values())).all()


def test_an_electrode_sums_the_currents_of_the_cells_around_it():
    sheet = replace(extension.RECORDED, trials=1, record=("spikes", "field", "I_field"))
    recording = simulate(sheet)
    nearest = recording.I_field.sel(I_field_cell=protocol.site_cells(recording, 8 * mm))
    expected = nearest.sum("I_field_cell").values[0, :-1]
    assert expected.max() > 1e-9
    field = recording.field.sel(trial=0, electrode=len(extension.RADII)).values[1:]
    assert field == pytest.approx(expected, rel=1e-9, abs=1e-20)


@pytest.mark.parametrize(
    ("broken", "lost"),
    [
        ({}, set()),
        ({"w_FB_P": 0 * nS}, {"W1"}),
        ({"horizontal_strength": 0, "collateral_radius": 1 * mm, "w_P_FB": 0.44 * nS}, {"W2"}),
    ],
)
def test_the_claims_notice_a_cut_pathway(monkeypatch, broken, lost):
    monkeypatch.setattr(protocol, "NETWORKS", 2)
    bars = {name: replace(sheet, trials=10, **broken) for name, sheet in fig2.BARS.items()}
    monkeypatch.setattr(fig2, "BARS", bars)
    claims = {claim.id: claim for claim in fig2.claims(fig2.experiment(0))}
    for name in lost:
        assert claims[name].verdict != "reproduced"
        assert not claims[name].in_band
    if not broken:
        assert claims["W1"].verdict == "reproduced"
        assert claims["W2"].checks[0].holds
