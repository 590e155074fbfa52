"""A run in pieces against the same run in one."""

import pickle
import struct
from dataclasses import dataclass, replace
from types import SimpleNamespace

import numpy as np
import pytest
import xarray as xr
from brian2 import Network, NeuronGroup, Synapses, ms
from hypothesis import given
from hypothesis import strategies as st

from cortisync import analysis
from cortisync.models import ParameterError, load, save, simulate, sweep
from cortisync.models.engine.definition import describe
from cortisync.reproduce.harness.judging import variant_of
from tests.miniatures import MINIATURES
from tests.models.engine.test_zoo import WHOLE, InPhases, few
from tests.toy import InTrials, Leaky

NOISY = Leaky(noise=0.5, record=("spikes", "v", "heard"), record_final=("jitter",))


def in_pieces(model, lengths, seed, name="duration"):
    pieces = []
    for length in lengths:
        changes = {name: length, "keep_state": True, "start_from": pieces[-1] if pieces else None}
        pieces.append(simulate(replace(model, **changes), seed))
    return pieces


def assert_pieces_make_the_whole(pieces, whole):
    """What grows with time is joined, and what is stored at the end is that of the last piece."""
    for name, expected in whole.data_vars.items():
        parts, along = [piece[name] for piece in pieces], (*expected.dims, "")[0]
        if name.endswith("_count"):
            found = sum(part.values for part in parts)
        elif along == "trial" or along.endswith("time") or f"{along}_time" in whole.data_vars:
            found = np.concatenate(parts)
            if along in whole.coords:
                labels = np.concatenate([part[part.dims[0]] for part in parts])
                assert np.array_equal(labels, whole[along]), name
        else:
            found = parts[-1].values
        np.testing.assert_array_equal(found, expected.values, err_msg=name, strict=True)


@pytest.fixture(scope="module")
def first():
    return simulate(replace(NOISY, keep_state=True), seed=3)


@pytest.mark.slow
@pytest.mark.parametrize("model", MINIATURES, ids=lambda model: type(model).__name__)
def test_two_halves_of_each_class_equal_the_whole(model):
    name = next(each for each in ("trials", "presentations", "duration") if hasattr(model, each))
    half = getattr(model, name) / 2
    pieces = in_pieces(model, [half, half], 5, name)
    assert_pieces_make_the_whole(pieces, simulate(model, 5))

    with_new_seed = simulate(replace(model, **{name: half}, start_from=pieces[0]), 6)
    is_same = with_new_seed.equals(pieces[1].drop_vars("end_state"))
    assert is_same == (type(model).__name__ == "Chain"), "All but Wells's chain have noise."


def test_spikes_of_the_last_step_are_delivered_in_the_next():
    """Wells's schedule puts the synapses before the thresholds."""
    chain = MINIATURES[0]
    whole = simulate(chain)
    cut = (np.rint(np.unique(whole.spike_time)[3] * 1000) + 1) * ms
    assert_pieces_make_the_whole(in_pieces(chain, [cut, chain.duration - cut], 0), whole)


@few(2)
@given(st.lists(st.integers(1, 25), min_size=3, max_size=3))
@pytest.mark.slow
def test_the_zoo_can_be_cut_anywhere(steps):
    lengths = np.array(steps) * WHOLE.dt
    whole = simulate(replace(WHOLE, duration=lengths.sum()), 1)
    assert_pieces_make_the_whole(in_pieces(WHOLE, lengths, 1), whole)


@few(4)
@given(st.lists(st.integers(1, 150), min_size=2, max_size=4), st.integers(0, 2**32 - 1))
def test_noise_and_spikes_in_transit_go_on(steps, seed):
    """Three cells draw normal numbers in pairs, so every other step ends with one to spare."""
    lengths = np.array(steps) * NOISY.dt
    whole = simulate(replace(NOISY, duration=lengths.sum()), seed)
    assert_pieces_make_the_whole(in_pieces(NOISY, lengths, seed), whole)


def test_earlier_phases_are_not_recorded_again():
    model = InPhases(features=(), record=WHOLE.record)
    first, second = in_pieces(model, [2 * ms, 4 * ms], 0)
    whole = simulate(model)
    assert (second.start, second.duration) == pytest.approx((0.005, 0.004))
    xr.testing.assert_equal(second.v, whole.v[50:])
    assert np.array_equal(second.spike_time, whole.spike_time[whole.spike_time > 0.00495])

    # Another tau changes the earlier phases too, but it is the stored state that goes on.
    slower = simulate(replace(model, tau=4 * ms, gain=0.0, start_from=first))
    assert np.array_equal(slower.v[0], second.v[0])
    assert slower.v[1].values == pytest.approx((slower.v[0] + (2 - slower.v[0]) / 40).values)


def test_time_goes_on_without_a_new_compile_and_measures_know_it(first, work):
    second = simulate(replace(NOISY, start_from=first), seed=3)
    assert "compiling" not in work
    assert (second.start, second.duration, second.time[0]) == (0.05, 0.05, 0.05)
    assert analysis.firing_rates(second).sum() == pytest.approx(second.sizes["spike"] / 0.05)
    assert "end_state" not in second


def test_for_a_papers_scripts_time_starts_at_zero(first):
    later = replace(NOISY, start_from=first)
    (variant,) = variant_of([SimpleNamespace(models=[Leaky])], later).values()
    plain, moved = simulate(later), simulate(pickle.loads(pickle.dumps(variant)))
    assert np.array_equal(moved.time, first.time) and "start" not in moved.attrs
    assert np.array_equal(moved.v, plain.v)
    assert moved.spike_time.values == pytest.approx(plain.spike_time.values - 0.05)


