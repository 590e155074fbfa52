import pytest
from brian2 import ms

from cortisync.models.li2005 import Columns
from cortisync.reproduce.li2005 import search


@pytest.mark.parametrize("s", [0.3, 2])
def test_a_drive_of_one_is_the_current_at_the_knee(s):
    # At rest I = x³ + 2x² − 1 + s (x + 1.6), and the knee of the fast part lies at x = −4/3.
    point = search.point_of(Columns(), {"s": s, "drive": 1})
    mean_current = 0.025 / point["pulse_interval"] * 0.32 * 0.2 * ms
    assert mean_current == pytest.approx(5 / 27 + s * 4 / 15, rel=0.005)


def test_fits_start_nearest_to_print_then_spread_and_must_hold_on_fresh_seeds(monkeypatch):
    monkeypatch.setattr(search, "observe", lambda model, *_: {"k": float(model.s != 1.8)})
    rows = [search.PRINTED | {"s": s, "met": s != 1.9} for s in (0.2, 0.5, 1.4, 1.5, 1.8, 1.9)]
    fits = search.confirmed(Columns(), search.as_table(rows, "point"), {"k": (0.5, None)}, 0)
    assert [each["s"] for each in fits] == [1.5, 0.2, 0.5, 1.4]
