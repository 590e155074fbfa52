"""Whole networks drawn at random, as scripts, and their comparison with Brian2's NumPy target.

`python -m tests.models.engine.random_networks FIRST COUNT` compares many, and `script(seed)` gives
one that differs. Each statement draws at most one random number per element, and on no condition,
since only then do the two targets take NumPy's stream in the same order.
"""

import ast
import random
import sys
import tempfile
from pathlib import Path
from unittest.mock import patch

import numpy as np
from brian2 import SpikeMonitor, prefs
from brian2.devices.device import RuntimeDevice
from brian2.parsing.rendering import NumpyNodeRenderer

from cortisync.models import from_script, simulate
from cortisync.models.engine.codegen import by_target, isolated

METHODS = ("euler", "rk2", "rk4", "exponential_euler", "exact", "heun", "milstein")
RECORDED = ("v", "u", "s", "g", "count")
PER_SCRIPT = 3  # Unconnected networks share a program, which halves the time to compile each.


def with_real_powers(renderer, node, brians=NumpyNodeRenderer.render_BinOp):
    """NumPy refuses a negative power of an array of integers, which Brian2's methods write."""
    if not isinstance(node.op, ast.Pow):
        return brians(renderer, node)
    return f"(1.0*({renderer.render_node(node.left)}))**({renderer.render_node(node.right)})"


class Terms:
    """Bounded expressions over the given names. Integers are positive, so they may divide."""

    def __init__(self, rng, integers, reals, flags, is_single):
        self.rng, self.pick = rng, rng.choice
        self.integers, self.reals, self.flags = integers, reals, flags
        self.is_single = is_single

    def fill(self, forms, depth):
        kinds = {"I": self.integer, "R": self.real, "B": self.flag}
        return "".join(kinds[c](depth - 1) if c in kinds else c for c in self.pick(forms))

    def integer(self, depth=1):
        if depth <= 0:
            return self.pick([*self.integers, "2", "3", "7"])
        return self.fill(["I", "(I + I)", "(I*I)", "(1 + I // I)", "(1 + I % I)"], min(depth, 1))

    def flag(self, depth=1):
        if depth <= 0:
            return self.pick(self.flags)
        return self.fill(["B", "(I > I)", "(I % 2 == 0)", "(not B)", "(I > 2 and I <= I)"], 1)

    def real(self, depth=2):
        if depth <= 0:
            return self.pick([*self.reals, "0.37"])
        forms = ["(R + R)", "(R - R)", "R*R", "R/I", "I/I/9", "1/I**2", "R/(1 + (R)**2)", "R**3/9"]
        forms += ["K**-2", "K**m", "(1 - K**m)/I", "2.5**(-I)", "sqrt(I)/4", "(I // K)/9"]
        forms += ["floor(I/K)/9", "ceil(I/K)/9", "int(I/K)/9", "sign(I - I)", "int(B)*R"]
        forms += ["clip(I, 0, 2.5)/3", "clip(R, -0.5, 1)", "abs(R)", "tanh(R)", "sin(R)"]
        forms += ["exp(-(R)**2)", "1/exprel(tanh(R))", "1/exprel(i % 2*1.0)", "log(1 + (R)**2)"]
        forms += [] if self.is_single else ["int(I/10 < 0.7)", "(R % 0.77)"]
        return self.fill(forms, depth)


