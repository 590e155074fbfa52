from dataclasses import replace

import numpy as np
import pytest
import xarray as xr
from brian2 import ms

from cortisync.models import simulate
from cortisync.models.li2005 import Columns, PrintedColumns
from cortisync.reproduce.li2005 import fig1, fig5, measure
from cortisync.reproduce.li2005.protocol import axis, batch, typical_frequency


def test_figure_1_is_in_its_bands():
    claims = list(fig1.claims(fig1.experiment(0)))
    assert [claim.verdict for claim in claims] == ["partly", "reproduced"]
    assert all(claim.in_band for claim in claims)


@pytest.mark.parametrize(("iV_RR", "synchronises"), [(0.05, True), (0, False)])
def test_the_claims_notice_cut_coupling(monkeypatch, iV_RR, synchronises):
    monkeypatch.setattr(fig5, "NETWORKS", 3)
    monkeypatch.setattr(fig5, "HOMOGENEOUS", replace(fig5.HOMOGENEOUS, iV_RR=iV_RR))
    claim = next(fig5.claims(fig5.experiment(0)))
    assert (claim.checks[1].measured > 0.5) == synchronises
    if not synchronises:
        assert claim.verdict != "reproduced"
        assert not claim.in_band


def test_a_batch_keeps_its_grid_and_masks_silent_and_hyperactive_columns():
    grid = {"V_RR": axis("V_RR", [0.1, 1.0]), "P_stim": axis("P_stim", [0.01, 0.025])}
    data = batch(Columns(V_RF=0.1, duration=1125 * ms), grid, 3, seed=0)
    f = typical_frequency(data.f)
    assert f.notnull().values.tolist() == [[False, True], [False, False]]
    assert 8 <= f.sel(V_RR=0.1, P_stim=0.025) <= 13
    assert data.hyperactive.mean("realisation").values.tolist() == [[0, 0], [0, 1]]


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
