"""Verdicts over seeds, records and changes, on a paper whose values are drawn, not simulated."""

import json
import sys
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
import pytest
import xarray as xr
from brian2 import Quantity, ms

from cortisync.models import DivergenceError, Model, ParameterError, load, parameter
from cortisync.reproduce import assess, claim_map, sensitivity
from cortisync.reproduce.cli import main
from cortisync.reproduce.harness import (
    Claim,
    Control,
    Paper,
    Script,
    above,
    between,
    check,
    stand_in,
)
from cortisync.reproduce.harness.judging import Evaluation, record


@dataclass(frozen=True)
class Dice(Model):
    level: float = parameter(10.0, source="Text", status="assumed")
    sides: int = parameter(2, source="Text", status="calibrated", at_least=2)
    duration: Quantity = 1 * ms


PAPER = Paper(name="dice", authors="A", topic="t", citation="c", models=(Dice,))
LOW = Control("a low level", {"level": 1})
runs = []


def experiment(model, seed):
    """Like a chaotic network, it draws other noise after any change of a value."""
    runs.append((model.level, seed))
    if model.level > 100:
        raise DivergenceError("It diverged.")
    noise = np.random.default_rng([seed, abs(hash(model.level))]).normal(size=2)
    return xr.Dataset({"x": model.level + 0.1 * noise[0], "coin": noise[1]})


def claims(data):
    yield Claim("FIRM", "x is large.", [check("x", data.x, above(5), unit="Hz")], controls=[LOW])
    yield Claim("TOSS", "Heads.", [check("coin", data.coin, above(0))], controls=[LOW])


@pytest.fixture
def script(tmp_path):
    runs.clear()
    return Script(PAPER, str(tmp_path / "dice.py"), "Dice.", experiment, claims=claims)


