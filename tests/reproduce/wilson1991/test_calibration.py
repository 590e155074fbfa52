import numpy as np
import pytest
import xarray as xr

from cortisync.reproduce.wilson1991.search import margin


def test_the_margin_is_that_of_the_tightest_target():
    good = {
        "frequency": 35,
        "M": 2,
        "coherence": 0.45,
        "lag": 0.001,
        "cut_coherence": 0.15,
        "cut_M": 2,
    }
    assert margin(xr.Dataset(good)) == pytest.approx(0.25)
    assert margin(xr.Dataset(good | {"coherence": 0.27})) == pytest.approx(-0.1)
    for undefined in ({"frequency": 29}, {"cut_M": np.nan}):
        assert not margin(xr.Dataset(good | undefined)) > 0
