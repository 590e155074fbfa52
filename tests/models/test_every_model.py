"""What all built-in models promise alike."""

import dataclasses

import numpy as np
import pytest
import xarray as xr

from cortisync.models import load, parameters, save, simulate, sweep
from cortisync.reproduce.harness.catalogue import paper_of
from tests.miniatures import MINIATURES

each_model = pytest.mark.parametrize("model", MINIATURES, ids=lambda model: type(model).__name__)


@each_model
def test_every_field_is_a_parameter_with_a_meaning(model):
    specs = parameters(model)
    assert {field.name for field in dataclasses.fields(model)} == set(specs)
    assert all(spec.meaning for spec in specs.values())
    assert all(spec.printed is not None for spec in specs.values() if spec.status == "corrected")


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
