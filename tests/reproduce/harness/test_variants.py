import json
import shutil
from pathlib import Path

import pytest
from brian2 import ms

from cortisync.models import ParameterError, li2005, load
from cortisync.models.mougeot import Hemispheres, Population
from cortisync.reproduce import assess
from cortisync.reproduce.cli import main
from cortisync.reproduce.harness.judging import find_scripts, typed_variant
from cortisync.reproduce.li2005 import PAPER as LI
from cortisync.reproduce.mougeot import PAPER as MOUGEOT

MINE = """
@dataclass(frozen=True)
class Mine(Small):
    equations = Small.equations.replace("drive +", "drive + {} +")
"""


def test_the_report_leads_with_values_then_verdicts(toy, capsys):
    status, results, claims = toy("fig1.py", "--set", "drive=0.5")
    needs = claims["NEEDS"]
    assert status == 0
    assert (needs["baseline"], needs["verdict"]) == ("reproduced", "not reproduced")
    assert (needs["baseline_measured"], needs["measured"]) == ({"n": 21}, {"n": 0})
    assert needs["in_band"] is None
    assert results["figures"][0]["remarks"] == ["1 of 1 runs had no spikes."]
    page = Path("out/index.html").read_text().partition("<main>")[2]
    for text in (capsys.readouterr().out, page):
        assert text.index("drive") < text.index("4 of 4 verdicts changed") < text.index("NEEDS")


def test_a_failure_costs_only_its_own_claims(toy):
    status, results, claims = toy(".", "--set", "drive=0.5")
    figure = results["figures"][1]
    assert (status, figure["unjudged"], "FIRST" in claims) == (1, ["RATIO"], True)
    assert "ZeroDivisionError" in figure["error"]
    assert "sets drive itself, in 1 of 2 runs" in " ".join(figure["remarks"])

    status, results, claims = toy("fig1.py", "--set", "leak=-1000", "drive=-1", out="other")
    assert (status, claims) == (1, {})
    assert "diverged" in results["figures"][0]["error"]


def test_a_class_replaces_only_the_one_it_derives_from_and_an_edit_shows(toy):
    for extra, fires in ((0, True), (-5, False)):
        toy.write("mine", MINE.format(extra))
        _, results, claims = toy("fig1.py", "fig2.py", "--model", "mine.py:Mine")
        assert claims["NEEDS"]["measured"] == {"n": 21 * fires}
        assert claims["FIRST"]["measured"] == {"n": 42}
        assert "which this variant does not change" in results["figures"][1]["remarks"][0]


@pytest.mark.slow
def test_a_variant_and_the_papers_own_results_never_mix(toy, capsys):
    _, own, _ = toy("fig1.py")
    assert toy("fig1.py", "--set", "drive=0.5")[:2] == (2, own)
    assert "must not mix" in capsys.readouterr().err
    toy("fig1.py", "--set", "drive=0.5", out="other")
    assert toy("fig1.py", out="other")[0] == 2
    assert main(["reproduce", "fig1.py", "--set", "drive=3"]) == 0
    assert [path.name for path in Path("results").iterdir()] == ["variants"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--set", "driv=1"], "Did you mean drive"),
        (["--set", "size=1"], "size must be"),
        (["--model", "li2005"], "must derive from Small or Large"),
    ],
)
def test_a_bad_variant_is_refused_before_anything_runs(toy, options, message, capsys):
    assert toy("fig1.py", *options)[:2] == (2, {})
    assert message in capsys.readouterr().err


def test_an_experiment_must_take_the_papers_model(toy, capsys):
    toy.write("old", 'SCRIPT = Script(PAPER, __file__, "", lambda seed: xr.Dataset())')
    assert toy("old.py")[0] == 2
    assert "must take 1 model and then the seed" in capsys.readouterr().err


def test_a_whole_parameter_file_changes_only_what_was_edited(tmp_path):
    file = tmp_path / "p.toml"
    for name in ("mougeot", "mougeot.Population"):
        assert main(["params", name, "--set", "noise=0.1", "--out", str(file)]) == 0
        variant = typed_variant([MOUGEOT], None, ["alpha=50"], file)
        assert list(variant.values()) == [c(noise=0.1, alpha=50) for c in (Hemispheres, Population)]
    file.write_text("beta = 0.05")  # The pair's default, but meant for both.
    assert typed_variant([MOUGEOT], None, [], file)[Population].beta == 0.05


