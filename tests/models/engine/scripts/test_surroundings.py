"""What a script takes from outside, and leaves there: values, seeds, arguments, names and files."""

import json
import random
from dataclasses import replace

import numpy as np
import pytest
import xarray as xr
from brian2 import ms

from cortisync.models import ParameterError, from_script, parameters, simulate, sweep
from cortisync.models.engine.codegen import generate
from cortisync.models.engine.definition import NO_SEED
from cortisync.models.engine.studies import summarise
from cortisync.reproduce.cli import main

CELL = 'cells = NeuronGroup(1, "x : 1")\n'


def given(model, *seed):
    """The values that the script has given to `cells.x` by its last run."""
    network = model.build(*seed)
    network["cells"]._network = network.id
    return network["cells"].x[:].tolist()


@pytest.mark.parametrize(
    ("text", "name"),
    [
        ("cells.x = 2", "cells_x"),
        ("cells.x = 1\ncells.x = 2", "cells_x"),
        ("f = lambda a: a\na = 2\ncells.x = f(a)", "a"),
        ("a = 1\nprint(a)\na = 2\ncells.x = a", "a"),
        ("def f():\n a = 2\n cells.x = a\nf()", "a"),
        ("def f(a=2): cells.x = a\nf()", "a"),
        ("def f(a=1): cells.x = a\nf(a=2)", "a"),
        ("def f(b, a): cells.x = a*b\nf(1, 2)", "a"),
        ("p = {'a': 2}\ncells.x = p['a']", "a"),
        ("p = dict(a=1)\np.update(a=2)\ncells.x = p['a']", "a"),
        ("p, q = {'a': 2}, {'a': 1}\ncells.x = p['a']*q['a']", "p_a"),
        ("class P:\n def __init__(self): self.a = 2\ncells.x = P().a", "a"),
        ("import enum\nclass P(enum.IntEnum):\n b = 1\nclass Q:\n a = 2\ncells.x = Q.a*P.b", "a"),
        ("import values\ncells.x = values.a", "a"),
        ("from values import *\ncells.x = 'a'", "a"),
        (
            "import argparse\np = argparse.ArgumentParser()\n"
            "p.add_argument('-a', '--a-value', default=2)\ncells.x = p.parse_args().a_value",
            "a_value",
        ),
    ],
)
def test_a_number_can_be_set_wherever_it_is_written(text, name, write, runtime):
    write("a = 2", "values.py")
    model = from_script(write(f"{CELL}{text}\nrun(1*ms)"))
    assert (getattr(model, name), given(replace(model, **{name: 5.5}))) == (2, [5.5])


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("a, on = 1, False\nif on:\n a = pi*on\ncells.x = a", {"on": True, "a": 2}),
        ("p = {'idle': 1}", {"idle": 2}),
        ("other = NeuronGroup(1, '', dt=0.1*ms)\ndel cells", {"dt": 1 * ms}),
    ],
)
def test_a_setting_without_effect_is_refused(text, values, write):
    model = from_script(write(f"{CELL}{text}\nrun(1*ms)"))
    with pytest.raises(ParameterError, match="would change nothing"):
        generate(replace(model, **values), 0)


def test_a_sweep_refuses_an_entry_that_nothing_uses(write):
    with pytest.raises(ParameterError, match="Varying idle would change nothing"):
        sweep(from_script(write(f"{CELL}p = dict()\np['idle'] = 1\nrun(1*ms)")), {"idle": [1, 2]})


def test_the_recording_states_the_step_that_the_cells_take(write):
    model = from_script(write("dt = 0.1*ms\ncells = NeuronGroup(1, '', dt=0.5*ms)\nrun(1*ms)"))
    assert {"dt_", "cells_dt"} <= parameters(model).keys() - {"dt"} == parameters(model).keys()
    assert generate(replace(model, cells_dt=0.25 * ms), 0).layout.attrs["dt"] == 0.00025


def test_a_script_keeps_its_seeds_unless_one_is_named(write, runtime):
    text = """
        import random
        trial = 5
        cells = NeuronGroup(4, "x : 1")
        np.random.seed(trial)
        own = np.random.default_rng(6), np.random.RandomState(seed=7), random.Random(8)
        cells.x = [each.random() for each in (np.random, *own)]
        run(1*ms)
    """
    model = from_script(write(text))
    own = np.random.RandomState(5), np.random.default_rng(6), np.random.RandomState(7)
    assert given(model) == [each.random() for each in (*own, random.Random(8))]
    others = given(model, 0), given(model, 1), given(replace(model, trial=6), 1)
    assert np.unique([given(model), *others]).size == 16
    assert generate(model, NO_SEED).layout.attrs["own_seeds"]


