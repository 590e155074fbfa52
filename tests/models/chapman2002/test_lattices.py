from dataclasses import dataclass, replace

import numpy as np
import pytest
from brian2 import metre, ms, second
from hypothesis import given, settings
from hypothesis import strategies as st

from cortisync.models import DivergenceError, ParameterError, simulate
from cortisync.models.chapman2002 import AveragingLattice, PhysiologicalLattice
from cortisync.models.engine.codegen import generate

from . import reference

STEPS, SHAPE, SITES = 300, (5, 9), (3, 20, 44)
SIGNAL = np.random.default_rng(0).normal(0, 0.5, (STEPS, 3))
SMALL = {
    "shape": SHAPE,
    "sites": SITES,
    "sigma": 2.5,
    "velocity": 3 * metre / second,
    "Q_s": 0.2,
    "noise": 0,
    "signal": SIGNAL,
    "duration": STEPS * 0.1 * ms,
}
PHYSIOLOGICAL = PhysiologicalLattice(**SMALL, Q_ns=30)
AVERAGING = AveragingLattice(**SMALL, window=7)


def papers_sums(model):
    drive = np.zeros((STEPS, 45))
    drive[:, SITES] = 0.2 + SIGNAL
    links = reference.links(SHAPE, 2.5, 3, model.edges, model.kappa)
    if isinstance(model, AveragingLattice):
        return reference.averaging(drive, *links, model.window)
    Q_ns = np.full_like(drive, model.Q_ns)
    Q_ns[:, SITES] = model.Q_ns if model.Q_ns_sites is None else model.Q_ns_sites
    Q_ns += float(model.Q_ns_rise) * reference.DT * np.arange(STEPS)[:, None]
    return reference.physiological(drive, *links, Q_ns)


CASES = [
    (PHYSIOLOGICAL, "tuned"),
    (replace(PHYSIOLOGICAL, form="plain"), "plain"),
    (replace(PHYSIOLOGICAL, edges="absorbing"), "plain"),
    (replace(PHYSIOLOGICAL, kappa=0.5), "tuned"),
    (AVERAGING, "tuned"),
    (replace(AVERAGING, window=1), "tuned"),
    (replace(AVERAGING, form="plain"), "plain"),
    (replace(PHYSIOLOGICAL, Q_ns_sites=0, Q_ns_rise=300 / second), "tuned"),
]


@pytest.mark.parametrize(("model", "form"), CASES)
def test_compiled_runs_equal_the_papers_sums(runtime, model, form):
    assert model.build()["fibres"].form == form
    trace = simulate(model)[model.record[0]]
    np.testing.assert_allclose(trace, papers_sums(model), rtol=0, atol=1e-10)


@pytest.mark.parametrize("model", [CASES[n][0] for n in (0, 1, 4)])
def test_runtime_runs_equal_the_papers_sums(runtime, model):
    network, (name,) = model.build(), model.record
    network.run(model.duration)
    trace = getattr(network[f"cells_{name}_trace"], name).T
    np.testing.assert_allclose(trace, papers_sums(model), rtol=0, atol=1e-10)


@pytest.mark.parametrize("form", ["auto", "plain"])
def test_an_impulse_reaches_every_distance_at_the_predicted_step(form):
    impulse = np.zeros((STEPS, 3))
    impulse[0, 0] = 1
    V_out = simulate(replace(AVERAGING, Q_s=0, signal=impulse, form=form)).V_out.values
    delays = reference.links(SHAPE, 2.5, 3)[1][:, SITES[0]]
    # A step through the site, the delay, and a step through the node that is reached.
    predicted = np.where(delays, delays + 2, 1)
    assert delays.max() == 13
    assert np.array_equal((np.abs(V_out) > 1e-12).argmax(axis=0), predicted)


@pytest.mark.slow
def test_the_default_lattice_settles_to_its_fixed_point():
    recording = simulate(PhysiologicalLattice(duration=0.5 * second, record_every=10 * ms))
    assert recording.Ve.dims == ("time", "cell")
    np.testing.assert_allclose(
        recording.Ve[[1, 5, 10, -1], 0], [0.958, 0.976, 1.194, 1.216], atol=1e-3
    )
    site = recording.sel(cell=207)
    assert (site.population, site.row, site.column) == ("driven", 10, 7)


def test_a_setting_that_diverges_is_an_error():
    with pytest.raises(DivergenceError, match=r"PhysiologicalLattice diverged: cells\.V"):
        simulate(PhysiologicalLattice(Q_ns=60, record_every=10 * ms))
    with pytest.raises(DivergenceError, match="V_out"):
        simulate(replace(AVERAGING, coupling=3, duration=1 * second))


