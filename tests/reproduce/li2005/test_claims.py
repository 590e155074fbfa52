from dataclasses import dataclass, replace

import numpy as np
import pytest
import xarray as xr
from brian2 import ms
from hypothesis import given
from hypothesis import strategies as st

from cortisync.models import simulate
from cortisync.models.li2005 import Columns, PrintedColumns
from cortisync.reproduce.harness import between, over
from cortisync.reproduce.li2005 import fig1, fig2, fig3, fig5, fig6, measure, supplement_gamma
from cortisync.reproduce.li2005.claims import controls
from cortisync.reproduce.li2005.claims import fig1 as claims1
from cortisync.reproduce.li2005.claims import fig2 as claims2
from cortisync.reproduce.li2005.claims import fig3 as claims3
from cortisync.reproduce.li2005.claims import fig4 as claims4
from cortisync.reproduce.li2005.claims import fig5 as claims5
from cortisync.reproduce.li2005.claims import fig6 as claims6
from cortisync.reproduce.li2005.claims.checks import in_synchrony
from cortisync.reproduce.li2005.fig2 import PATTERNS
from cortisync.reproduce.li2005.measures import COUPLED, ik, level, longest_burst, typical_frequency
from cortisync.reproduce.li2005.protocol import axis, batch, with_random_start

pytestmark = pytest.mark.slow


def verdicts(claims):
    return {claim.id: claim.verdict for claim in claims}


def test_the_controls_of_figure_1_undo_its_checks():
    claims = list(claims1.claims(fig1.experiment(Columns(), 0)))
    assert verdicts(claims) == {"L1": "partly", "L30": "reproduced", "L2": "reproduced"}
    lesioned = controls.NO_SYNAPSES.applied_to(claims1.ALIKE.applied_to([Columns()]))
    cells, _, synapses = claims1.claims(fig1.experiment(*lesioned, 0))
    assert cells.checks[-1].measured == 1
    assert [each.holds for each in synapses.checks] == [True, False, False, False]


def test_figure_1_adds_its_current_to_a_variant_s_own():
    @dataclass(frozen=True)
    class Leaky(Columns):
        leak: float = 0.0
        added_current = "I_added = -leak : 1"

    def spikes(leak):
        return simulate(fig1.injected(Leaky(leak=leak), 1, 20 * ms, 20 * ms)).sizes["spike"]

    assert spikes(0) > 5
    assert spikes(1) == 0


@pytest.mark.parametrize(
    ("control", "cut"),
    [
        (controls.NO_SYNAPSES, [True, True, True, False]),
        (controls.NO_EXCITATION, [True, False, False, False]),
        (controls.NO_INHIBITION, [False, False, True, False]),
        (controls.UNCOUPLED, [False, False, False, True]),
    ],
)
def test_each_lesion_cuts_its_own_pathways(control, cut):
    network = fig5.homogeneous(*control.applied_to([Columns()]))
    assert [not np.any(each.w) for each in network.pathways(np.random.default_rng(0))] == cut


@pytest.mark.parametrize(
    ("control", "panel", "measure"),
    [(claims2.EQUAL_INPUT, "d", "f"), (claims2.STRONG_INHIBITION, "e", "rate")],
)
def test_a_borrowed_value_slows_its_own_panel_alone(control, panel, measure, monkeypatch):
    monkeypatch.setattr(fig2, "REALISATIONS", 3)
    model = Columns(duration=1125 * ms)
    data = batch(model, PATTERNS, 3, 0)
    again = control.data_from(data, [model], 0)
    assert again.drop_sel(panel=panel).equals(data.drop_sel(panel=panel))
    assert again[measure].loc[panel].max() < data[measure].loc[panel].min()


def test_tonic_inhibition_is_the_mean_of_the_current_that_the_FS_cells_give(runtime):
    model = Columns(columns=2, V_RR=0.4, V_RF=[0, 1], duration=300 * ms)
    recording = simulate(model)
    time = np.arange(0, 0.3, 1e-5)[:, None]
    spikes = recording.spike_time.values[recording.spike_cell >= 27]
    age = (time - spikes).clip(min=0)
    each_target = -4 * (np.exp(-age / 0.6e-3) - np.exp(-age / 0.4e-3)).sum(axis=1).mean()
    assert each_target < 0
    tonic = controls.with_tonic_inhibition(model, 0)
    current = tonic.build(0)["cells"].amplitude[:].reshape(2, 15)
    assert current[1, :12] == pytest.approx(8 / 12 * each_target, rel=0.05)
    assert not current[0].any()
    assert not current[:, 12:].any()
    assert tonic.g_FR == 0


def test_steady_input_leaves_a_column_its_own_rhythm_and_locking_takes_it():
    frequency = np.arange(101.0)
    hump, line = np.exp(-(((frequency - 20) / 4) ** 2)), 1.0 * (frequency == 14)
    spectrum = xr.DataArray([hump, line], {"omega": [0, 14], "frequency": frequency})
    data = xr.Dataset({"spectrum": spectrum, "k": spectrum.omega * 0.01})
    assert claims4.own_rhythm(spectrum, 14) == 0
    assert claims4.own_rhythm(claims4.STEADY_INPUT.data(data).spectrum, 14) == 1


