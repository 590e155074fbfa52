import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cortisync.reproduce.harness import (
    Claim,
    above,
    at_least,
    at_most,
    below,
    between,
    check,
    exactly,
    near,
    seeds,
)

ANY = (-np.inf, np.inf)


@pytest.mark.parametrize(
    ("criterion", "passing", "failing"),
    [
        (near(40), [36, 44], [35.9, 44.1]),
        (near(-2), [-1.8, -2.2], [-1.7, 2]),
        (near(0, scale=5), [-0.5, 0.5], [0.6]),
        (exactly(526), [526], [525, 527]),
        (exactly(14.4), [14.36, 14.445], [14.46]),
        (exactly("0.50"), [0.504], [0.51]),
        (between(8, 13), [8, 13], [7.9, 13.1]),
        (above(1), [1.1], [1, np.inf]),
        (below(1), [0.9], [1, -np.inf]),
        (at_least(1), [1], [0.9]),
        (at_most(1), [1], [1.1]),
    ],
)
def test_criteria(criterion, passing, failing):
    assert all(check("x", value, criterion, band=ANY).holds for value in passing)
    for value in [*failing, np.nan, [passing[0], np.nan], []]:
        assert check("x", value, criterion, band=ANY).holds is False


@pytest.mark.parametrize(
    ("lag", "is_true", "holds"), [(1, True, True), (5, True, False), (1, np.False_, False)]
)
def test_nothing_meets_a_criterion_whose_premise_is_false(lag, is_true, holds):
    result = check("lag", lag, below(3).provided("sites {1, 2}", is_true), band=ANY, unit="ms")
    assert result.holds is holds
    assert result.published == "< 3 ms"
    assert result.criterion == "< 3 ms, given sites {1, 2}" + ("" if is_true else " (not so here)")


def test_nan_is_in_no_band():
    assert not check("x", np.nan, band=ANY).in_band


def test_realisations_give_a_mean_and_a_spread():
    result = check("f", [38, 40, 45], near(40), band=(40, 42), unit="Hz")
    assert (result.measured, result.samples) == (41, 3)
    assert result.spread == pytest.approx(np.sqrt(13))
    assert (result.published, result.criterion) == ("40 Hz", "36 to 44 Hz")
    assert check("f", [38, 40, 45], band=40, summary=np.median).in_band


def test_the_verdict_and_the_band_are_separate_tests():
    holds = check("a", 1, above(0), band=(5, 6))
    fails = check("b", 1, below(0), band=(0, 2))
    reported = check("c", 1, band=1)
    claims = [
        Claim("X", "", each, note="why")
        for each in ([holds, reported], [holds, fails], [fails], [reported])
    ]
    assert [c.verdict for c in claims] == ["reproduced", "partly", "not reproduced", "not testable"]
    assert [c.in_band for c in claims] == [False, False, True, True]


def test_an_untestable_claim_must_give_its_reason():
    with pytest.raises(ValueError, match="note must say why"):
        Claim("X", "Something")


@given(st.integers(0, 2**32 - 2))
def test_realisations_of_neighbouring_seeds_share_nothing(seed):
    assert seeds(seed, 10)[:4] == seeds(seed, 4)
    assert len({*seeds(seed, 10), *seeds(seed + 1, 10)}) == 20
