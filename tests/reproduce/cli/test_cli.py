import json
import shutil
import sys

import pytest
import xarray as xr
from brian2 import ms

from cortisync.models import load, simulate
from cortisync.models.wells2006 import Chain
from cortisync.reproduce.cli import main
from tests.commands import ROOT, TOY, succeed


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def test_help_does_not_load_the_scientific_packages():
    program = (
        "import sys; from cortisync.reproduce.cli import main; main(['sweep', '--help']); "
        "assert not {'brian2', 'numpy', 'matplotlib'} & set(sys.modules)"
    )
    assert "--vary" in succeed([sys.executable, "-c", program])


def test_list_names_every_published_figure(capsys):
    assert main(["list"]) == 0
    output = capsys.readouterr().out
    counts = {"wells2006": 11, "chapman2002": 10, "li2005": 6, "wilson1991": 4, "mougeot": 6}
    for paper, count in counts.items():
        assert output.count(f"{paper}/fig") == count


def test_params_shows_provenance(capsys):
    assert main(["params", TOY, "--set", "drive=3"]) == 0
    (row,) = [line for line in capsys.readouterr().out.splitlines() if "drive" in line]
    assert row.split() == ["drive", "3", "Input", "Eq.", "1:", "calibrated", "(printed:", "0.5)"]


def test_run_takes_a_file_then_settings():
    assert (
        main(["params", "wells2006", "--set", "columns=2", "duration=2s", "--out", "p.toml"]) == 0
    )
    settings = ["--set", "duration=300ms", "--set", "periods=22,22,21,21 ms"]
    assert (
        main(
            [
                "run",
                "Wells2006",
                "--params",
                "p.toml",
                *settings,
                "--seed",
                "4",
                "--out",
                "a b/é.nc",
            ]
        )
        == 0
    )
    expected = Chain(columns=2, duration=300 * ms, periods=[22, 22, 21, 21] * ms)
    xr.testing.assert_identical(load("a b/é.nc"), simulate(expected, seed=4))


def test_run_draws_a_picture_and_needs_no_other_output(tmp_path):
    assert main(["run", TOY, "--plot", str(tmp_path / "new" / "run.svg")]) == 0
    assert "Spectrum of the rate" in (tmp_path / "new" / "run.svg").read_text(encoding="utf-8")


def test_run_writes_spikes_as_csv(tmp_path):
    assert main(["run", TOY, "--out", "spikes.csv"]) == 0
    assert len((tmp_path / "spikes.csv").read_text().splitlines()) == 1 + 21


def test_editing_a_users_file_changes_the_result(tmp_path):
    source = (ROOT / "tests" / "toy.py").read_text()
    counts = []
    for text in (source, source.replace("v > 1", "v > 9")):
        (tmp_path / "my model.py").write_text(text)
        assert main(["run", "my model.py:Leaky", "--out", "r.nc"]) == 0
        counts.append(load("r.nc").sizes["spike"])
    assert counts == [21, 0]


@pytest.mark.parametrize("vary", [["tau=5,10 ms"], ["tau=5,10 ms", "leak=1,-1000"]])
def test_sweep_and_its_plot(vary, tmp_path):
    arguments = ["--set", "drive=-1", "--seeds", "2", "--jobs", "1", "--plot", "s.png"]
    assert main(["sweep", TOY, "--vary", *vary, *arguments, "--out", "s.nc"]) == 0
    assert load("s.nc").spikes.shape == (2,) * (len(vary) + 1)
    assert (tmp_path / "s.png").read_bytes().startswith(b"\x89PNG")


