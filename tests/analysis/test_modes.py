"""Eigenmodes and their ensembles."""

import numpy as np
import pytest
import xarray as xr

from cortisync import analysis as an


def field(rng):
    """An even and an odd pattern, with four fifths and one fifth of the variance."""
    return rng.normal(size=(2000, 2)) @ np.array([[2, 2, 2, 2], [1, 1, -1, -1]])


def test_a_tiny_field_on_a_large_baseline_agrees_with_the_svd(rng):
    values = field(rng) + 0.1 * rng.normal(size=(2000, 4))
    left, singular, right = np.linalg.svd(values - values.mean(axis=0), full_matrices=False)
    modes = an.eigenmodes(1.2 + 3e-6 * values, dt=1)
    signs = np.sign((modes.vector.values * right[:2]).sum(axis=1, keepdims=True))
    np.testing.assert_allclose(modes.share, singular[:2] ** 2 / (singular**2).sum())
    np.testing.assert_allclose(modes.vector, signs * right[:2])
    np.testing.assert_allclose(modes.component / 3e-6, signs * (left * singular).T[:2], atol=1e-8)


def test_cells_keep_their_labels_when_some_are_left_out(recording):
    modes = an.eigenmodes(recording.v.drop_sel(cell=1))
    assert modes.vector.dims == ("trial", "mode", "cell")
    assert modes.population.values.tolist() == ["RS", "FS"]
    assert (modes.component.units, modes.time.units) == ("V", "s")


def test_alignment_flips_vector_and_component_together(rng):
    modes = an.eigenmodes(field(rng), dt=1)
    sign = xr.DataArray([1, -1], dims="mode")
    flipped = modes.assign(vector=modes.vector * sign, component=modes.component * sign)
    xr.testing.assert_equal(an.align_modes(flipped, modes), modes)


def test_an_odd_mode_survives_averaging(rng):
    runs = [an.eigenmodes(field(rng), dt=1) for _ in range(12)]
    ensemble = an.ensemble_modes(runs)
    shares = np.array([run.share for run in runs])
    np.testing.assert_allclose(abs(ensemble.vector), 0.5, atol=0.02)
    np.testing.assert_allclose(ensemble.share, [0.8, 0.2], atol=0.01)
    np.testing.assert_allclose(ensemble.share_error, shares.std(axis=0, ddof=1) / np.sqrt(12))
    xr.testing.assert_allclose(an.ensemble_modes(xr.concat(runs, "seed")), ensemble)


def test_refusals(rng):
    with pytest.raises(ValueError, match="constant, so it has no eigenmodes"):
        an.eigenmodes(np.full((30, 3), 0.1), dt=1)
    with pytest.raises(ValueError, match="count must be from 1 to the signal's 4 cells"):
        an.eigenmodes(field(rng), 5, dt=1)
    with pytest.raises(ValueError, match="at least two runs"):
        an.ensemble_modes([an.eigenmodes(field(rng), dt=1)])
