"""Random numbers and spikes where Brian2's NumPy target is no guide, against answers by hand."""

import re
from dataclasses import replace

import numpy as np
import pytest

from cortisync.models import ParameterError, simulate
from cortisync.models.engine.codegen import generate
from tests.models.engine.codegen.test_exactness import script

CELLS = 1301  # Odd, and more than one block of any loop.


def test_each_cell_takes_its_random_numbers_from_numpys_stream_in_turn(tmp_path):
    steps = {
        "a = randn(); b = randn()": lambda r, _: (r.randn(), r.randn()),
        "a = rand(); b = rand()": lambda r, _: (r.rand(), r.rand()),
        "a = randn(); b = rand()": lambda r, _: (r.randn(), r.rand()),
        "a = randn(); b = 0": lambda r, _: (r.randn(), 0),
        "a = int(i % 3 == 0 and rand() < 0.5); b = rand()": lambda r, i: (
            i % 3 == 0 and r.rand() < 0.5,
            r.rand(),
        ),
        "a = poisson(2); b = rand()": lambda r, _: (r.poisson(2), r.rand()),
        "a = some(); b = some()": lambda r, _: (r.binomial(50, 0.08), r.binomial(50, 0.08)),
        "a = some(); b = rand()": lambda r, _: (r.binomial(50, 0.08), r.rand()),
    }
    lines = ["some = BinomialFunction(50, 0.08)"]
    for n, code in enumerate(steps):
        lines += [f"g{n} = NeuronGroup({CELLS}, 'a : 1\\nb : 1', name='g{n}')"]
        lines += [f"g{n}.run_regularly({code!r}, order={n})"]
    model = script(tmp_path, "\n".join([*lines, "run(0.2*ms)"]))
    recording = simulate(replace(model, record_final=("a", "b")), seed=7)

    stream = np.random.RandomState(7)
    for _ in range(2):
        expected = [draw(stream, i) for draw in steps.values() for i in range(CELLS)]
    found = np.transpose([recording.final_a, recording.final_b])
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-14)


def test_a_poisson_input_draws_only_for_cells_that_are_not_refractory(tmp_path):
    text = f"""
cells = NeuronGroup({CELLS}, "dv/dt = 0/ms : 1 (unless refractory)", threshold="i % 7 < 2",
    refractory=1*ms, method="euler")
drive = PoissonInput(cells[100:], "v", 50, 800*Hz, 1)
run(0.1*ms)"""
    recording = simulate(replace(script(tmp_path, text), record_final=("v",)), seed=7)
    stream = np.random.RandomState(7)
    expected = [stream.binomial(50, 0.08) if i >= 100 and i % 7 > 1 else 0 for i in range(CELLS)]
    np.testing.assert_array_equal(recording.final_v, expected)


def test_several_noises_are_drawn_in_the_order_of_their_names(tmp_path):
    equations = "\n".join(f"d{x}/dt = xi_{x}/ms**0.5 : 1" for x in "dbfcag")
    model = script(tmp_path, f"g0 = NeuronGroup(2, {equations!r}, method='euler')\nrun(0.1*ms)")
    code = generate(model, 0).sources["code_objects/g0_stateupdater_codeobject.cpp"]
    assert re.findall(r"xi_(\w) = .*__drawn", code) == list("abcdfg")


# The variables are named like the templates' own.
OVERTAKING = """
fibre = SpikeGeneratorGroup(1, [0, 0], [0, 1]*ms)
cells = NeuronGroup(100, "v : 1")
links = Synapses(fibre, cells, '''dplace/dt = -place/ms : 1 (event-driven)
    dstart/dt = -start/ms : 1 (event-driven)''', on_pre="place += 1; v = place + start")
links.connect()
links.delay = "(2 + j % 2)*ms"
run(1*ms)
links.delay = "({} + j % 2)*ms"
run(3*ms)"""


def test_two_spikes_that_reach_a_synapse_in_one_step_both_count(tmp_path):
    model = script(tmp_path, OVERTAKING.format(1))
    assert (simulate(replace(model, record_final=("v",))).final_v == 2).all()


@pytest.mark.slow
def test_a_negative_delay_is_refused(tmp_path):
    with pytest.raises(ParameterError, match=r"delay of -1\.0* ms.*cannot be negative"):
        simulate(script(tmp_path, OVERTAKING.format(-1)))
