"""What is saved comes back whole."""

import numpy as np
import pytest
import xarray as xr
from hypothesis import Phase, given, settings
from hypothesis import strategies as st

from cortisync import analysis as an

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

EIGHTHS = st.integers(0, 15).map(lambda number: number / 8)
TRAIN = st.tuples(st.integers(0, 2), st.integers(0, 2))


@st.composite
def recordings(draw):
    """Three cells for 2 s, perhaps in three trials, of which any may be silent or have gaps."""
    cells = np.array(draw(st.sampled_from([[0, 1, 2], [40, 7, 12], ["b", "007", "=a, é"]])))
    trials, start = draw(st.sampled_from([None, [5, 3, 9]])), draw(st.sampled_from([0, -0.5, 30]))
    data = xr.Dataset(coords={"cell": cells}, attrs={"duration": 2.0, "start": start, "seed": 3})
    if not start:
        del data.attrs["start"]
    if trials:
        data.coords["trial"] = trials
    trains = TRAIN if trials else TRAIN.map(lambda each: (0, each[1]))
    rows = {
        "spike": draw(st.sets(st.tuples(trains, EIGHTHS), max_size=6)),
        "unobserved": draw(st.sets(st.tuples(trains, EIGHTHS), max_size=5)),
        "inputs": {((0, 1), 0.25), ((2 if trials else 0, 0), 0.5)},
    }
    for kind, own in rows.items():
        places = np.array([train for train, _ in sorted(own)], int).reshape(-1, 2)
        times = start + np.array([time for _, time in sorted(own)], float)
        if kind != "unobserved":
            data[f"{kind}_time"] = (kind, times, {"units": "s"})
        elif own:
            data["unobserved_start"] = (kind, times - 0.5)
            data["unobserved_stop"] = (kind, times + draw(st.sampled_from([0.125, 3])))
        else:
            continue
        data[f"{kind}_cell"] = (kind, places[:, 1] if kind == "inputs" else cells[places[:, 1]])
        if trials:
            data[f"{kind}_trial"] = (kind, np.take(trials, places[:, 0]))
    data.coords["x"] = ("cell", [0.1, 0.2, 1 / 3], {"units": "m"})
    data["final_gain"] = ((), draw(st.floats(allow_infinity=False)), {"units": "S"})
    data["final_v"] = ("cell", [1e-3, 2e-3, np.nan], {"units": "V"})
    data["end_state"] = ("end_state_byte", np.uint8([0, 255, 7]), {"state_format_version": 1})
    return data


def through(kind, recording, folder):
    if kind == "neo":
        return an.read(an.to_neo(recording))
    save = an.save_nwb if kind == "nwb" else an.save_spikes_csv
    save(recording, path := folder / f"whole.{kind}")
    return an.read(path)


@pytest.mark.parametrize(("kind", "examples"), [("csv", 12), ("neo", 12), ("nwb", 4)])
def test_a_recording_comes_back_whole(kind, examples, tmp_path):
    @settings(
        max_examples=examples,
        phases=[Phase.generate],
        deadline=None,
        derandomize=True,
        database=None,
    )
    @given(recordings())
    def check(recording):
        back = through(kind, recording, tmp_path)
        xr.testing.assert_equal(an.bin_spikes(back, 0.125), an.bin_spikes(recording, 0.125))
        assert (back.sizes["spike"], back.attrs) == (recording.sizes["spike"], recording.attrs)
        for name in ("final_gain", "final_v", "end_state", "inputs_time", "inputs_cell", "x"):
            xr.testing.assert_equal(back[name], recording[name])
            assert back[name].dtype == recording[name].dtype
            assert recording[name].attrs.items() <= back[name].attrs.items()

    check()


@pytest.mark.parametrize("kind", ["csv", "neo", "nwb"])
def test_one_trial_keeps_only_its_own_gaps(kind, recording, tmp_path):
    for name, value in {"start": 0.0, "stop": 0.25, "cell": 0, "trial": 0}.items():
        recording[f"unobserved_{name}"] = ("unobserved", [value])
    back = through(kind, recording.sel(trial=1), tmp_path)
    assert an.firing_rates(back).values.ravel().tolist() == [2, 4, 0]
