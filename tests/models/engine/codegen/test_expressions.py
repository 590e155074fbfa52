import shutil
from dataclasses import dataclass

import numpy as np
import pytest
from brian2 import Network, NeuronGroup, Quantity, ms

from cortisync.models import Model, simulate


@dataclass(frozen=True)
class RandomFloor(Model):
    duration: Quantity = 0.1 * ms

    def assemble(self, rng):
        cells = NeuronGroup(5, "v : 1\nw : 1")
        cells.v = "clip(randn(), -rand(), 3)"
        cells.w = "-rand() + randn()"
        return Network(cells)


@pytest.mark.parametrize("compiler", ["g++", pytest.param("clang++", marks=pytest.mark.slow)])
def test_every_compiler_draws_in_the_same_order(compiler, monkeypatch):
    if not shutil.which(compiler):
        pytest.skip(f"{compiler} is not installed")
    monkeypatch.setenv("CXX", compiler)
    recording = simulate(RandomFloor(record_final=("v", "w")), seed=4)
    draw = np.random.RandomState(4)  # Brian2's C++ has the same generator.
    v = [max(-draw.rand(), min(draw.randn(), 3)) for _ in range(5)]
    w = [-draw.rand() + draw.randn() for _ in range(5)]
    assert recording.final_v.values == pytest.approx(v)
    assert recording.final_w.values == pytest.approx(w)
