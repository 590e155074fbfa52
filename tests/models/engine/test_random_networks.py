"""The engine against Brian2's NumPy target, on whole networks that are drawn at random."""

import pytest

from tests.models.engine.random_networks import compare


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.slow
def test_a_random_network_runs_as_in_brian2(seed, tmp_path):
    assert compare(seed, tmp_path) > 0
