import gc
import sys
from dataclasses import dataclass, replace
from itertools import product
from typing import ClassVar

import numpy as np
import pytest
import quantities as pq
import xarray as xr
from brian2 import Hz, Network, NeuronGroup, Quantity, TimedArray, ms

from cortisync.models import Model, ParameterError, from_script, load, save, simulate, sweep
from cortisync.models.wells2006 import Chain
from tests.commands import ROOT, descendants, have_ended, start, succeed, wait_for
from tests.toy import Leaky

MODEL = Leaky(noise=3, record=("spikes", "heard"))


def heard(recording):
    return float(recording.heard.sum())


def test_every_point_equals_a_fresh_run_and_one_binary_serves_all(empty_cache, work):
    grid = {"tau": [4, 10] * ms, "drive": [1.5, 3]}  # They feed a delay and a weight.
    table = sweep(MODEL, grid, heard, seeds=[3, 8], jobs=1)
    assert work.count("compiling") == 1
    assert table.heard.dims == ("tau", "drive", "seed")
    assert (table.tau.units, table.tau.values.tolist()) == ("s", [0.004, 0.01])
    assert len(set(table.heard.values.flat)) == 8
    for tau, drive, seed in product(grid["tau"], grid["drive"], [3, 8]):
        fresh = simulate(replace(MODEL, tau=tau, drive=drive), seed)
        assert table.heard.sel(tau=float(tau), drive=drive, seed=seed) == heard(fresh)


@pytest.mark.slow
def test_workers_give_the_same_for_a_class_that_has_no_file(tmp_path, monkeypatch):
    @dataclass(frozen=True)
    class Local(Leaky):
        noise: float = 2.0

    serial = sweep(Local(), {"size": [2, 5]}, seeds=2, jobs=1)
    monkeypatch.setenv("CORTISYNC_CACHE", str(tmp_path))
    xr.testing.assert_identical(sweep(Local(), {"size": [2, 5]}, seeds=2, jobs=2), serial)
    assert len(list(tmp_path.glob("result-*/"))) == 4


def test_measures_may_be_quantities_and_arrays_of_any_length(tmp_path):
    def measure(recording):
        counts = np.bincount(recording.spike_cell)
        return {"rate": counts[0] * 20 * Hz, "counts": counts, "v": recording.v.mean("time")}

    table = sweep(Leaky(record=("spikes", "v")), {"size": [2, 3]}, measure, jobs=1)
    assert (table.rate.units, table.rate.values.ravel().tolist()) == ("Hz", [140, 140])
    np.testing.assert_equal(table.counts.values[:, 0], [[7, 7, np.nan], [7, 7, 7]])
    assert table.v.dims == ("size", "seed", "cell")
    save(table, tmp_path / "table.nc")
    xr.testing.assert_identical(load(tmp_path / "table.nc"), table)


def test_no_unit_is_lost():
    def measure(recording):
        return {
            "elephants": [2, 3] / pq.ms,
            "listed": [[np.nan, 2 * ms], [1 * pq.ms, 0]],
            "silent_at_first": 5 * ms if recording.seed else 0,
            "mixed": 5 * (ms if recording.seed else Hz),
        }

    with pytest.warns(UserWarning, match="mixed has different units"):
        table = sweep(Leaky(), {"tau": [10] * pq.ms}, measure, seeds=2, jobs=1)
    assert [each.units for each in table.values()] == ["Hz", "s", "s", "Hz or s"]
    last = table.sel(tau=0.01, seed=1)
    np.testing.assert_allclose(last.elephants, [2000, 3000])
    np.testing.assert_allclose(last.listed, [[np.nan, 0.002], [0.001, 0]])


def test_words_and_lists_label_their_dimensions():
    grid = {"kind": ["highpass", "bandpass"], "periods": [[37] * 4 * ms, [50] * 4 * ms]}
    table = sweep(Chain(columns=1), grid, jobs=1)
    assert table.spikes.sel(kind="highpass", periods="50, 50, 50, 50 ms") == 0
    assert table.spikes.sel(kind="bandpass", periods="50, 50, 50, 50 ms") > 0


def test_a_diverged_point_is_marked_and_the_rest_kept():
    with pytest.warns(UserWarning, match="1 of 3 points diverged"):
        table = sweep(Leaky(drive=-1), {"leak": [1, -1000, 2]}, jobs=1).squeeze()
    np.testing.assert_equal(table.spikes.values, [0, np.nan, 0])
    assert table.failed.values.tolist() == [False, True, False]
    assert "cells.v[0] had reached" in table.reason[1].item()


