import numpy as np
import pytest
from brian2 import ms
from scipy import stats

from cortisync.models import (
    ParameterError,
    compare,
    load,
    parameter_values,
    parameters,
    save,
    simulate,
)
from cortisync.models.engine.recordings import provenance
from tests.miniatures import MINIATURES
from tests.toy import RUNAWAY, Leaky


def spread(recording):
    return {"latest": float(recording.spike_time[-1]) * 1000 * ms, "counts": [1, 2]}


def test_conditions_share_their_seeds_and_print_paired_intervals(tmp_path):
    conditions = {"weak": Leaky(noise=3), "strong": Leaky(noise=3, drive=3)}
    table = compare(conditions, spread, seeds=4, jobs=1)
    last = simulate(conditions["strong"], seed=2).spike_time[-1]
    assert table.latest.sel(condition="strong", seed=2) == pytest.approx(float(last))
    weak, strong = table.latest.values
    for test in (stats.ttest_1samp(weak, 0), stats.ttest_rel(strong, weak)):
        assert "[{:.4g}, {:.4g}]".format(*test.confidence_interval()) in str(table)
    assert "latest (s)" in str(table) and "also holds counts" in str(table)
    assert "Dimensions" in str(table.mean("seed"))
    save(table, tmp_path / "table.nc")
    assert load(tmp_path / "table.nc").equals(table)


def test_a_condition_that_diverges_is_marked():
    with pytest.warns(UserWarning, match="2 of 4 points diverged"):
        table = compare({"calm": Leaky(), "wild": Leaky(**RUNAWAY)}, seeds=2, jobs=1)
    assert table.failed.values.tolist() == [[False, False], [True, True]] and "nan" in str(table)
    with pytest.raises(ParameterError, match="models by name"):
        compare([Leaky()])


@pytest.mark.parametrize("model", MINIATURES, ids=lambda model: type(model).__name__)
def test_parameter_values_give_the_same_model(model):
    values = parameter_values(type("Recording", (), {"attrs": provenance(model)}))
    assert values.keys() == parameters(model).keys() and type(model)(**values) == model
    assert np.isclose(values["dt"] / model.dt, 1)