def network(rng, n, is_single):
    """The lines of one network, all of whose names end in `n`."""
    pick, method, size = rng.choice, rng.choice(METHODS), rng.choice([1, 5, 30, 71])
    integers, flags = ["K", "k", "(i + 1)"], ["on", "enabled"]
    fixed = Terms(rng, integers, ["a", "c"], flags, is_single)
    timed = Terms(rng, [*integers, "count"], ["a", "c", "sin(t/ms)", "x", "y"], flags, is_single)
    free = Terms(rng, timed.integers, [*timed.reals, "u", "v"], flags, is_single)
    if method == "exact":  # Its solver takes seconds over all but short terms.
        slopes = [f"2 + tanh({fixed.real(1)}) + u - v", f"{pick(['1/K**2', 'k/K', 'c'])} - u/2"]
    elif method == "exponential_euler":
        rate = f"(1 + {fixed.real(1)}**2)"
        slopes = [f"2 + tanh({timed.real()}) + u - v/K", f"{timed.real()} - u*{rate}"]
    else:
        slopes = [f"2 + tanh({free.real()}) - v/K**2", f"{free.real()} - u/k**2 + tanh(s)"]
    refractory = pick([None, "0.3*ms", "'k*0.1*ms'", "'v > 0.5'"])
    equations = [
        f"dv/dt = ({slopes[0]})/ms : 1{pick(['', ' (unless refractory)']) * bool(refractory)}",
        f"du/dt = ({slopes[1]})/(3*ms) : 1",
        f"s = {free.real()} : 1{pick(['', ' (constant over dt)'])}",
        "c : 1 (constant)\nk : integer (constant)\non : boolean (constant)",
        "count : integer\nx : 1\ng : 1\ny : 1 (linked)",
    ]
    start = Terms(rng, ["K", "(i + 1)"], ["a"], ["enabled"], is_single)
    synaptic = Terms(rng, ["K", "k_pre", "(j + 1)"], ["a", "w", "c_post"], ["on_pre"], is_single)
    trace = pick(["event-driven", "clock-driven"])
    decay = "-z/(K*ms)" if trace == "event-driven" else f"({synaptic.real()} - z/K**2)/ms"
    summed = f"x_{pick(['post', 'post', 'pre'])} = {pick(['tanh', 'sin'])}({synaptic.real()})/9"
    synapse = f"w : 1\ndz/dt = {decay} : 1 ({trace})\n{summed} : 1 (summed)"
    sparse = f"(i + {pick([1, 2, 3])}*j) % {pick([7, 11])} == 0"
    # Two rules leave the synapses out of the order of their cells.
    rules = pick([[sparse], ["True"], ["i != j or i == 0"], ["j > i + 1", sparse]])
    delay = pick(["0*ms", "0.4*ms", "(i + j) % 9*0.1*ms", "int(j > 20)*0.3*ms"])
    noise = pick(["", " + 0.1*xi/ms**0.5"])
    kick = pick(["rand()", "randn()", "poisson(1.5)", "poisson(12)"])
    # The last count is taken as normal, and Brian2's C++ rounds that to single precision.
    inputs = pick(["3, 500*Hz, 1e-3", "40, 800*Hz, 1e-3", "2, 9*kHz, 1e-3", "1000, 900*Hz, 1e-6"])
    gap = pick(["w*(y_pre - v_post)", "w*q", "q*exp(-v_pre**2)", "w*rand()"])
    return f'''
source{n} = NeuronGroup({size}, "dy/dt = (i/N - y)/ms{noise} : 1", method="euler",
    threshold="rand() < 0.2", reset="y += {kick}/50", name="source{n}")
inputs{n} = PoissonInput(source{n}, "y", {inputs}, order={n})
cells{n} = NeuronGroup({size}, {chr(10).join(equations)!r}, threshold="v > 1.0123",
    reset="v = tanh({free.real(1)})/2; count += 1", refractory={refractory or False},
    method="{method}", name="cells{n}")
cells{n}.y = linked_var(source{n}, "y")
cells{n}.k, cells{n}.on, cells{n}.count = "1 + i % 5", "{start.flag()}", 1
cells{n}.c, cells{n}.v = "tanh({start.real()})", "tanh({start.real()})"
links{n} = Synapses(cells{n}, cells{n}, {synapse!r},
    on_pre="u_post += tanh({synaptic.real()})/20; z += 0.1", on_post="w = clip(w + z/K, 0, 1)",
    method="{pick(METHODS[:4])}", name="links{n}")
{"; ".join(f"links{n}.connect({rule!r})" for rule in rules)}
links{n}.w, links{n}.delay = "1/(2 + i + j)", "{delay}"
gaps{n} = Synapses(cells{n}, cells{n}[{size // 4}:], """w : 1\\ng_post = {gap} : 1 (summed)
    dq/dt = (w - q)/ms : 1 (clock-driven)""", on_pre="q += w", method="euler", name="gaps{n}")
gaps{n}.connect("i == 0 or (i*j + i) % 7 < 2", n={pick([1, 2])}); gaps{n}.connect("i == j + 3")
gaps{n}.w, gaps{n}.delay = "1/(2 + i + 2*j)", "{pick(["0.2*ms", "(i + j) % 4*0.1*ms"])}"
drive{n} = PoissonInput(cells{n}, "v", {inputs}, order={n + PER_SCRIPT})
feed{n} = Synapses(source{n}[{size // 3}:], cells{n}, name="feed{n}",
    on_pre="{pick(["u +=", "v +=", "v -="])} {pick(["(1 + i)/N", "tanh(y_pre)"])}/50")
feed{n}.connect("j % 3 != 1")
feed{n}.delay = "{pick(["0.5*ms", "j % 7*0.1*ms"])}"
spikes{n} = SpikeMonitor(cells{n}, name="spikes{n}")
fed{n} = SpikeMonitor(source{n}, name="fed{n}")
state{n} = StateMonitor(cells{n}, {RECORDED}, record=True, name="state{n}")
weights{n} = StateMonitor(links{n}, "w", record=[0], name="weights{n}")
'''


