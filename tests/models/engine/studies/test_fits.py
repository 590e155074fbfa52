from dataclasses import dataclass, replace

import numpy as np
import pytest
import quantities as pq
import xarray as xr
from brian2 import Hz, Quantity, ms, mV
from hypothesis import given, settings
from hypothesis import strategies as st

from cortisync.models import (
    DivergenceError,
    ParameterError,
    SimulationError,
    fit,
    load,
    save,
    simulate,
)
from cortisync.models.engine.studies import parse_ranges, parse_targets
from tests.toy import Leaky


def search(ranges, loss, model=None, **options):
    return fit(model or Leaky(), ranges, loss=loss, **{"jobs": 1, "progress": False} | options)


def tenfold(model, seed):
    return {"rate": 10 * model.drive * Hz, "k": model.drive + seed}


def test_two_hidden_parameters_are_recovered_from_the_output_alone():
    def charge(recording):
        return {"early": recording.v[30, 0], "late": recording.v[-1, 0]}

    model = Leaky(record=("v",))
    targets = charge(simulate(replace(model, tau=13 * ms, drive=0.62)))
    ranges = {"tau": (1 * ms, 100 * ms), "drive": (0.1, 0.95)}
    result = fit(model, ranges, charge, targets, budget=120, jobs=1)
    assert float(result.best.tau / ms) == pytest.approx(13, rel=0.05)
    assert result.best.drive == pytest.approx(0.62, rel=0.05)
    assert result.met


@settings(max_examples=5)
@given(st.floats(0.01, 100), st.integers(2, 40), st.integers(0, 99))
def test_the_bottom_of_a_bowl_is_found_and_no_point_leaves_the_ranges(drive, size, seed):
    def bowl(model, seed):
        return np.log(model.drive / drive) ** 2 + ((model.size - size) / 10) ** 2

    result = search({"drive": (0.01, 100), "size": (2, 40)}, bowl, budget=250, seed=seed)
    assert (result.best.drive, result.best.size) == (pytest.approx(drive, rel=0.05), size)
    assert ((result.table.drive >= 0.01) & (result.table.drive <= 100)).all()
    assert set(result.table["size"].values) <= set(range(2, 41))
    assert result.table.loss[result.table.best] == result.table.loss.min()


def test_decades_are_surveyed_evenly():
    table = search({"drive": (1e-3, 10)}, lambda model, seed: model.drive, budget=100).table
    survey = table.drive[table.generation == 0]
    assert np.histogram(np.log10(survey), bins=4, range=(-3, 1))[0].tolist() == [5] * 4


def test_a_time_that_counts_steps_is_searched_in_steps():
    @dataclass(frozen=True)
    class Waiting(Leaky):
        wait: Quantity = 1 * ms

        def __post_init__(self):
            super().__post_init__()
            self.steps("wait")

    def loss(model, seed):
        return abs(model.steps("wait") - 37)

    result = search({"wait": [1, 9] * ms}, loss, Waiting(), budget=60)
    assert (result.searched.loss, result.table.failed.any()) == (0, False)


@pytest.mark.slow
def test_the_result_depends_on_the_seed_of_the_search_alone(tmp_path):
    def run(model, **options):
        targets = {"rate": 40 * Hz}
        return search(
            {"drive": (0, 9)}, tenfold, model, targets=targets, budget=30, **options
        ).table

    np.random.seed(1)
    table = run(Leaky())
    assert np.random.random() == np.random.RandomState(1).random()
    xr.testing.assert_identical(run(Leaky(drive=7), jobs=2), table)
    assert not run(Leaky(), seed=1).drive.equals(table.drive)
    save(table, tmp_path / "fit.nc")
    xr.testing.assert_identical(load(tmp_path / "fit.nc"), table)


def test_a_fit_that_holds_only_on_its_own_seeds_is_not_met():
    with pytest.warns(UserWarning, match="not met: k, .* on fresh seeds"):
        result = search({"drive": (0, 9)}, tenfold, targets={"k": (4, 5)}, seeds=2, budget=60)
    assert (result.searched.met, result.fresh.met, result.met) == (True, False, False)
    assert result.fresh.seeds == (2, 3, 4)
    assert result.searched.measures["k"] == pytest.approx(4.5, abs=0.02)  # The middle is safest.
    assert result.fresh.measures["k"] == pytest.approx(result.best.drive + 3)


def test_a_target_out_of_reach_gives_the_nearest_miss():
    with pytest.warns(UserWarning, match="not met: rate"):
        result = search({"drive": (1, 2)}, tenfold, targets={"rate": (40 * Hz, None)}, budget=60)
    assert (result.searched.missed, result.table.met.any()) == (("rate",), False)
    assert result.searched.loss == pytest.approx(0.5**2, rel=0.02)


def test_a_loss_beside_the_targets_chooses_among_the_points_that_meet_them():
    def loss(model, seed):
        return {"k": model.drive, "loss": 100 * model.drive}

    assert 3 <= search({"drive": (0, 9)}, loss, targets={"k": (3, 8)}, budget=80).best.drive < 3.1


def test_points_that_diverge_or_have_no_measure_count_as_worst():
    def loss(model, seed):
        if model.drive > 6:
            raise DivergenceError("too strong")
        return np.nan if model.drive > 3 else -model.drive

    result = search({"drive": (0, 9)}, loss, budget=80)
    assert 2.9 < result.best.drive <= 3
    assert (result.table.failed == (result.table.drive > 6)).all()
    assert (np.isinf(result.table.loss) == (result.table.drive > 3)).all()
    assert set(result.table.reason.values.flat) == {"", "too strong"}
    with pytest.raises(SimulationError, match=r"Every point .* failed.*too strong"):
        search({"drive": (7, 9)}, loss)