@pytest.fixture
def command(script, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path(script.file).write_text(
        f"from {__name__} import *\n"
        "SCRIPT = Script(PAPER, __file__, 'Dice.', experiment, claims=claims)"
    )
    return lambda *options: main(["reproduce", "dice.py", "--jobs", "1", *options])


def by_id(assessment):
    return {claim["id"]: claim for claim in assessment.claims}


def test_each_seed_has_its_verdict_and_each_check_its_scatter_and_margin(script):
    firm, toss = assess(script, seeds=range(8), controls=True).claims
    drawn = [experiment(Dice(), seed) for seed in range(8)]
    heads = [bool(each.coin > 0) for each in drawn]
    assert [verdict == "reproduced" for verdict in toss["by_seed"].values()] == heads
    assert toss["verdict"] == max(toss["by_seed"].values(), key=[*toss["by_seed"].values()].count)
    (x,), values = firm["checks"], [float(each.x) for each in drawn]
    assert (x["mean"], x["scatter"]) == pytest.approx((np.mean(values), np.std(values, ddof=1)))
    assert x["margin"] == pytest.approx(values[0] - 5)
    assert (firm["evidence"], toss["evidence"], bool(toss["marginal"])) == (True, False, True)


@pytest.mark.parametrize(("value", "margin"), [(9, 1), (12.5, 0.5), (14, -1), (np.nan, None)])
def test_the_margin_is_the_distance_from_the_nearest_limit(value, margin):
    assert check("f", value, between(8, 13)).margin == margin
    assert check("f", value, between(8, 13).provided("a rhythm", False)).margin is None


@pytest.mark.parametrize("seeds", [0, [], [1, 1], [-1], 10**9, 2.5])
def test_bad_seeds_are_refused(script, seeds):
    with pytest.raises(ParameterError, match="seed"):
        assess(script, seeds=seeds)


def test_from_a_first_run_to_recorded_evidence_with_no_band_typed(command, script, capsys):
    assert command("--controls") == 0
    assert "one seed only" in capsys.readouterr().out
    assert not Path("recorded.json").exists()
    assert (
        assess(script, controls=True).claims[0]["no_evidence"]
        == "It has been tried on too few seeds."
    )

    assert command("--record") == 0
    stored = Path("recorded.json").read_bytes()
    firm, toss = assess(script, seed=50, controls=True).claims
    assert (firm["evidence"], firm["in_band"], firm["tally"]) == (True, True, {"reproduced": 9})
    assert (toss["evidence"], toss["marginal"].endswith("of 9 seeds")) == (False, True)
    assert command("--seeds", "4") == 0
    assert command("--record", "--set", "level=3") == command("--record", "--seeds", "2") == 2
    assert Path("recorded.json").read_bytes() == stored


def test_a_regression_is_caught_and_recording_again_lists_it(command, monkeypatch, capsys):
    command("--record")
    draw = experiment
    monkeypatch.setattr(
        sys.modules[__name__], "experiment", lambda model, seed: draw(model, seed) + 2
    )
    assert command() == 1
    assert "dice FIRM, x: 11.9" in capsys.readouterr().err
    assert command("--record") == 0
    assert "have left their old bands:\ndice FIRM" in capsys.readouterr().out
    assert command() == 0


def test_a_record_of_another_criterion_says_nothing_about_stability(command, script):
    command("--record")
    stricter = lambda data: [Claim("FIRM", "", [check("x", data.x, above(10))])]  # noqa: E731
    (claim,) = assess(Script(PAPER, script.file, "", experiment, claims=stricter)).claims
    assert sum(claim["tally"].values()) == 1


def test_500_values_leave_a_band_in_under_one_run_of_twenty_but_a_shift_is_caught():
    values = np.random.default_rng(0).normal(size=(100, 500, 9))
    known, new = values[..., :8], values[..., 8]
    reach = record.band_factor(8) * known.std(axis=-1, ddof=1)
    assert record.band(known[0, 0], True) == pytest.approx(
        known[0, 0].mean() + reach[0, 0] * np.array([-1, 1])
    )
    assert (abs(new - known.mean(axis=-1)) > reach).any(axis=1).mean() < 0.05
    assert (abs(new + 20 - known.mean(axis=-1)) > reach).mean() > 0.99
    assert record.band([1045] * 8, is_random=False) == pytest.approx((1045, 1045), abs=0.01)


def test_a_rounded_value_that_was_constant_by_chance_may_move_by_a_step(script):
    def with_peak(data):
        yield from claims(data)
        yield Claim("PEAK", "It is 28 Hz.", [check("peak", data.peak, above(27.5))])

    def rounded(model, seed):
        return experiment(model, seed).assign(peak=28 if seed < 8 else 27)

    script = replace(script, experiment=rounded, claims=with_peak)
    record.write_record(
        script, {n: Evaluation(script, None, n).judge().rows for n in range(8)}, seconds=1
    )
    assert by_id(assess(script, seed=8))["PEAK"]["in_band"]


@pytest.mark.slow
def test_a_negligible_change_is_hardly_ever_called_real(command, script):
    command("--record")
    found = [
        by_id(assess(script, Dice(level=10 + n * 1e-6)))["TOSS"]["change"] for n in range(1, 101)
    ]
    assert found.count("real") <= 1
    assert 30 < found.count("noise") < 70


def test_a_lesion_is_real_without_running_the_recorded_seeds_and_a_large_move_is_reported(
    command, script
):
    command("--record")
    runs.clear()
    (firm,) = assess(
        replace(script, claims=lambda data: [next(claims(data))]), Dice(level=1)
    ).claims
    assert firm["change"] == "real"
    assert sorted(runs) == [*((1, seed) for seed in range(8)), (10, 0)]
    firm = by_id(assess(script, Dice(level=20)))["FIRM"]
    assert (firm["change"], firm["checks"][0]["moved"]) == (None, True)


def test_without_a_record_further_seeds_decide(script):
    firm = by_id(assess(script, Dice(level=1)))["FIRM"]
    assert (firm["change"], list(firm["by_seed"])) == ("real", ["0"])
    assert len({seed for level, seed in runs if level == 10}) == 8


def test_changed_values_are_printed_with_enough_digits_to_differ(command, capsys):
    command("--set", "level=10.00001")
    assert "10.00001" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("control", "options", "reason"),
    [
        (LOW, {}, None),
        (Control("c", {"level": 10}), {}, "repeats the claim's own runs"),
        (Control("c", data=lambda data, *_: data * np.nan), {}, "undefined values"),
        (Control("c", data=lambda data, *_: data * np.nan), {"about_occurrence": True}, None),
        (Control("c", data=lambda data, *_: data.assign(coherent=False)), {}, "lost premise"),
        (Control("c", data=stand_in(bar="broken")), {}, None),
        (Control("c", data=stand_in(bar="none")), {}, "own conditions"),
    ],
)
def test_which_controls_are_informative(script, control, options, reason):
    def bars(model, seed):
        x = xr.DataArray([model.level, 2, 1], {"bar": ["long", "broken", "none"]})
        return xr.Dataset({"x": x, "coherent": True})

    def contrast(data):
        criterion = above(5).provided("coherence", data.coherent)
        yield Claim(
            "A", "", [check("x", data.x[0] - data.x[2], criterion)], controls=[control], **options
        )

    (claim,) = assess(
        Script(PAPER, script.file, "", bars, claims=contrast), seeds=3, controls=True
    ).claims
    (found,) = claim["controls"]
    assert found["informative"] is claim["evidence"] is (reason is None)
    assert reason is None or reason in found["reason"]
    assert claim["specific"] is not False