def test_identical_columns_leave_the_even_ones_nothing_to_tell_them_from_the_odd(monkeypatch):
    monkeypatch.setattr(fig6, "HOMOGENEOUS_NETWORKS", 2)
    mixed = fig6.ensemble(fig6.heterogeneous(Columns()), 2, 0)
    alike = claims6.IDENTICAL.data_from(mixed, [Columns()], 0)
    assert level(mixed.ik_ee, COUPLED).mean() < 0.5 < level(alike.ik_ee, COUPLED).mean()


def test_uncoupled_columns_neither_synchronise_nor_do_so_immediately(monkeypatch):
    monkeypatch.setattr(fig5, "NETWORKS", 2)
    rise, _ = claims5.claims(fig5.experiment(Columns(), 0))
    assert rise.checks[1].measured > 0.5
    rise, speed = claims5.claims(fig5.experiment(Columns(g_iRR=0), 0))
    assert abs(rise.checks[1].measured) < 0.15
    assert speed.verdict == "not reproduced"
    assert speed.checks[0].criterion.endswith("(not so here)")


@pytest.mark.parametrize(("slant", "verdict"), [(0.4, "reproduced"), (0, "partly")])
def test_a_hyperactive_strip_is_no_corner(slant, verdict):
    V_RR, V_RF = (axis(name, fig3.STRENGTHS) for name in ("V_RR", "V_RF"))
    white = (slant * V_RF + 0.45 < V_RR).expand_dims(realisation=2)
    data = xr.Dataset(
        {"hyperactive": 1.0 * white, "k": 0.4 * ~white, "f": (20 * ~white).where(~white)}
    )
    found = verdicts(claims3.frequency_map(data))
    assert found["L10"] == verdict
    assert found["L12"] == "not reproduced"


@given(st.lists(st.booleans(), max_size=30))
def test_the_longest_burst_is_the_longest_run_without_a_pause(is_up):
    field = xr.DataArray(np.where([False, *is_up], 0, -1.5), {"time": np.arange(len(is_up) + 1)})
    runs = "".join("x" if each else " " for each in is_up).split()
    assert longest_burst(field.expand_dims("column")) == max(map(len, runs), default=0)


def test_a_batch_keeps_its_grid_and_masks_silent_and_hyperactive_columns():
    grid = {"V_RR": axis("V_RR", [0.1, 1.0]), "P_stim": axis("P_stim", [0.01, 0.025])}
    data = batch(Columns(V_RF=0.1, duration=1125 * ms), grid, 3, seed=0)
    f = typical_frequency(data.f)
    assert f.notnull().values.tolist() == [[False, True], [False, False]]
    assert 8 <= f.sel(V_RR=0.1, P_stim=0.025) <= 13
    assert data.hyperactive.mean("realisation").values.tolist() == [[0, 0], [0, 1]]


def test_cells_that_burst_apart_have_an_alpha_peak_but_no_alpha_rhythm():
    def holds(model):
        a = batch(replace(model, duration=1125 * ms), PATTERNS.sel(panel="a", drop=True), 8, 0)
        assert 8 <= typical_frequency(a.f) <= 13
        return in_synchrony(between(8, 13), a.k).holds(typical_frequency(a.f).item())

    assert holds(Columns())
    assert not holds(*controls.NO_SYNAPSES.applied_to([Columns()]))


def test_a_typical_frequency_needs_half_of_the_realisations():
    f = xr.DataArray([[8, 10, np.nan, np.nan], [8, *[np.nan] * 3]], dims=("point", "realisation"))
    np.testing.assert_equal(typical_frequency(f).values, [9, np.nan])


def test_the_measures_of_a_sweep_are_nan_where_undefined():
    def defined(recording):
        return {name for name, value in measure(recording).items() if np.isfinite(value)}

    alpha = simulate(Columns(columns=2))
    assert 8 <= measure(alpha)["frequency"] <= 13
    assert defined(alpha) == {"frequency", "k", "rate", "ik"}
    assert defined(alpha.drop_vars("field")) == {"k", "rate"}
    assert defined(simulate(PrintedColumns(columns=2))) == {"k", "rate", "ik"}
    assert defined(simulate(Columns(columns=2, duration=300 * ms))) == {"k", "rate", "ik"}


def test_a_random_start_takes_away_the_synchrony_of_a_common_start():
    def at_first(network):
        return np.mean([ik(simulate(network, seed).field)[0] for seed in range(3)])

    network = fig5.homogeneous(Columns())
    assert at_first(network) > 0.6 > 0.3 > at_first(with_random_start(network))


def test_figure_2_takes_another_panel(monkeypatch):
    panels = fig2.PANELS | {"f": {"V_RR": 0.2, "V_RF": 0.5, "P_stim": 0.03}}
    patterns = over("panel", panels, lambda name: xr.Dataset(panels[name]))
    monkeypatch.setattr(fig2, "PANELS", panels)
    monkeypatch.setattr(fig2, "PATTERNS", patterns)
    model = Columns(duration=1125 * ms)
    data = xr.merge([batch(model, patterns, 1, 0), patterns, fig2.examples(model, 0)])
    assert "0.03" in fig2.SCRIPT.figure(data).axes[15].get_title(loc="left")


def test_the_rival_fit_has_gamma_beside_alpha():
    rival = Columns(**supplement_gamma.VALUES)
    alpha, gamma = typical_frequency(batch(rival, PATTERNS.sel(panel=["a", "d"]), 16, 0).f)
    assert 8 <= alpha <= 13
    assert 34 <= gamma <= 44
