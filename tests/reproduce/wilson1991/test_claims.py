from dataclasses import dataclass, replace
from functools import cache

import numpy as np
import pytest
import xarray as xr
from brian2 import Hz, mm, ms, nS

from cortisync.models import parameter, simulate
from cortisync.models.wilson1991 import Sheet
from cortisync.reproduce.harness import over
from cortisync.reproduce.wilson1991 import fig2, fig3, measure, measures, protocol
from cortisync.reproduce.wilson1991.claims import (
    controls,
    text_inhibition,
    text_middle_cells,
    text_rest,
)
from cortisync.reproduce.wilson1991.claims import fig2 as claims2
from cortisync.reproduce.wilson1991.claims import fig3 as claims3
from cortisync.reproduce.wilson1991.protocol import RADII, with_electrodes, with_spikes

pytestmark = pytest.mark.slow

BRIEF = Sheet(trials=2, trial_duration=100 * ms)


def oscillating_sites(lag, frequency=40, trials=200):
    """Two sites whose rates are 1 + cos(2 pi f t), with a random phase on each trial."""
    rng, time = np.random.default_rng(0), np.arange(500) / 1000
    start = rng.uniform(0, 1, (trials, 1))
    rates = [1 + np.cos(2 * np.pi * frequency * (time - start - delay)) for delay in (0, lag)]
    coords = {"site": [1, 2], "trial": range(trials), "time": time}
    return xr.DataArray(rng.poisson(rates), coords)


def test_the_measures_recover_a_known_oscillation():
    activity = oscillating_sites(lag=0.004)
    first, second = measures.pair(activity)
    assert measures.rhythm(activity).frequency == 40
    assert measures.rhythm(activity).rate == pytest.approx(1000 / 9, rel=0.02)
    found = measures.synchrony(first, second)
    assert found.offset == pytest.approx(0.004)
    assert found.in_phase / found.coherence == pytest.approx(np.cos(0.32 * np.pi), abs=0.02)
    smoothed_swing = np.exp(-((2 * np.pi * 40 * 0.002) ** 2) / 2)
    assert measures.modulation(first, first) == pytest.approx(smoothed_swing, rel=0.05)
    assert measures.single_trial_lags(first, second).median() == pytest.approx(0.004)


def test_a_site_is_the_block_of_nine_cells_around_it():
    recording = simulate(BRIEF)
    assert sorted(protocol.site_cells(recording, 8 * mm)) == [
        15 * column + row for column in (19, 20, 21) for row in (6, 7, 8)
    ]
    with pytest.raises(ValueError, match=r"off the sheet, which is 9\.6 mm long"):
        protocol.site_cells(recording, 14 * mm)


def wiring(sheet, name):
    """The length of the longest synapse onto the central cell in mm, and their summed weight."""
    pathway = sheet.pathways()[name]
    _, target, distance = pathway.pairs(sheet.positions(), sheet.positions())
    lengths = distance[target == 15 * 12 + 7] / mm
    return lengths.max(), pathway.weight / nS * np.exp(-lengths / 5).sum()


@pytest.mark.parametrize(
    ("lesion", "shortened", "spared", "keeps_sum"),
    [
        (protocol.cut, "horizontal", "P_FB", False),
        (lambda sheet: controls.with_reach(sheet, 1 * mm), "horizontal", "P_FB", True),
        (controls.short_collaterals, "P_FB", "horizontal", True),
    ],
)
def test_a_lesion_shortens_one_pathway(lesion, shortened, spared, keeps_sum):
    reach, total = wiring(lesion(BRIEF), shortened)
    assert reach <= 1
    assert (total == pytest.approx(wiring(BRIEF, shortened)[1])) == keeps_sum
    assert wiring(lesion(BRIEF), spared) == wiring(BRIEF, spared)


def test_the_default_measures_are_nan_for_a_silent_or_tiny_run():
    assert np.isfinite(list(measure(simulate(BRIEF)).values())).all()
    silent = measure(simulate(replace(BRIEF, bar="none", baseline_rate=0 * Hz)))
    assert silent["rate"] == 0
    assert np.isnan([silent["frequency"], silent["offset"]]).all()
    for tiny in ({"columns": 5, "bar": "none"}, {"trial_duration": 20 * ms}):
        assert np.isnan(list(measure(simulate(replace(BRIEF, **tiny))).values())).all()