def test_a_map_gives_shares_and_margins_and_marks_what_diverged(script):
    table = claim_map(script, {"level": [1, 10, 999], "sides": [2, 3]}, seeds=range(3), jobs=1)
    firm = table.reproduced.sel(claim="FIRM", sides=3)
    np.testing.assert_array_equal(firm, [0, 1, np.nan])
    point = table.sel(check="FIRM: x", level=10, sides=2, seed=2)
    assert point.margin == pytest.approx(experiment(Dice(), 2).x - 5)
    assert table.failed.any(["script", "sides", "seed"]).values.tolist() == [False, False, True]
    assert table.level.attrs["own"] == 10


def test_a_record_that_the_code_no_longer_gives_does_not_count(command, script):
    command("--record", "--seed", "201")
    shifted = replace(script, experiment=lambda model, seed: experiment(model, seed) + 0.01)
    tallies = [sum(assess(each).claims[0]["tally"].values()) for each in (script, shifted)]
    assert tallies == [9, 1]


def test_sensitivity_takes_the_unprinted_values_and_runs_the_models_own_once(script):
    table = sensitivity(script, factors=[0.4, 1, 1.25], jobs=1)
    assert table.value.values.tolist() == [["4", "10", "12.5"], ["1", "2", "3"]]
    np.testing.assert_array_equal(table.reproduced.sel(claim="FIRM"), [[0, 1, 1], [np.nan, 1, 1]])
    assert "sides must be at least 2" in table.reason.sel(parameter="sides", factor=0.4).item()
    assert len(runs) == 4


def test_the_command_draws_maps_into_the_report_and_no_figure(command, capsys):
    assert command("--vary", "level=1,10,999", "--seeds", "2") == command("--sensitivity") == 0
    assert "This needs 6 runs" in capsys.readouterr().err
    results = json.loads(Path("results/claims.json").read_text())
    assert ([each["figure"] for each in results["maps"]], results["figures"]) == (
        ["map_level_dice", "sensitivity_dice"],
        [],
    )
    assert load("results/dice/map_level_dice.nc").reproduced.sel(claim="FIRM", level=10) == 1
    assert "dice/sensitivity_dice.png" in Path("results/index.html").read_text()
    assert command("--vary", "levl=1,2") == command("--sensitivity", "levl") == 2