def test_objects_have_the_scripts_names_and_brian2s_order(write):
    text = """
        z = NeuronGroup(3, "x : 1", threshold="x > 1")
        a = NeuronGroup(1, "x : 1", threshold="x > 1")
        left, right = z[:2], z[2:]
        slow, fast = PopulationRateMonitor(z), PopulationRateMonitor(a)
        run(1*ms)
    """
    project = generate(from_script(write(text)), 0)
    assert project.layout.cell_labels["population"]["values"] == ["left", "left", "right", "a"]
    assert (set(project.layout.traces), set(project.variables)) == (
        {"slow", "fast"},
        {"z.x", "a.x"},
    )


def test_a_notebook_takes_arguments_and_obeys_the_preferences(write, tmp_path, monkeypatch):
    cells = [
        "%matplotlib inline\nimport sys\nfrom brian2 import *\n!echo hello",
        f"%%time\n{CELL}level = float(sys.argv[2])*cells.x.dtype(1).itemsize\n%time run(1*ms)",
        "plot([])\nplot?",
    ]
    blank = {"cell_type": "code", "metadata": {}, "outputs": [], "execution_count": None}
    book = {"cells": [blank | {"source": each} for each in cells], "metadata": {}}
    book["cells"][1]["source"] = cells[1].replace("%time run", "assert level == 10\n%time run")
    write(json.dumps(book | {"nbformat": 4, "nbformat_minor": 4}), "book.ipynb", start="")
    write("core.default_float_dtype = float32", "brian_preferences", start="")
    monkeypatch.chdir(tmp_path)
    assert main(["params", "book.ipynb", "--", "--level", "2.5"]) == 0
    assert main(["params", "book.ipynb", "--", "--level", "3"]) == 2


def test_a_script_finds_what_it_wrote_and_nobody_else_does(write, tmp_path, monkeypatch):
    text = """
        import h5py, os, pathlib, shutil
        np.savetxt("a.txt", [4])
        np.save("b.npy", [5])
        print(6, file=open("c.txt", "a"))
        pathlib.Path("new.txt").write_text("7")
        os.replace("new.txt", "d.txt")
        h5py.File("e.h5", "w").close()
        os.remove("c.txt")
        shutil.rmtree(".")
        assert [np.loadtxt("a.txt"), *np.load("b.npy"), np.loadtxt("d.txt")] == [4, 5, 7]
    """
    names = ["a.txt", "b.npy", "c.txt", "d.txt", "e.h5"]
    path = write(text + f"\n        {CELL}        run(1*ms)")
    (folder := tmp_path / "results").mkdir()
    monkeypatch.chdir(folder)
    for name in names:
        (folder / name).write_text("mine")
    from_script(path)
    assert {each.name: each.read_text() for each in folder.iterdir()} == dict.fromkeys(
        names, "mine"
    )


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("jitter", [0, 0.003, 10])
def test_the_default_frequency_is_that_of_the_volleys_and_none_without(seed, jitter):
    rng = np.random.default_rng(seed)
    frequency, cells = rng.uniform(8, 60), np.arange(40)
    volleys = np.arange(0, 1, 1 / frequency)
    times = (volleys[:, None] + jitter * rng.normal(size=(volleys.size, 40))).ravel() % 1
    recording = xr.Dataset(
        {"spike_time": ("spike", times), "spike_cell": ("spike", np.resize(cells, times.size))},
        {"cell": cells, "population": ("cell", np.repeat(["E", "I"], [30, 10]))},
        {"duration": 1.0, "dt": 1e-4, "script": "script.py"},
    )
    found = summarise(recording)
    assert found["rate_E"] == found["rate_I"] == volleys.size
    expected = np.nan if jitter > 1 else frequency
    assert found["frequency"].item() == pytest.approx(expected, abs=0.5, nan_ok=True)


@pytest.mark.slow
def test_a_script_goes_on_with_its_own_seeds_and_a_new_value(write):
    text = """
        seed(5)
        tau = 5*ms
        cells = NeuronGroup(3, "dv/dt = (a - v)/tau + xi/sqrt(tau) : 1\\na : 1", method="euler")
        cells.a = np.random.rand(3)
        run(1*ms)
        cells.v[0] = 0.9
        run(2*ms)
    """
    model = replace(from_script(write(text)), record_final=("v",))
    first = simulate(replace(model, keep_state=True))
    whole, second = simulate(replace(model, duration=4 * ms)), replace(model, start_from=first)
    assert (simulate(second).final_v == whole.final_v).all()
    assert (simulate(replace(second, tau=1 * ms)).final_v != whole.final_v).all()