def test_assess_keeps_the_variants_apart_in_the_cache():
    models = (None, Hemispheres(callosal_delays=[4, 9] * ms), Hemispheres())
    own, changed, same = (assess("mougeot/fig1", model) for model in models)
    delays = [
        each.data["fig1"].delay.sel(pathway="callosal")[0, 0] for each in (own, changed, same)
    ]
    assert delays == pytest.approx([0.009, 0.004, 0.009])
    stamps = [each.figures["fig1"].texts[-1].get_text() for each in (own, changed)]
    assert ["VARIANT" in stamp for stamp in stamps] == [False, True]
    assert "callosal_delays = 4, 9 ms" in stamps[1]
    assert "data:image/png" in changed._repr_html_()
    with pytest.raises(ParameterError, match=r"must derive from mougeot\.Hemispheres"):
        assess("mougeot/fig1", li2005.Columns())


def test_a_variant_that_changes_nothing_gives_the_same_values(toy):
    own = toy(".")[2]
    same = toy(".", "--set", "drive=2", out="same")[2]
    assert [(c["measured"], c["baseline"]) for c in same.values()] == [
        (c["measured"], c["verdict"]) for c in own.values()
    ]


def test_an_edit_to_the_other_classes_default_is_kept(tmp_path):
    file = tmp_path / "p.toml"
    assert main(["params", "li2005", "--set", "s=2", "r_RS=0.015", "--out", str(file)]) == 0
    columns = typed_variant([LI], None, [], file)[li2005.Columns]
    assert columns == li2005.Columns(s=2, r_RS=0.015)


@pytest.mark.slow
def test_what_a_notebook_has_changed_is_obeyed_and_never_reaches_the_command(monkeypatch, tmp_path):
    def through_the_command():
        assert main(["reproduce", "mougeot/fig2", "--jobs", "1", "--out", str(tmp_path)]) == 0
        return json.loads((tmp_path / "claims.json").read_text())["claims"][0]["measured"]

    own = through_the_command()
    with monkeypatch.context() as patch:
        patch.setattr(Hemispheres, "memory", "m = m_0")
        (edited, *_) = assess("mougeot/fig2").claims
    assert edited["measured"] != own == through_the_command()
    assert sum(edited["tally"].values()) == 1  # The record is of another network.


def test_an_edited_helper_makes_another_variant(toy, monkeypatch):
    toy.write("mine", MINE.format('" + __import__("os").environ["EXTRA"] + "'))
    for extra, scripts in (("0", ["fig1.py", "fig2.py"]), ("1", ["fig1.py"])):
        monkeypatch.setenv("EXTRA", extra)
        results = toy(*scripts, "--model", "mine.py:Mine")[1]
    assert [figure["figure"] for figure in results["figures"]] == ["fig1"]


def test_a_users_copy_of_a_script_stands_beside_the_papers(tmp_path):
    copy = shutil.copy(find_scripts(["wells2006/fig1"])[0].file, tmp_path)
    assert main(["reproduce", "wells2006/fig1", copy, "--out", str(tmp_path), "--jobs", "1"]) == 0
    figures = json.loads((tmp_path / "claims.json").read_text())["figures"]
    assert [(each["files"][0], each["own_script"]) for each in figures] == [
        ("fig1.nc", False),
        ("fig1_own.nc", True),
    ]


@pytest.mark.parametrize("step", ["write_bytes", "replace"])
def test_the_report_is_true_wherever_writing_it_stops(toy, monkeypatch, step):
    original = getattr(Path, step)
    toy.write("value", 'SCRIPT = Script(PAPER, __file__, "", lambda model, seed: xr.Dataset())')
    for last in range(6):
        assert toy("value.py", "--seed", "3")[0] == 0
        calls = iter(range(99))

        def failing(path, other, last=last, calls=calls):
            if path.parent.name.startswith(".partial") and next(calls) == last:
                raise OSError(28, "No space left on device")
            return original(path, other)

        with monkeypatch.context() as patch:
            patch.setattr(Path, step, failing)
            status, results, _ = toy("value.py", "--seed", "4")
        listed = [figure["seed"] for figure in results["figures"]]
        assert status == 1
        assert listed in ([], [load("out/toy/value.nc").seed])
        assert step == "replace" or listed == [3]
