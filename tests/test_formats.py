"""Files that users stored must open in every later release. Never regenerate these fixtures."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from brian2 import ms
from matplotlib.figure import Figure

from cortisync.analysis import plot, read
from cortisync.models import (
    ParameterError,
    chapman2002,
    from_script,
    li2005,
    load,
    mougeot,
    save,
    simulate,
    wilson1991,
)
from cortisync.models.engine.definition import read_parameter_file
from cortisync.models.wells2006 import Chain
from cortisync.reproduce.cli import main

VERSION_1 = Path(__file__).with_name("formats") / "1"
RELEASE_0_2 = VERSION_1.with_name("0.2")
RELEASE_0_3 = VERSION_1.with_name("0.3")
LATTICE = {"shape": (6, 8), "sites": (10, 13), "duration": 10 * ms}


@pytest.mark.parametrize("name", ["recording.nc", "exported_results"])
def test_a_recording(name):
    recording = load(VERSION_1 / name)
    assert recording.spike_time[recording.spike_cell == 0].values == pytest.approx([0.07, 0.105])
    assert (recording.x_fe.shape, recording.population[4]) == ((12, 30), "inhibitory")
    assert json.loads(recording.parameters)["duration"] == "0.12 s"


def test_a_sweep():
    table = load(VERSION_1 / "sweep.nc")
    assert table.output_pulses.sel(seed=0).values.tolist() == [23, 15]
    assert not table.failed.any()


def test_a_parameter_file():
    chain = Chain(**read_parameter_file(Chain, VERSION_1 / "parameters.toml"))
    assert (chain.columns, chain.record) == (1, ("spikes", "x_fe"))
    assert np.array_equal(chain.periods, [35, 37, 37, 37] * ms)


def test_claims_stay_when_the_report_is_added_to(tmp_path):
    shutil.copy(VERSION_1 / "claims.json", tmp_path)
    assert main(["reproduce", "wells2006/fig1", "--out", str(tmp_path)]) == 0
    before, after = (json.loads((f / "claims.json").read_text()) for f in (VERSION_1, tmp_path))
    assert after["claims"] == before["claims"]
    assert "half the rate of L-III(1)" in (tmp_path / "index.html").read_text()


def test_later_versions_are_refused(tmp_path, capsys):
    save(load(VERSION_1 / "recording.nc").assign_attrs(format_version=2), tmp_path / "later.nc")
    with pytest.raises(ParameterError, match=r"format version 2.*Upgrade cortisync"):
        load(tmp_path / "later.nc")

    (tmp_path / "claims.json").write_text('{"format_version": 2}')
    assert main(["reproduce", "wells2006/fig1", "--out", str(tmp_path)]) == 2
    assert "Upgrade cortisync" in capsys.readouterr().err
    assert (tmp_path / "claims.json").read_text() == '{"format_version": 2}'


def test_a_damaged_file_is_refused(tmp_path):
    (tmp_path / "cut.nc").write_bytes((VERSION_1 / "recording.nc").read_bytes()[:3000])
    with pytest.raises(ParameterError, match="damaged or not netCDF"):
        load(tmp_path / "cut.nc")


@pytest.mark.parametrize("name", ["recording.nwb", "spikes.csv"])
def test_spikes_that_release_0_2_wrote_for_other_tools(name):
    recording, original = read(RELEASE_0_2 / name), load(VERSION_1 / "recording.nc")
    for key in ("spike_time", "spike_cell"):
        assert sorted(recording[key].values) == pytest.approx(sorted(original[key].values))
    assert name.endswith("csv") or recording.x_fe.sizes == {"time": 120, "cell": 30}


def test_the_table_of_a_fit():
    table = load(RELEASE_0_2 / "fit.nc")
    assert (table.sizes["point"], table.V_l.attrs["range"].tolist()) == (4, [0, 5])
    assert plot.fit(table, Figure()).get_suptitle().startswith("wells2006.Chain: 4 points")


def test_a_calibration():
    table = load(RELEASE_0_2 / "calibration.nc")
    assert table.w_input[0] == pytest.approx(3.53e-9)
    assert (table.verdict.shape, table.sizes["wide_point"]) == ((6, 13), 136)


def test_the_claims_of_a_variant_with_controls_stay_when_the_report_is_added_to(tmp_path):
    shutil.copy(RELEASE_0_2 / "claims.json", tmp_path)
    assert main(["reproduce", "wells2006/fig1", "--set", "V_l=0", "--out", str(tmp_path)]) == 0
    before, after = (json.loads((f / "claims.json").read_text()) for f in (RELEASE_0_2, tmp_path))
    assert after["claims"] == before["claims"]
    assert "equal input periods" in (tmp_path / "index.html").read_text()


@pytest.mark.parametrize(
    "model",
    [
        Chain(kind="bandpass", columns=2, duration=100 * ms),
        chapman2002.PhysiologicalLattice(**LATTICE),
        chapman2002.AveragingLattice(**LATTICE, window=10),
        li2005.Columns(columns=2, V_RR=0.4, iV_RR=0.05, duration=100 * ms),
        wilson1991.Sheet(trials=1, trial_duration=60 * ms),
        mougeot.Hemispheres(presentations=2, noise=0.1),
    ],
    ids=lambda model: type(model).__name__,
)
def test_a_checkpoint_goes_on_as_it_did_in_release_0_3(model):
    checkpoint, expected = (
        load(RELEASE_0_3 / f"{kind}_{type(model).__name__}.nc")
        for kind in ("checkpoint", "continued")
    )
    recording = simulate(replace(model, start_from=checkpoint), seed=3)
    for name in expected.data_vars:
        np.testing.assert_allclose(recording[name], expected[name], 1e-6, 1e-9, err_msg=name)


def test_the_results_of_an_export_open_and_go_on():
    first = load(RELEASE_0_3 / "exported_results")
    assert first.spike_time[first.spike_cell == 0].values == pytest.approx([0.07, 0.105])
    later = simulate(Chain(columns=1, duration=120 * ms, start_from=first))
    whole = simulate(Chain(columns=1, duration=240 * ms))
    assert first.sizes["spike"] + later.sizes["spike"] == whole.sizes["spike"]


def test_a_record_still_gives_its_seeds(tmp_path):
    study = shutil.copytree(RELEASE_0_3 / "study", tmp_path / "study")
    assert main(["reproduce", str(study / "drive.py"), "--out", str(tmp_path / "out")]) == 0
    (claim,) = json.loads((tmp_path / "out" / "claims.json").read_text())["claims"]
    assert claim["checks"][0]["band"] is not None


def test_a_map_opens_and_stays_when_its_report_is_added_to(tmp_path):
    out = shutil.copytree(RELEASE_0_3 / "map", tmp_path / "map")
    table = load(out / "wells2006" / "map_V_l_fig4.nc")
    assert table.V_l.values.tolist() == [0, 5]
    assert table.reproduced.sel(V_l=5).sum() > table.reproduced.sel(V_l=0).sum()
    assert main(["reproduce", "wells2006/fig1", "--out", str(out)]) == 0
    assert "map_V_l_fig4.png" in (out / "index.html").read_text()


def test_a_scripts_checkpoint_goes_on_and_on(tmp_path):
    model = from_script(shutil.copy(RELEASE_0_3 / "script.txt", tmp_path / "ck.py"))
    later = simulate(
        replace(model, start_from=RELEASE_0_3 / "checkpoint_script.nc", keep_state=True)
    )
    expected = load(RELEASE_0_3 / "continued_script.nc").spike_time
    assert later.spike_time.values == pytest.approx(expected.values)
    assert simulate(replace(model, start_from=later)).spike_time.min() >= 0.1