@pytest.mark.parametrize(
    ("grid", "options", "message"),
    [
        ({"tua": [1]}, {}, "Did you mean tau"),
        ({"tau": [1 * ms, -1 * ms]}, {}, "tau must be above"),
        ({"size": 3}, {}, "needs a list of values for size"),
        ({"size": [3, 3]}, {}, "none twice"),
        ({"size": []}, {}, "at least one value of size"),
        ({"size": [3]}, {"seeds": 0}, "from 1 to 100,000 seeds"),
        ({"size": [3]}, {"jobs": 0}, "jobs must be"),
        ({"size": range(2, 1000)}, {"seeds": 1000}, "the limit is 100,000"),
    ],
)
def test_a_bad_sweep_is_refused_before_any_work(grid, options, message, work):
    with pytest.raises(ParameterError, match=message):
        sweep(Leaky(), grid, **options)
    assert not work


def test_a_sweep_keeps_no_runs_data_in_memory():
    @dataclass(frozen=True)
    class Driven(Leaky):
        equations = Leaky.equations.replace("drive +", "wave(t) +")

        def assemble(self, rng):
            network = super().assemble(rng)
            network["cells"].namespace["wave"] = TimedArray(rng.random(12345), dt=self.dt)
            return network

    sweep(Driven(), {}, seeds=6, jobs=1)
    gc.collect()
    kept = [o for o in gc.get_objects() if type(o) is TimedArray and o.values.size == 12345]
    assert len(kept) <= 1


def test_names_that_the_table_needs_for_itself():
    @dataclass(frozen=True)
    class Named(Leaky):
        rate: float = 1.0
        seed: int = 0

        def assemble(self, rng):
            return Leaky.assemble(replace(self, drive=self.drive + 0 * self.rate), rng)

    with pytest.warns(UserWarning, match="calls that measure measured_rate"):
        table = sweep(Named(), {"rate": [5.0]}, jobs=1)
    assert (table.rate.item(), table.measured_rate.item()) == (5, pytest.approx(140))
    both = {"f": 40, "power": xr.DataArray([1, 2], {"f": [30, 50]})}
    with pytest.warns(UserWarning, match="measured_f"):
        table = sweep(Leaky(), {}, lambda recording: both, jobs=1)
    assert (table.measured_f.item(), table.power.sel(f=50).item()) == (40, 2)
    with pytest.raises(ParameterError, match="called seed cannot be varied"):
        sweep(Named(), {"seed": [1, 2]})


@pytest.mark.parametrize(
    "measures",
    [
        {"E/I": 1},
        {"x": xr.DataArray(1, attrs={"a": {}})},
    ],
)
def test_a_measure_that_cannot_be_stored_stops_the_sweep_at_its_first_point(measures):
    seeds = []
    with pytest.raises(ParameterError, match=f"{next(iter(measures))}.* cannot be saved"):
        sweep(Leaky(), {}, lambda run: seeds.append(run.seed) or measures, seeds=3, jobs=1)
    assert seeds == [0]


def stopping_once(calls, factor=1):
    def measure(recording):
        calls.append(recording.seed)
        if len(calls) == 3:
            raise KeyboardInterrupt
        return {"drive": factor * recording.sizes["spike"], "times": recording.spike_time.values}

    return measure


def test_a_stopped_sweep_measures_its_cached_recordings_anew(work):
    calls, model = [], Leaky(noise=2.71)
    with pytest.raises(KeyboardInterrupt):
        sweep(model, {}, stopping_once(calls), seeds=4, jobs=1)
    table = sweep(model, {}, stopping_once(calls, factor=2), seeds=4, jobs=1)
    assert (calls, work.count("simulating")) == ([0, 1, 2, 0, 1, 2, 3], 4)
    assert table.drive[0] == 2 * simulate(model).sizes["spike"]


