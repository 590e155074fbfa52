import pytest

from .table import Row


@pytest.mark.parametrize(
    ("theirs", "target", "expected"),
    [
        (6, {"at_least": 3}, ["3 times as fast", "≥ 3", "yes"]),
        (5.9, {"at_least": 3}, ["2.95 times as fast", "≥ 3", "**no**"]),
        (1.6, {"at_most": 1.5}, ["1.25 times as much", "≤ 1.5", "yes"]),
        (1, {"at_most": 1.5}, ["2 times as much", "≤ 1.5", "**no**"]),
        (1, {}, ["0.5 times as fast", "", ""]),
        (None, {"at_least": 2}, ["", "≥ 2", "unknown"]),
    ],
)
def test_a_row_says_whether_its_target_is_met(theirs, target, expected):
    assert Row("work", "other", theirs, 2, "s", "", **target).cells()[4:7] == expected


def test_only_a_missed_target_comes_with_a_cause():
    missed, met = (Row("White noise", "other", theirs, 1, "s", "", 2) for theirs in (1, 2))
    assert "`log`" in missed.cells()[-1]
    assert not met.cells()[-1]
    assert missed._replace(work="Another network").cells()[-1] == "not profiled"