def test_a_stopped_fit_goes_on_where_it_was(tmp_path):
    log = tmp_path / "log"

    def loss(model, seed):
        with log.open("a") as file:
            file.write("x")
        if len(log.read_text()) == 21:
            raise KeyboardInterrupt
        return (model.drive - 3) ** 2 + model.leak**2

    request = {"drive": (0, 9), "leak": (-1, 1)}, loss
    with pytest.raises(KeyboardInterrupt):
        search(*request, budget=30, resume=tmp_path / "runs.nc")
    resumed = search(*request, budget=30, resume=tmp_path / "runs.nc")
    assert len(log.read_text()) == 30 + 3 + 1  # Fresh seeds, and the run that was cut short.
    xr.testing.assert_identical(resumed.table, search(*request, budget=30).table)


@pytest.mark.parametrize(
    ("ranges", "options", "message"),
    [
        ({"tua": (1, 2)}, {}, "Did you mean tau"),
        ({"drive": (2, 1)}, {}, "from low to high"),
        ({"drive": 2}, {}, r"must be \(lowest, highest\)"),
        ({"tau": (1, 2)}, {}, "needs a unit"),
        ({"size": (0, 9)}, {}, "size must be 2 to"),
        ({"record": ("v", "w")}, {}, "single numbers"),
        ({}, {}, "at least one parameter"),
        ({"drive": (1, 2)}, {"targets": None}, "targets or a loss"),
        ({"drive": (1, 2)}, {"targets": {"rate": (2 * Hz, 1 * Hz)}}, "from low to high"),
        ({"drive": (1, 2)}, {"targets": {"rate": (1, 2 * Hz)}}, "the same unit"),
        ({"drive": (1, 2)}, {"targets": {"rate": "fast"}}, "must be a number"),
        ({"drive": (1, 2)}, {"budget": 0}, "budget must be"),
        ({"drive": (1, 2)}, {"seeds": 10**9}, "100,000"),
        ({"drive": (1, 2)}, {"fresh_seeds": [0]}, "none twice"),
    ],
)
def test_a_bad_fit_is_refused_before_any_work(ranges, options, message, work):
    with pytest.raises(ParameterError, match=message):
        fit(Leaky(), ranges, **{"targets": {"spikes": 3}, "jobs": 1} | options)
    assert not work


@pytest.mark.parametrize(
    ("targets", "message"),
    [
        ({"rat": 1}, "Did you mean rate"),
        ({"rate": 40}, "needs the unit Hz"),
        ({"k": 1 * mV}, "no unit"),
    ],
)
def test_a_target_that_suits_no_measure_is_refused_at_the_first_run(targets, message):
    calls = []
    with pytest.raises(ParameterError, match=message):
        search({"drive": (1, 2)}, lambda *run: calls.append(1) or tenfold(*run), targets=targets)
    assert len(calls) == 1


@pytest.mark.parametrize("unit", [ms, mV, 0.001])
def test_only_zero_meets_a_target_of_zero(unit):
    def lag(model, seed):
        return {"lag": max(model.drive, 0) * unit}

    with pytest.warns(UserWarning, match="give a range around it"):
        assert not search({"drive": (20, 40)}, lag, targets={"lag": 0 * unit}, budget=4).met
    assert search({"drive": (-1, 1)}, lag, targets={"lag": 0 * unit}, budget=4).met


def test_elephants_units_serve_in_ranges_measures_and_targets():
    def rate(model, seed):
        return {"rate": 1 / (model.tau / ms * pq.ms)}

    ranges, targets = {"tau": [0.005, 0.04] * pq.s}, {"rate": [0.04, 0.05] * pq.kHz}
    result = search(ranges, rate, targets=targets, budget=20)
    assert result.met and 20 * ms <= result.best.tau <= 25 * ms
    assert result.searched.measures["rate"] == pytest.approx(1 / float(result.best.tau))


def test_a_wrong_unit_is_refused_even_if_the_first_run_has_none():
    def late(model, seed):
        return {"lag": model.drive * ms if seed else np.nan}

    with pytest.raises(ParameterError, match="needs the unit s"):
        search({"drive": (1, 2)}, late, targets={"lag": 1.5}, seeds=2)


def test_a_failure_is_not_remembered(tmp_path):
    def loss(model, seed):
        if not (tmp_path / "ready").exists():
            raise ParameterError("not ready")
        return model.drive

    with pytest.raises(SimulationError, match="not ready"):
        search({"drive": (1, 2)}, loss, budget=4)
    (tmp_path / "ready").touch()
    assert not search({"drive": (1, 2)}, loss, budget=4).table.failed.any()


def test_ranges_and_targets_are_read_as_typed():
    assert parse_ranges(Leaky, ["TAU=2..20ms", "drive = -.5 .. 1e1"]) == {
        "tau": [2 * ms, 20 * ms],
        "drive": [-0.5, 10],
    }
    typed = ["f=40hz", "v=-70..-60 mV", "k=0.2..", "lag=..3ms"]
    assert parse_targets(typed) == {
        "f": 40 * Hz,
        "v": (-70 * mV, -60 * mV),
        "k": (0.2, None),
        "lag": (None, 3 * ms),
    }
    for wrong in ("k", "k=", "k=0,2", "k=1..2..3", "k=4 apples"):
        with pytest.raises(ParameterError):
            parse_targets([wrong])
