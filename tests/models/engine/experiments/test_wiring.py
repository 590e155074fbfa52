from dataclasses import dataclass, replace

import numpy as np
import pytest
from brian2 import Network, NeuronGroup, Quantity, Synapses, mm, ms

from cortisync.models import Model, connections, from_script, simulate
from tests.miniatures import MINIATURES
from tests.models.engine.experiments.test_interventions import Nodes
from tests.toy import Leaky


def test_what_python_wired_needs_no_program(work):
    [row] = connections(Leaky(tau=10.12 * ms)).itertuples()
    assert (row.synapses, row.pre, row.post, row.w) == ("axon", 0, 1, 4)
    assert row.delay == pytest.approx(0.0051) and np.isnan(row.distance)
    links = connections(Nodes())
    assert links[["pre", "post", "w"]].values.tolist() == [[1, 0, 2], [0, 1, 3]]
    assert not work


@pytest.mark.parametrize("model", MINIATURES, ids=lambda model: type(model).__name__)
def test_no_paper_needs_one(model, work):
    table = connections(model)
    assert len(table) and table.delay.notna().all() and not work


@dataclass(frozen=True)
class Ruled(Model):
    """Brian2 draws the wiring and the weights, and every spike doubles a weight."""

    duration: Quantity = 1 * ms
    record_final = ("w", "delay")

    def assemble(self, rng):
        cells = NeuronGroup(20, "x : metre", threshold="t > 0.5*ms", reset="", name="cells")
        cells.x = "i*mm"
        links = Synapses(cells[5:], cells, "w : 1", on_pre="w *= 2", name="links")
        links.connect(p=0.3)
        links.w, links.delay = "rand()", "rand()*0.2*ms"
        return Network(cells, links)


@pytest.mark.slow
def test_what_brian2_drew_is_what_the_run_starts_from():
    table, early = connections(Ruled(), seed=3), simulate(Ruled(duration=0.3 * ms), seed=3)
    for column, name in {"pre": "links_pre", "w": "final_w", "delay": "final_delay"}.items():
        np.testing.assert_allclose(table[column], early[name], rtol=1e-12)
    np.testing.assert_allclose(table.distance, abs(table.pre - table.post) * float(mm))
    grown = simulate(Ruled(keep_state=True), seed=3)
    later = connections(replace(Ruled(), start_from=grown), seed=3)
    assert later.w.tolist() == grown.final_w.values.tolist() != table.w.tolist()


SCRIPT = """from brian2 import *
prefs.codegen.target = "numpy"
G = NeuronGroup(9, 'v : 1', threshold='True', reset='')
S = Synapses(G, G, 'w : 1', on_pre='v += w')
S.connect(p=0.5)
S.w = 'rand()'
run(0.1*ms)
"""


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore:.*runtime device")
@pytest.mark.parametrize("between", ["", "print(G.v[:])\n"], ids=["compiled", "runtime"])
def test_a_script_gives_what_its_first_run_starts_from(between, tmp_path):
    (tmp_path / "script.py").write_text(f"{SCRIPT}{between}S.w = '2*w'\nrun(0.1*ms)")
    script = replace(from_script(tmp_path / "script.py"), record_final=["w"])
    table = connections(script, seed=1)
    assert set(table.synapses) == {"S"} and set(table.source) == {"G"}
    assert (2 * table.w).tolist() == simulate(script, seed=1).final_w.values.tolist()