def test_another_seed_gives_new_noise_in_the_same_network(first):
    later = replace(NOISY, start_from=first, keep_state=True)
    runs = [simulate(later, seed) for seed in (3, 4, 5)]
    assert len({run.v[1, 0].item() for run in runs}) == 3
    for run in runs:
        assert np.array_equal(run.v[0], runs[0].v[0])
        assert np.array_equal(run.final_jitter, first.final_jitter)


def test_a_changed_parameter_takes_effect():
    model = Leaky(record=("v", "heard"), duration=10 * ms)
    stored = simulate(replace(model, keep_state=True))
    later = simulate(replace(model, drive=0.5, start_from=stored))
    v = later.v[:, 0].values
    assert v == pytest.approx(0.5 + (v[0] - 0.5) * 0.99 ** np.arange(100))
    # The spike at 6.8 ms was under way, and arrives with the weight that follows from the drive.
    assert np.unique(later.heard[:, 1]).tolist() == [0, 0.25]


def test_trials_of_another_length_start_with_the_next_period():
    stored = simulate(replace(NOISY, duration=25 * ms, keep_state=True))
    later = simulate(InTrials(record=("spikes", "v"), start_from=stored))
    assert later.trial.values.tolist() == [3, 4, 5]
    assert np.array_equal(later.v, simulate(InTrials(record=("spikes", "v"))).v)


@dataclass(frozen=True)
class Extended(Leaky):
    v_0: float = 0.0
    addition: str = "electrode"

    def assemble(self, rng):
        network = super().assemble(rng)
        cells = network["cells"]
        cells.v = self.v_0
        network.add(extra := NeuronGroup(1, "field : 1", name="extra"))
        if self.addition == "electrode":
            links = Synapses(cells, extra, "field_post = v_pre : 1 (summed)", name="links")
        else:
            links = Synapses(extra, cells, "heard_post = field_pre : 1 (summed)", name="links")
        links.connect()
        return Network(*network.objects, links)


def test_an_electrode_may_be_added_but_no_input(first):
    plain = simulate(replace(NOISY, start_from=first), 3)
    options = {"noise": 0.5, "record": ("cells.v",), "start_from": first}
    assert np.array_equal(simulate(Extended(**options), 3).v, plain.v)
    with pytest.raises(ParameterError, match=r"another network.*lacks links\."):
        simulate(Extended(**options, addition="input"))


def test_what_cannot_go_on_is_refused_by_name():
    stored = simulate(Extended(keep_state=True))
    for make, message in [
        (lambda: Extended(v_0=0.5, start_from=stored), r"override.* cells\.v \(changed since: v_0"),
        (lambda: Extended(size=4, start_from=stored), r"another network \(changed since: size"),
        (lambda: Leaky(start_from=stored), r"another network.*has extra\."),
        (lambda: Extended(dt=0.05 * ms, start_from=stored), "was run with dt = 0.1 ms"),
        (lambda: Leaky(start_from=simulate(Leaky())), "holds no state.*keep_state=True"),
        (lambda: Leaky(start_from="nowhere.nc"), "nowhere.nc. There is no such file"),
        (lambda: Leaky(start_from=3), "must be a recording or the path"),
    ]:
        with pytest.raises(ParameterError, match=message):
            simulate(make())
    with pytest.raises(ParameterError, match="start_from works only"):
        Extended(start_from=stored).build()


@given(st.data())
def test_any_damage_is_noticed(first, data):
    content = first.end_state.values.copy()
    at = data.draw(st.integers(0, content.size - 1))
    if data.draw(st.booleans()):
        content[at] ^= data.draw(st.integers(1, 255))
    else:
        content = content[:at]
    damaged = xr.Dataset({"end_state": ("end_state_byte", content, first.end_state.attrs)})
    with pytest.raises(ParameterError, match="damaged state"):
        Leaky(start_from=damaged)


def test_a_state_of_a_later_format_is_refused(first):
    later = first.assign(end_state=first.end_state.assign_attrs(state_format_version=2))
    with pytest.raises(ParameterError, match=r"version 2.*Upgrade"):
        Leaky(start_from=later)
    assert struct.unpack_from("<Q", first.end_state.values.tobytes()) == (1,)


def test_a_model_stands_for_the_content_of_its_state(first, tmp_path):
    save(first, path := tmp_path / "first.nc")
    xr.testing.assert_identical(load(path), first)
    in_memory, from_file = (replace(NOISY, start_from=each) for each in (first, path))
    save(simulate(replace(NOISY, keep_state=True), seed=4), path)
    travelled = pickle.loads(pickle.dumps(from_file))
    assert len({in_memory, from_file, travelled}) == 1
    assert describe(in_memory) == describe(travelled)
    assert replace(NOISY, start_from=path) != from_file != NOISY

    def last(recording):
        return recording.v[-1, 0]

    table = sweep(NOISY, {"start_from": [first, path]}, last, seeds=[3], jobs=1)
    assert table["last"].values.ravel()[0] == last(simulate(travelled, 3))
    assert np.unique(table["last"]).size == 2


def test_without_a_compiler_a_state_is_refused(monkeypatch):
    monkeypatch.setenv("CXX", "no-such-compiler")
    with pytest.warns(match="No C"), pytest.raises(ParameterError, match=r"need a C\+\+ compiler"):
        simulate(Leaky(keep_state=True))
