import numpy as np
import pytest
import xarray as xr

from cortisync.models import load
from cortisync.models.wilson1991 import Sheet
from cortisync.reproduce.wilson1991.calibration import share_passing
from cortisync.reproduce.wilson1991.search import RANGES, margin
from tests.commands import ROOT

GOOD = {"frequency": 35, "M": 2, "coherence": 0.45, "lag": 0.001, "cut_coherence": 0.15, "cut_M": 2}


def test_the_margin_is_that_of_the_tightest_target():
    assert margin(xr.Dataset(GOOD)) == pytest.approx(0.25)
    assert margin(xr.Dataset(GOOD | {"coherence": 0.27})) == pytest.approx(-0.1)
    for undefined in ({"frequency": 29}, {"cut_M": np.nan}):
        assert not margin(xr.Dataset(GOOD | undefined)) > 0


def test_one_bad_network_of_six_spoils_five_of_the_six_sets_of_five():
    runs = xr.Dataset(GOOD).expand_dims(network=6).assign(lag=("network", [0.001] * 5 + [0.015]))
    assert share_passing(runs) == pytest.approx(1 / 6)


def test_the_defaults_are_the_first_fit():
    first = load(ROOT / "docs" / "calibration" / "wilson1991.nc").isel(fit=0)
    for name in RANGES:
        assert first[name] / float(getattr(Sheet(), name)) == pytest.approx(1)
