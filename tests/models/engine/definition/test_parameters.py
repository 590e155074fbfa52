import pickle
from dataclasses import FrozenInstanceError, dataclass, replace

import numpy as np
import pytest
from brian2 import Quantity, ms, mV, second

from cortisync.models import Model, ParameterError, parameter, parameters
from cortisync.models.wells2006 import Chain
from tests.toy import Leaky


def test_a_parameter_carries_its_provenance():
    drive = parameters(Leaky)["drive"]
    assert (drive.source, drive.status, drive.printed) == ("Eq. 1", "calibrated", 0.5)
    assert parameters(Leaky)["tau"].status == "printed"
    assert parameters(Leaky)["size"].valid_range == "2 to 1,000,000"


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"tau": 10}, "tau needs a unit such as ms"),
        ({"tau": 10 * mV}, "tau needs a unit such as ms"),
        ({"drive": 2 * ms}, "drive takes no unit"),
        ({"drive": np.nan}, "drive must be finite"),
        ({"tau": np.inf * ms}, "tau must be finite"),
        ({"tau": 0 * ms}, "tau must be above 0 ms"),
        ({"size": 1}, "size must be 2 to 1,000,000"),
        ({"size": 2.5}, "size must be a whole number"),
        ({"size": True}, "size must be a number"),
        ({"size": "3"}, "size must be a number"),
        ({"size": 10**30}, "size must be"),
        ({"drive": None}, "drive must be a number"),
        ({"drive": [1, 2]}, "drive must be one value"),
        ({"duration": 50}, "duration needs a unit"),
        ({"duration": -1 * ms}, "duration must be at least one step"),
        ({"duration": 1e9 * second}, "duration is limited to"),
        ({"record_every": 0.25 * ms}, "record_every must be a whole number of steps"),
        ({"driev": 1}, "Unknown Leaky parameter 'driev'. Did you mean drive"),
    ],
)
def test_bad_values_are_refused_by_name(values, message):
    with pytest.raises(ParameterError, match=message):
        Leaky(**values)


def test_a_model_is_frozen_and_owns_its_arrays():
    periods = [35, 37, 37, 37] * ms
    chain = Chain(periods=periods)
    periods[0] = 20 * ms
    assert chain.periods[0] == 35 * ms
    with pytest.raises(ValueError, match="read-only"):
        chain.periods[0] = 20 * ms
    with pytest.raises(FrozenInstanceError):
        chain.columns = 2


def test_models_compare_by_value():
    same = Chain(periods=[35 * ms, 37 * ms, 37 * ms, 37 * ms], columns=np.int64(6))
    assert same == Chain() == pickle.loads(pickle.dumps(Chain()))
    assert len({same, Chain(), replace(same, columns=2)}) == 2


def test_a_subclass_may_override_a_default_plainly_and_keeps_its_range():
    @dataclass(frozen=True)
    class Slow(Leaky):
        tau = 30 * ms
        gain: float = 1

    assert (Slow().tau, Slow(gain=0.5).gain) == (30 * ms, 0.5)
    with pytest.raises(ParameterError, match="tau must be above"):
        Slow(tau=-1 * ms)


def test_an_incomplete_class_is_told_what_it_lacks():
    class Undecorated(Leaky):
        extra: Quantity = parameter(1 * ms)

    with pytest.raises(ParameterError, match=r"needs the decorator @dataclass\(frozen=True\)"):
        Undecorated()
    with pytest.raises(ParameterError, match="must have a duration"):
        Model()
