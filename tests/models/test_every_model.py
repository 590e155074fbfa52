"""What all built-in models promise alike."""

import dataclasses

import numpy as np
import pytest
import xarray as xr
from brian2 import mm, ms

from cortisync.models import (
    chapman2002,
    li2005,
    load,
    mougeot,
    parameters,
    save,
    simulate,
    sweep,
    wells2006,
    wilson1991,
)
from cortisync.models.engine.codegen import generate
from cortisync.reproduce.harness.judging import paper_of
from tests.miniatures import MINIATURES

each_model = pytest.mark.parametrize("model", MINIATURES, ids=lambda model: type(model).__name__)


@each_model
def test_every_field_is_a_parameter_with_a_meaning(model):
    specs = parameters(model)
    assert {field.name for field in dataclasses.fields(model)} == set(specs)
    assert all(spec.meaning for spec in specs.values())
    assert all(spec.printed is not None for spec in specs.values() if spec.status == "corrected")


@pytest.mark.parametrize(
    ("model", "changes"),
    [
        (wells2006.Chain(columns=2), {"columns": 9, "periods": [20] * 4 * ms, "V_l": 0}),
        (li2005.Columns(), {"columns": 3, "V_RR": [0.1, 0.2, 0.3], "s": 0.8}),
        (li2005.Columns(columns=2), {"iV_RR": 0.05, "delay_iRR": 3 * ms, "P_stim": 0.03}),
        (chapman2002.PhysiologicalLattice(record_cells=[1, 2]), {"record_cells": [5], "sigma": 2}),
        (wilson1991.Sheet(), {"bar": "none", "trials": 1, "horizontal_radius": 1 * mm}),
        (mougeot.Hemispheres(), {"beta": 0, "callosal_delays": [3, 20] * ms, "networks": 3}),
    ],
)
def test_other_values_and_sizes_need_no_other_binary(model, changes):
    first, other = generate(model, 0), generate(dataclasses.replace(model, **changes), 1)
    assert [name for name, code in first.sources.items() if code != other.sources[name]] == []
    assert first.inputs != other.inputs


@each_model
def test_a_recording_has_units_and_survives_saving(model, tmp_path):
    recording = simulate(model)
    assert all("units" in variable.attrs for variable in recording.variables.values())
    assert recording.population.dims == ("cell",)
    save(recording, tmp_path / "r.nc")
    xr.testing.assert_identical(load(tmp_path / "r.nc"), recording)


@each_model
def test_the_default_measures_give_numbers(model):
    table = sweep(model, {}, paper_of(model).measure, jobs=1)
    assert all(measure.dims == ("seed",) for measure in table.data_vars.values())
    assert any(np.isfinite(measure).all() for measure in table.data_vars.values())


@each_model
def test_all_cells_have_an_input_that_is_zero_and_those_with_a_place_know_it(model, runtime):
    network = model.build()
    network.run(0 * ms)
    for name in model.populations:
        assert not network[name].I_ext_[:].any()
    if hasattr(model, "spacing"):
        cells, labels = network["cells"], model.cell_labels()
        for place, label in ((cells.x, "column"), (cells.y, "row")):
            assert place / model.spacing == pytest.approx(labels[label][: len(cells)])