@pytest.mark.filterwarnings("ignore:The table has a drive")
def test_a_file_to_resume_from_spares_its_points_and_takes_more(tmp_path):
    calls, file = [], tmp_path / "so_far.nc"

    def run(drives, model=MODEL, resume=file):
        return sweep(model, {"drive": drives}, stopping_once(calls), 2, jobs=1, resume=resume)

    with pytest.raises(KeyboardInterrupt):
        run([2, 3])
    save(run([2, 3]), tmp_path / "whole.nc")
    assert len(calls) == 3 + 2
    extended = [run([1.5, 2, 3], resume=each) for each in (file, tmp_path / "whole.nc")]
    assert len(calls) == 5 + 2 + 2
    for each in extended:
        xr.testing.assert_equal(each, run([1.5, 2, 3], resume=None))
    with pytest.raises(ParameterError, match="another noise"):
        run([2, 3], replace(MODEL, noise=1))


@dataclass(frozen=True)
class Counted(Model):
    drive: float = 2.0
    tau: Quantity = 5 * ms
    pause: Quantity = 1 * ms
    strong: float = 1.0
    idle: float = 1.0
    duration: Quantity = 30 * ms
    builds: ClassVar[list] = []

    def assemble(self, rng):
        self.builds.append(None)
        cells = NeuronGroup(
            2,
            f"dv/dt = ({'idle*' * (self.strong > 5)}drive - v)/tau : 1 (unless refractory)",
            threshold="v > 1",
            reset="v = 0",
            refractory=self.pause,
            method="euler",
        )
        cells.v = rng.random(2)
        return Network(cells)


def spike_times(recording):
    return recording.spike_time.values.sum()


def test_values_that_python_leaves_to_brian2_need_no_new_network():
    grid = {"drive": [1.5, 2, 4], "pause": [0.5, 3] * ms, "strong": [1, 2]}
    Counted.builds.clear()
    table = sweep(Counted(), grid, spike_times, seeds=2, jobs=1).spike_times
    assert len(Counted.builds) == 1 + 2 * 2 * 2  # A first look, and two per seed and `strong`.
    for drive, pause, seed in product(grid["drive"], grid["pause"], range(2)):
        fresh = spike_times(simulate(Counted(drive=drive, pause=pause), seed))
        assert table.sel(drive=drive, pause=float(pause), strong=2, seed=seed) == fresh


def test_a_parameter_that_nothing_uses_is_refused():
    with pytest.raises(ParameterError, match="Varying idle would change nothing"):
        sweep(Counted(), {"idle": [1, 2], "strong": [1, 2]})
    table = sweep(Counted(), {"idle": [1, 2], "strong": [1, 9]}, jobs=1).spikes.sel(seed=0)
    assert table[0, 0] == table[1, 0] == table[0, 1] < table[1, 1]


def test_the_default_rate_is_that_of_the_cells_that_can_fire(tmp_path):
    (path := tmp_path / "glia.py").write_text(
        "from brian2 import *\n"
        "cells = NeuronGroup(2, 'dv/dt = 50*Hz : 1', threshold='v > 0.999', reset='v = 0')\n"
        "glia = NeuronGroup(8, 'c : 1')\nrun(200*ms)"
    )
    assert sweep(from_script(path), {}, jobs=1).rate.item() == pytest.approx(50)


SCRIPT = """
import sys, time
from pathlib import Path
from cortisync.models import save, sweep
from tests.toy import Leaky

def measure(recording):
    with open("measured.log", "a") as log:
        print(recording.seed, file=log)
    while recording.seed >= 4 and Path("hold").exists():
        time.sleep(0.05)
    return recording.seed ** 2

save(sweep(Leaky(), {}, measure, seeds=8, jobs=2, resume="so_far.nc"), "table.nc")
"""


@pytest.mark.slow
def test_a_killed_sweep_resumes_and_leaves_no_process(own_cache, tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    (tmp_path / "hold").touch()
    process = start([sys.executable, "script.py"], tmp_path, PYTHONPATH=ROOT)
    wait_for((tmp_path / "so_far.nc").exists)
    workers = descendants(process)
    process.kill()
    process.communicate()
    wait_for(lambda: have_ended(workers))

    for name in ("hold", "measured.log"):
        (tmp_path / name).unlink()
    kept = load(tmp_path / "so_far.nc").seed.values.tolist()
    succeed([sys.executable, "script.py"], tmp_path, PYTHONPATH=ROOT)
    assert sorted([*kept, *np.loadtxt(tmp_path / "measured.log")]) == list(range(8))
    assert load(tmp_path / "table.nc").measure.values.tolist() == [n**2 for n in range(8)]