def test_an_electrode_sums_the_currents_of_the_cells_around_it():
    sheet = replace(with_electrodes(Sheet(trials=1)), record=("spikes", "field", "I_field"))
    recording = simulate(sheet)
    nearest = recording.I_field.sel(cell=protocol.site_cells(recording, 8 * mm))
    expected = nearest.sum("cell").values[0, :-1]
    assert expected.max() > 1e-9
    field = recording.field.sel(trial=0, electrode=len(RADII)).values[1:]
    assert field == pytest.approx(expected, rel=1e-9, abs=1e-20)


def test_leaving_out_the_interneurons_changes_no_pyramidal_spike():
    whole, lean = simulate(BRIEF), simulate(with_spikes(BRIEF))
    assert set(lean.population.values) == {"P"}
    pyramidal = whole.isel(spike=whole.spike_cell < 375, cell=slice(375))
    assert 0 < lean.sizes["spike"] < whole.sizes["spike"]
    xr.testing.assert_equal(lean, pyramidal)


def test_electrodes_keep_a_users_class_and_values():
    @dataclass(frozen=True)
    class Mine(Sheet):
        gain: float = 1.0
        bar: str = parameter("spot", "The stimulus", choices=("spot", "ring"))

    sheet = with_electrodes(Mine(gain=2, rows=9, bar="ring"))
    assert isinstance(sheet, Mine)
    assert (sheet.gain, sheet.rows, sheet.bar) == (2, 9, "ring")


def verdicts(script, data):
    return {claim.id: claim.verdict for claim in script.SCRIPT.claims(data)}


def test_each_control_of_figure_2_takes_away_its_claim(monkeypatch):
    monkeypatch.setattr(protocol, "NETWORKS", 2)
    sheet = Sheet(trials=15)
    data = fig2.experiment(sheet, 0)
    own = {claim.id: claim for claim in claims2.claims(data)}
    assert {own[name].verdict for name in ("W1", "W3", "W5")} == {"reproduced"}
    assert own["W2"].checks[0].holds

    assert verdicts(fig2, claims2.NO_INHIBITION.data_from(data, [sheet], 0))["W1"] != "reproduced"
    assert verdicts(fig2, claims2.NO_NETWORK.data_from(data, [sheet], 0))["W4"] == "reproduced"
    locked = verdicts(fig2, claims2.FLICKER.data_from(data, [sheet], 0))
    assert (locked["W1"], locked["W5"]) == ("reproduced", "not reproduced")
    assert verdicts(fig2, claims2.SHORTER_BAR.data_from(data, [sheet], 0))["W3"] == "not reproduced"
    near = claims2.NEAR_SITES.data_from(data, [sheet], 0).sel(condition="continuous")
    assert data.steady_share.sel(condition="continuous").mean() < 0.2
    assert near.steady_share.mean() > 0.5
    after_cut = verdicts(fig2, claims2.CUT.data_from(data, [replace(sheet, trials=38)], 0))
    assert after_cut["W1"] == "reproduced"
    assert "reproduced" not in {after_cut[name] for name in ("W2", "W3", "W4", "W17")}


@pytest.mark.parametrize(
    ("shift", "verdict"),
    [(8, "reproduced"), (12, "partly"), (3, "not reproduced"), (None, "not reproduced")],
)
def test_w14_needs_a_coherent_jump_to_8_ms(shift, verdict):
    @cache
    def sites(lag):
        activity = oscillating_sites((lag or 8) / 1000, frequency=35, trials=40)
        if lag is None:  # The same rhythm, with no fixed phase between the sites.
            activity[1] = np.roll(activity[1].values, 1, axis=0)
        return fig3.measure(activity).expand_dims(network=[1])

    lags = dict(zip(fig3.conditions(BRIEF), (1, 1, 1, shift), strict=True))
    data = over("condition", lags, lambda name: sites(lags[name])).assign(path_delay=0.00706)
    assert verdicts(fig3, data)["W14"] == verdict


def test_the_lesions_of_figure_3_replace_one_condition_each(monkeypatch):
    monkeypatch.setattr(protocol, "NETWORKS", 1)
    sheet = Sheet(trials=2)
    data = fig3.experiment(sheet, 0)
    for control, condition in [
        (claims3.COLLATERALS_CUT, "radius 1 mm"),
        (claims3.WEIGHT_WITHOUT_REACH, "radius 2 mm"),
    ]:
        changed = (control.data_from(data, [sheet], 0).coherence != data.coherence).any("network")
        assert list(data.condition[changed].values) == [condition]


def test_w13s_control_puts_the_end_of_the_trial_in_place_of_its_onset():
    activity = oscillating_sites(lag=0.008, trials=40)
    activity[..., :125] = 5 * (np.arange(125) % 25 == 10)  # The same volleys in every trial.
    found = fig3.measure(activity).expand_dims(network=[1])
    data = over("condition", fig3.conditions(BRIEF), lambda _: found).assign(path_delay=0.00706)
    assert verdicts(fig3, data)["W13"] == "reproduced"
    assert verdicts(fig3, claims3.last_window_first(data, BRIEF, 0))["W13"] != "reproduced"


