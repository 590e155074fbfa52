"""Synapses that a run sorts by target give the same bits, and come back in their own order."""

from dataclasses import replace

import numpy as np
import pytest

from cortisync.models import DivergenceError, simulate
from cortisync.models.engine.codegen import by_target, generate
from tests.models.engine.codegen.test_exactness import script

# The cells get from no input to dozens, in no order, and some pairs are connected twice.
SUMS = """
draws = np.random.RandomState(0)
cells = NeuronGroup(43, "x : 1\\ntotal : 1", name="cells")
cells.x = draws.randn(43)
links = Synapses(cells, cells, "w : 1\\ntotal_post = w*(x_pre - x_post) : 1 (summed)", name="links")
links.connect(i=draws.randint(43, size=700), j=(41*draws.rand(700)**2).astype(int))
links.w = draws.randn(700)
{}
run(100*ms)"""

PLASTIC = """
fibres = PoissonGroup(37, 120*Hz)
cells = NeuronGroup(21, "dv/dt = (1.5 + i/N + slow - v)/(5*ms) : 1 (unless refractory)\\nslow : 1",
    threshold="v > 1", reset="v = 0", refractory=1*ms, method="euler", name="cells")
links = Synapses(fibres, cells, '''w : 1
    dearly/dt = -early/(9*ms) : 1 (event-driven)
    slow_post = w/50 : 1 (summed)''',
    on_pre="v += w*rand()/9; early += 0.1", on_post="w = clip(w + early - 0.02, 0, 1)",
    name="links")
links.connect(p=0.6)
links.w, links.delay = "rand()", "3*rand()*ms"
spikes, weights = SpikeMonitor(cells), StateMonitor(links, "w", record=[3, 77, 300])
run(40*ms)"""


def is_movable(model):
    return "static ByTarget" in generate(model, 0).sources["steps.cpp"]


def test_each_sum_adds_its_terms_in_the_order_of_the_synapses(tmp_path):
    model = replace(script(tmp_path, SUMS.format("")), record_final=("total", "w"))
    draws = np.random.RandomState(0)
    x, i, j = draws.randn(43), draws.randint(43, size=700), (41 * draws.rand(700) ** 2).astype(int)
    w, expected = draws.randn(700), np.zeros(43)
    np.add.at(expected, j, w * (x[i] - x[j]))

    recording = simulate(model)
    assert is_movable(model)
    np.testing.assert_array_equal(recording.final_total, expected)
    np.testing.assert_array_equal(recording.final_w, w)


@pytest.mark.slow
def test_moving_changes_neither_a_plastic_network_nor_its_checkpoint(tmp_path, monkeypatch):
    model = replace(script(tmp_path, PLASTIC), record_final=("w", "v"), keep_state=True)
    assert is_movable(model)
    recordings = []
    for cost in (1e9, 10):  # Never, and a few steps into the run.
        monkeypatch.setattr(by_target, "COST", cost)
        first = simulate(model)
        recordings.append([first, simulate(replace(model, start_from=first))])
    for still, moved in zip(*recordings, strict=True):
        assert still.sizes["spike"] > 100
        assert still.identical(moved)


@pytest.mark.slow
def test_a_synapse_that_diverges_is_named_by_its_own_number(tmp_path):
    growing = SUMS.replace('"w : 1', '"rate : Hz\\ndz/dt = rate*(1 + z) : 1 (clock-driven)\\nw : 1')
    model = script(tmp_path, growing.format("links.rate[123] = 4*kHz"))
    assert is_movable(model)
    with pytest.raises(DivergenceError, match=r"links\.z\[123\]"):
        simulate(model)


@pytest.mark.parametrize(
    "addition",
    [
        'links.run_regularly("w = rand()")',
        'links.run_regularly("x_post = w")',
        'gates = Synapses(cells, links, "g : 1")\ngates.connect(i=0, j=5)\n'
        'gates.run_regularly("w_post += 1")',
    ],
)
def test_synapses_stay_in_place_if_anything_could_tell_their_order(tmp_path, addition):
    assert not is_movable(script(tmp_path, SUMS.format(addition)))
