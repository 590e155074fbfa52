"""A real change keeps its stated rate of false alarms, whatever the values are like."""

import numpy as np
import pytest
from scipy import stats

from cortisync.models.engine.studies.significance import P_REAL, change_between, p_value

DRAWS = {
    "normal": lambda rng, size: rng.normal(size=size),
    "a count": lambda rng, size: 3 + (rng.random(size) < 0.2),
    "skewed": lambda rng, size: rng.lognormal(0, 2, size),
    "undefined at times": lambda rng, size: np.where(
        rng.random(size) < 0.3, np.nan, rng.random(size)
    ),
}


@pytest.mark.parametrize("draw", DRAWS.values(), ids=DRAWS)
def test_noise_is_called_real_no_more_often_than_stated(draw):
    samples = draw(np.random.default_rng(0), (3000, 2, 8, 2))
    real = sum(change_between(before, after) == "real" for before, after in samples)
    assert stats.binomtest(real, len(samples), P_REAL, alternative="greater").pvalue > 0.01


def test_one_measure_has_the_p_of_scipys_permutation_test():
    before, after = np.random.default_rng(1).normal([[0], [1]], 1, (2, 6))
    exact = stats.permutation_test((before, after), lambda a, b: a.mean() - b.mean())
    assert p_value(before, after) == pytest.approx(exact.pvalue)


def test_a_clear_difference_needs_enough_seeds():
    found = [change_between(np.arange(8), 100 + np.arange(count)) for count in (1, 4, 8, 30)]
    assert found == ["unclear", "unclear", "real", "real"]
    assert change_between([1] * 8, [np.nan] * 8) == "real"
    assert change_between(np.arange(8), [4]) == "noise"
