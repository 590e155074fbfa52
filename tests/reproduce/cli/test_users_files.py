"""No command destroys a file that is the user's."""

from pathlib import Path

import pytest

from cortisync.reproduce.cli import main

SCRIPT = """from brian2 import *
cells = NeuronGroup(2, "dv/dt = (drive - v)/ms : 1\\ndrive : 1", threshold="v > 1", reset="v = 0")
cells.drive = np.loadtxt("drives.csv")
trace = StateMonitor(cells, "v", record=True)
run(20*ms)
"""


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("cells.py").write_text(SCRIPT)
    Path("drives.csv").write_text("2\n3\n")
    Path("values.toml").write_text('duration = "5 ms"\n')
    for name, last in (("a.csv", 0.9), ("b.csv", 0.8)):
        Path(name).write_text(f"cell,time_s\n0,0.1\n1,0.2\n0,0.5\n1,{last}\n")


def run(words):
    return main(words.split())


@pytest.mark.parametrize("name", ["cells.py", "drives.csv", "values.toml"])
def test_an_input_is_never_the_output(name, capsys):
    before = Path(name).read_bytes()
    assert run(f"run cells.py --params values.toml --out {name}") == 2
    assert "is an input" in capsys.readouterr().err
    assert Path(name).read_bytes() == before


def test_a_table_of_spikes_does_not_claim_the_traces(capsys):
    assert run("run cells.py --out run.csv") == 0
    said = capsys.readouterr()
    assert said.out.strip().endswith("spikes")
    assert "leaves out v" in said.err


@pytest.mark.parametrize("name", ["index.html", "claims.json", "wells2006/fig1.png"])
def test_reproduce_leaves_a_file_of_the_same_name(name):
    (path := Path("results", name)).parent.mkdir(parents=True)
    path.write_text("mine")
    assert run("reproduce wells2006/fig1 --jobs 1") == 2
    assert path.read_text() == "mine"


def test_reproduce_replaces_its_own_figure_until_that_is_edited():
    assert run("reproduce wells2006/fig2 --jobs 1") == 0
    assert run("reproduce wells2006/fig2 --jobs 1 --svg --seed 1") == 0
    (figure := Path("results/wells2006/fig2.svg")).write_text("edited")
    assert run("reproduce wells2006/fig2 --jobs 1 --svg") == 2
    assert figure.read_text() == "edited"


def test_each_variant_has_a_folder_of_its_own(capsys):
    for columns in (2, 3):
        assert run(f"reproduce wells2006/fig2 --set columns={columns} --jobs 1") == 0
    assert len(list(Path("results/variants").glob("columns=?/wells2006/fig2.png"))) == 2
    assert run("reproduce wells2006/fig2 --set columns=3 --out results/variants/columns=2") == 2
    assert "another variant (columns = 2)" in capsys.readouterr().err


def test_analyse_replaces_only_its_results_for_the_same_data():
    assert run("analyse a.csv --out page") == 0
    assert run("analyse a.csv --out page --window 0 0.6") == 0
    before = Path("page/rates.csv").read_bytes()
    assert run("analyse b.csv --out page") == 2
    assert Path("page/rates.csv").read_bytes() == before
    Path("rates.csv").write_text("mine")
    assert run("analyse a.csv --out .") == 2


def test_an_export_of_another_model_stays():
    assert run("export cells.py --out cpp") == 0
    assert run("export cells.py --out cpp --set duration=5ms") == 0
    assert run("export wells2006 --out cpp") == 2