def test_the_control_of_fast_inhibition_matches_its_change_of_rate(monkeypatch):
    def networks(sheet, seed, run=None):
        """A sheet whose rate is linear in the logarithms of its input and its inhibition."""
        inhibition = float(sheet.w_FB_P * sheet.tau_cl / (BRIEF.w_FB_P * BRIEF.tau_cl))
        rate = 20 + 30 * np.log(sheet.w_input / BRIEF.w_input) - 8 * np.log(inhibition)
        return xr.Dataset({"rate": rate, "inhibition": inhibition}).expand_dims("network")

    monkeypatch.setattr(protocol, "over_networks", networks)
    data = text_inhibition.experiment(BRIEF, 0)
    control = text_inhibition.MATCHED_INPUT.data_from(data, [BRIEF], 0).reindex_like(data)
    assert control.rate.values == pytest.approx(data.rate.values)
    assert data.inhibition.values.ravel() == pytest.approx([1, 1, 2, 0.7, 10 / 7, 5 / 7])
    assert control.inhibition.values.ravel() == pytest.approx([1, 1, 2, 1, 1, 1])


def test_the_middle_cells_lose_their_fibres_and_keep_their_input():
    def synapses(sheet):
        places = sheet.positions()
        source, target, _ = sheet.pathways()["horizontal"].pairs(places, places)
        return set(zip(source.tolist(), target.tolist(), strict=True))

    lesioned = controls.without_outputs(BRIEF, text_middle_cells.in_the_gap(BRIEF))
    middle = range(9 * 15, 17 * 15)  # The columns from 3.6 to 6.4 mm.
    assert synapses(lesioned) == {each for each in synapses(BRIEF) if each[0] not in middle}


def test_sparse_wiring_keeps_the_summed_weight_onto_the_interneurons(runtime):
    dense, sparse = (replace(BRIEF, collateral_probability=p).build(0) for p in (1, 0.2))
    assert len(sparse["P_FB"]) / len(dense["P_FB"]) == pytest.approx(0.2, rel=0.05)
    assert sparse["P_FB"].w[:].sum() / dense["P_FB"].w[:].sum() == pytest.approx(1, rel=0.05)
    assert np.array_equal(sparse["horizontal"].delay[:], dense["horizontal"].delay[:])


@pytest.mark.parametrize(("within", "between", "steady"), [(0, 0, 1), (0.006, 0, 0), (0, 0.005, 0)])
def test_a_lag_is_steady_unless_it_varies_within_or_between_trials(within, between, steady):
    time = np.arange(500) / 1000
    wobble = within * np.sin(2 * np.pi * time / 0.355)  # One period in the part that is measured.
    lag = 0.002 + np.array([[1], [-1]]) * (wobble + between)
    waves = np.cos(2 * np.pi * 32 * (time - [0 * lag, lag]))
    first, second = xr.DataArray(waves, dims=("site", "trial", "time"))
    found = measures.phase_stability(first, second, xr.DataArray(32))
    assert found.steady_share == steady
    assert found.pooled_lag == pytest.approx(0.002, abs=2e-4)
    assert found.within_sd == pytest.approx(within / 2**0.5, abs=5e-4)
    assert (found.between_sd > 0.004) == bool(between)


def test_a_rhythm_below_30_hz_keeps_its_coherence():
    slow, fast = (measures.summary(oscillating_sites(0, f, 40)).coherence.item() for f in (24, 40))
    assert slow == pytest.approx(fast, rel=0.05)


@pytest.mark.parametrize("script", [fig2, fig3, text_rest])
def test_a_silent_sheet_reproduces_nothing_but_is_drawn(script, monkeypatch):
    monkeypatch.setattr(protocol, "NETWORKS", 1)
    data = script.experiment(Sheet(trials=2, w_input=0 * nS), 0)
    assert set(verdicts(script, data).values()) == {"not reproduced"}
    assert script is text_rest or script.draw(data).axes


def test_figure_3_takes_another_strength(monkeypatch):
    monkeypatch.setattr(protocol, "NETWORKS", 1)
    sheet = Sheet(trials=2)
    sheets = fig3.conditions(sheet) | {"strength 2": protocol.stronger(sheet, 2)}
    figure = fig3.SCRIPT.figure(protocol.over_conditions(sheets, 0, fig3.network))
    assert sum("Strength 2," in axes.get_title(loc="left") for axes in figure.axes) == 5