def script(seed):
    rng = random.Random(seed)
    is_single = seed % 5 == 4
    lines = [
        "from brian2 import *",
        "prefs.core.default_float_dtype = np.float32" * is_single,
        f"K, m, a = {rng.choice([2, 4, 25, 49])}, {rng.choice([-2, -1, 1])}, {rng.random():.3f}",
        f"enabled = {rng.random() < 0.5}",
        *(network(rng, n, is_single) for n in range(PER_SCRIPT)),
        "run(1.5*ms)",
        'feed0.delay = "0.6*ms + i % 2*0.2*ms"',  # Spikes are in transit.
        "run(1.5*ms)\n",
    ]
    return "\n".join(lines)


def compare(seed, folder):
    """Assert that every monitor holds what Brian2's does. Returns the number of spikes."""
    (path := Path(folder, f"network{seed}.py")).write_text(text := script(seed))
    # Runs this short would never sort their synapses by target.
    with patch.object(by_target, "COST", by_target.COST if seed % 3 == 2 else -1e9):
        recording, brians = simulate(from_script(path)), {}
    powers = patch.object(NumpyNodeRenderer, "render_BinOp", with_real_powers)
    with isolated(RuntimeDevice(), 0, False), powers:
        prefs.codegen.target = "numpy"
        prefs.codegen.loop_invariant_optimisations = False  # They turn i/49 into (1/49)*i.
        exec(text, brians)
    tolerance = 1e-3 if "float32" in text else 1e-9
    for name in RECORDED:  # A recording has the groups' cells side by side.
        expected = np.hstack([getattr(brians[f"state{n}"], name).T for n in range(PER_SCRIPT)])
        np.testing.assert_allclose(recording[name], expected, tolerance, tolerance, err_msg=name)
    for n in range(PER_SCRIPT):
        ours = recording[f"weights{n}_w" if n else "w"]
        np.testing.assert_allclose(ours, brians[f"weights{n}"].w.T, tolerance, tolerance)
    expected = sum(each.num_spikes for each in brians.values() if isinstance(each, SpikeMonitor))
    assert recording.sizes["spike"] == expected
    return expected


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    for seed in range(first, first + count):
        with tempfile.TemporaryDirectory() as folder:
            try:
                print(f"script {seed} agrees, with {compare(seed, folder)} spikes", flush=True)
            except Exception as error:
                print(f"script {seed} DIFFERS: {error!r}", flush=True)