def test_export_and_cache(empty_cache, tmp_path, capsys):
    assert main(["export", "wells2006", "--set", "columns=1", "--out", "cpp"]) == 0
    assert "| columns | 1 |" in (tmp_path / "cpp" / "README.md").read_text()
    assert main(["run", TOY, "--out", "r.nc"]) == main(["cache"]) == 0
    assert "builds" in capsys.readouterr().out
    assert main(["cache", "--clear"]) == 0
    assert not list(empty_cache.iterdir())


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["run", "wels2006", "--out", "r.nc"], 2, "Did you mean wells2006"),
        (["run", "missing.py:Model", "--out", "r.nc"], 2, "There is no file"),
        (["run", TOY + "y", "--out", "r.nc"], 2, "Did you mean Leaky"),
        (["run", TOY, "--set", "tau=5", "--out", "r.nc"], 2, "tau needs a unit"),
        (["run", TOY, "--set", "[bold]x=5", "--out", "r.nc"], 2, "'[bold]x'"),
        (["run", TOY, "--params", "none.toml", "--out", "r.nc"], 2, "Cannot read none.toml"),
        (["run", TOY, "--seed=-1", "--out", "r.nc"], 2, "seed must be"),
        (["run", TOY, "--out", "."], 2, "is a folder"),
        (["run", TOY], 2, "--out"),
        (["run", TOY, "--plot", "run.txt"], 2, "ends in .png"),
        (["run", TOY, "--set", "leak=-1000", "drive=-1", "--out", "r.nc"], 1, "diverged"),
        (["reproduce", "wells2006/fig12"], 2, "Did you mean wells2006/fig"),
        (["reproduce", "wells2006", "--jobs", "0"], 2, "jobs must be"),
        (["sweep", TOY, "--vary", "size=2", "--plot", "s.xyz", "--out", "s.nc"], 2, ".png"),
        (["frobnicate"], 2, "frobnicate"),
    ],
)
def test_an_error_is_a_message_and_a_status(arguments, status, message, capsys, tmp_path):
    assert main(arguments) == status
    errors = capsys.readouterr().err
    assert message in errors
    assert "Traceback" not in errors
    assert not list(tmp_path.iterdir())


def test_a_broken_model_file_is_explained(tmp_path, capsys):
    (tmp_path / "mine.py").write_text("x = 1\ny = undefined\n")
    assert main(["params", "mine.py:Mine"]) == 2
    assert "NameError: name 'undefined' is not defined (mine.py, line 2)" in capsys.readouterr().err


@pytest.mark.slow
def test_reproduce_writes_everything_and_then_reruns_nothing(empty_cache, tmp_path, capsys):
    command = ["reproduce", "wells2006/fig4", "wells2006/fig5", "--jobs", "2"]
    assert main(command) == 0
    assert "Compiled 1 program and ran 1 simulation." in capsys.readouterr().out  # They share it.
    results = tmp_path / "results"
    before = {path: path.read_bytes() for path in results.rglob("[!.]*.*")}
    assert {path.name for path in before} == {"index.html", "claims.json"} | {
        f"fig{n}.{kind}" for n in (4, 5) for kind in ("png", "pdf", "nc")
    }
    shutil.rmtree(results)
    assert main(command) == 0
    assert "Compiled 0 programs and ran 0 simulations" in capsys.readouterr().out
    assert before == {path: path.read_bytes() for path in results.rglob("[!.]*.*")}

    claim = json.loads(before[results / "claims.json"])["claims"][0]
    assert (claim["paper"], claim["figure"], claim["verdict"]) == ("wells2006", "fig4", "partly")
    name = "T14: N3 restarts"
    assert [claim[key][name] for key in ("published", "measured", "spread", "criterion")] == [
        "526 ms",
        527,
        None,
        "= 526 ms",
    ]


@pytest.mark.slow
def test_a_copied_script_runs_on_its_own(tmp_path):
    shutil.copy(ROOT / "reproduce" / "wells2006" / "fig8.py", tmp_path)
    assert "here/index.html" in succeed([sys.executable, "fig8.py", "--out", "here"])
    assert (tmp_path / "here" / "wells2006" / "fig8_own.png").exists()