@pytest.mark.parametrize(
    ("inputs", "expected"), [("independent", [0, 0]), ("identical", [1, 1]), ("opposite", [-1, 1])]
)
def test_the_noise_at_the_sites(inputs, expected):
    model = replace(AVERAGING, signal=None, noise=3, inputs=inputs, duration=1 * second)
    Qs = simulate(replace(model, record=("Qs",))).Qs.values
    assert not np.delete(Qs, SITES, axis=1).any()
    np.testing.assert_allclose(Qs[:, SITES].mean(axis=0), 0.2, atol=0.15)
    np.testing.assert_allclose(Qs[:, SITES].std(axis=0), 3, rtol=0.04)
    np.testing.assert_allclose(np.corrcoef(Qs[:, SITES].T)[0, 1:], expected, atol=0.05)


def test_uncoupled_nodes_do_not_feel_the_sites():
    Ve = simulate(replace(PHYSIOLOGICAL, coupling=0)).Ve
    assert not np.ptp(Ve.drop_sel(cell=list(SITES)).values, axis=1).any()


def test_a_lattice_needs_no_sites(runtime):
    network = PhysiologicalLattice(shape=(1, 2), sites=()).build()
    network.run(1 * ms)
    assert network["cells"].Ve[0] > 0


def test_new_values_reuse_the_binary(work):
    noisy = replace(PHYSIOLOGICAL, noise=0.1)
    first = simulate(noisy).Ve
    work.clear()
    changes = [{"sigma": 1.0}, {"velocity": 0.5 * metre / second}, {"Q_ns": 5}, {"coupling": 0}]
    for change in [*changes, {"Q_ns_sites": 40}]:
        assert not simulate(replace(noisy, **change)).Ve.equals(first)
    assert not simulate(noisy, seed=1).Ve.equals(first)
    assert "compiling" not in work


def test_the_sites_input_and_duration_are_not_compiled_in():
    model = PhysiologicalLattice(shape=(4, 5), sites=(1, 2))
    other = replace(model, sites=(7, 3), Q_s=1, noise=0, inputs="opposite", duration=1 * ms)
    assert generate(model, 0).sources == generate(other, 1).sources
    assert generate(model, 0).sources == generate(replace(model, sites=(0, 5, 9)), 0).sources


def test_equations_without_a_nonspecific_input_per_node_refuse_to_vary_it(runtime):
    @dataclass(frozen=True)
    class Uniform(PhysiologicalLattice):
        equations = PhysiologicalLattice.equations.replace("site_surplus", "unused")

    with pytest.raises(ParameterError, match="act through Qns"):
        Uniform(shape=(2, 2), sites=(0,), Q_ns_sites=80).build()


def test_a_subclass_can_add_an_equation(runtime):
    @dataclass(frozen=True)
    class Tracked(PhysiologicalLattice):
        tau: float = 10 * ms
        equations = PhysiologicalLattice.equations + "dslow/dt = (Ve - slow)/tau : 1"

    network = Tracked(shape=(2, 2), sites=(0,)).build()
    network.run(2 * ms)
    assert 0 < network["cells"].slow[1] < network["cells"].Ve[1]


@settings(max_examples=25)
@given(st.integers(1, 6), st.integers(2, 7), st.floats(0.1, 20), st.floats(0, 2), st.floats(1, 18))
def test_weights_sum_to_one_and_delays_are_symmetric(rows, columns, sigma, kappa, speed):
    model = AveragingLattice(
        shape=(rows, columns), sites=(), sigma=sigma, kappa=kappa, velocity=speed * metre / second
    )
    weights, steps = model.weights(), model.delays() / model.dt
    np.testing.assert_allclose(weights.sum(axis=1), 1)
    assert not weights.diagonal().any()
    assert np.array_equal(steps, steps.T)
    assert np.abs(steps - model.distances() * 9 / speed).max() <= 0.5 + 1e-6
    assert steps[weights > 0].min() >= 1


@pytest.mark.parametrize(
    ("values", "message"),
    [
        ({"sites": (207, 400)}, "sites must lie on the 20 × 20 lattice, from 0 to 399"),
        ({"sites": (3, 3)}, "sites must all be different"),
        ({"shape": (1, 1), "sites": ()}, "at least two nodes"),
        ({"velocity": 19 * metre / second}, "rounds to zero steps. Keep velocity at or below 18"),
        ({"signal": np.zeros((10, 3))}, "a value for the 2 sites"),
        ({"duration": 0.25 * ms}, "duration must be a whole number of steps"),
        ({"duration": 2000 * second}, "would need about 64.0 GB.*Raise record_every"),
        ({"shape": (500, 500)}, "Choose a smaller shape"),
    ],
)
def test_bad_values_are_refused_at_once(values, message):
    with pytest.raises(ParameterError, match=message):
        PhysiologicalLattice(**values)
