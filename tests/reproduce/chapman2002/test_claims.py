from dataclasses import dataclass, replace

import numpy as np
import pytest
import xarray as xr
from brian2 import ms, second

from cortisync.models import simulate
from cortisync.models.chapman2002 import AveragingLattice, PhysiologicalLattice
from cortisync.reproduce.chapman2002 import (
    PAPER,
    fig8,
    fig9,
    measures,
    protocol,
    supplement_cycle,
    supplement_noise,
    supplement_stripes,
)
from cortisync.reproduce.chapman2002.claims import controls
from cortisync.reproduce.chapman2002.claims.supplement_noise import excess_locking
from cortisync.reproduce.harness import over, seeds

pytestmark = pytest.mark.slow

LATTICE = PhysiologicalLattice()
STANDARD = protocol.sampled(LATTICE)


def ensemble(model, seed, count, run):
    def modes(seed):
        return measures.modes_of(measures.settled_field(run(model, seed)))

    return over("seed", seeds(seed, count), modes)


def claims_of(script, lattice=LATTICE):
    return {claim.id: claim for claim in script.SCRIPT.claims(script.experiment(lattice, 0))}


@pytest.mark.parametrize("source", [simulate, controls.static_field])
def test_the_modes_hold_the_published_shares_within_sampling_error(source):
    share = 100 * ensemble(STANDARD, 0, 10, source).share
    error = share.std("seed", ddof=1) / np.sqrt(10)
    assert (error < 2).all()
    assert (abs(share.mean("seed") - [79.3, 19.8]) < 3 * error + 0.5).all()


@pytest.mark.parametrize("source", [simulate, controls.static_field])
@pytest.mark.parametrize(("inputs", "parity"), [("identical", 1), ("opposite", -1)])
def test_related_inputs_give_one_mode_wherever_the_sites_are(inputs, parity, source):
    model = replace(STANDARD, inputs=inputs, sites=(62, 67), duration=1 * second)
    first = ensemble(model, 0, 1, source).isel(seed=0, mode=0)
    assert first.share > 0.98
    found = measures.parity(measures.as_map(first.vector), protocol.site_distance(model))
    assert found == pytest.approx(parity, abs=1e-3)


def test_the_static_field_has_no_memory_and_no_third_mode():
    modes = measures.modes_of(controls.static_field(STANDARD, 0).V)
    first = modes.component.values[0]
    assert modes.share.sum() == pytest.approx(1)
    assert abs(np.corrcoef(first[1:], first[:-1])[0, 1]) < 0.1
    # Two Gaussians 6 cells apart overlap by exp(-6² / (4 · 4²)), on an endless plane.
    wide = replace(LATTICE, shape=(30, 30), sites=(462, 468))
    assert measures.static_share(wide) == pytest.approx((1 + np.exp(-36 / 64)) / 2, abs=0.01)


def test_two_gaussian_footprints_give_stripes_and_no_limit_to_the_field(monkeypatch):
    monkeypatch.setattr(supplement_stripes, "RUNS", 2)
    found = supplement_stripes.maps(
        replace(LATTICE, duration=0.7 * second), 0, controls.static_field
    )
    assert (found.correlation.std("row") < 1e-9).all()
    assert (found.in_field.sel(column=10) == 1).all()


def test_the_synchronous_field_needs_both_a_high_correlation_and_a_short_lag():
    maps = xr.Dataset(
        {"correlation": ("cell", [0.7, 0.69, 1, 1]), "lag": ("cell", [-4e-4, 0, 5e-4, -5e-4])}
    )
    assert list(measures.is_synchronous(maps)) == [True, False, False, False]


def test_a_fixed_efficacy_keeps_the_resting_potential():
    rest = protocol.steady(LATTICE, duration=1.5 * second)
    usual, fixed = (simulate(m).Ve[-1].item() for m in (rest, controls.fixed_efficacy(rest)))
    assert usual == pytest.approx(controls.RESTING_VE, abs=1e-3)
    assert fixed == pytest.approx(usual, abs=0.01)


def test_the_controls_take_away_what_they_name():
    (alone,), (slow,) = (c.applied_to([LATTICE]) for c in (controls.ONE_SITE, controls.SLOW_FIBRES))
    assert alone.sites == (207,)
    assert slow.delays()[207, 213] / ms == pytest.approx(6)

    (free,) = controls.NO_INHIBITION.applied_to([replace(STANDARD, duration=20 * ms)])
    assert simulate(free).Ve.equals(simulate(replace(free, mu_ei=1)).Ve)


@pytest.mark.parametrize("change", [controls.UNCOUPLED.change, {"noise": 0}])
def test_a_field_that_the_input_does_not_move_is_not_judged(change):
    with pytest.raises(ValueError, match="there is no field"):
        measures.settled_field(simulate(replace(STANDARD, duration=0.6 * second, **change)))


def test_the_geometry_follows_the_model():
    assert protocol.reference_node(LATTICE) == 250
    assert protocol.reference_node(replace(LATTICE, shape=(6, 8), sites=(41, 45))) == 11
    assert protocol.separated(LATTICE, 19).sites == (410, 430)
    with pytest.raises(ValueError, match="too narrow"):
        protocol.separated(replace(LATTICE, shape=(20, 12)), 19)


def test_the_limit_cycles_lie_near_40_hz():
    claims = claims_of(fig8) | claims_of(supplement_cycle) | claims_of(fig9)
    assert {name: claim.verdict for name, claim in claims.items()} == {
        "C11": "reproduced",
        "C12": "partly",
        "C13": "reproduced",
        "C20": "reproduced",
    }


def test_the_cycle_of_an_activated_site_owes_nothing_to_m():
    cycle = protocol.steady(LATTICE, Q_ns_sites=80)
    assert protocol.left_site(cycle, 0).equals(
        protocol.left_site(replace(cycle, M_ee=0, M_ei=0), 0)
    )


def test_a_ripple_has_no_phase_and_rounding_error_no_frequency():
    time = np.arange(1000) / 1000
    wave = np.sin(2 * np.pi * 40 * time[:, None] - [0, 0.5])
    trace = xr.DataArray(wave, {"time": time, "cell": [0, 1]})
    np.testing.assert_allclose(measures.phases(trace, 0), np.degrees([0, 0.5]), atol=0.01)
    assert measures.phases(0.01 * trace, 0).isnull().all()
    assert measures.frequency(1e-12 * trace).isnull().all()


@pytest.mark.parametrize("locked", [True, False])
def test_locking_is_told_from_a_common_start(locked):
    time = np.arange(500, 4500) / 1000
    drift = np.random.default_rng(0).normal(0, 0.015, (8, 2, len(time))).cumsum(axis=-1)
    waves = np.sin(2 * np.pi * 40 * time + (drift[:, [0, 0]] if locked else drift))
    Ve = xr.DataArray(waves, {"seed": range(8), "site": ["left", "right"], "time": time})
    together = (
        abs(supplement_noise.site_lags(xr.Dataset({"Ve": Ve}))) < supplement_noise.LOCKED
    ).mean("time")
    assert (excess_locking(together.values) > 2) == locked


def test_the_cycle_of_figure_10_needs_efficacies_that_lag_by_a_step():
    @dataclass(frozen=True)
    class Early(PhysiologicalLattice):
        equations = PhysiologicalLattice.equations.replace("(Pe - S", "(Ve - S").replace(
            "(Pi - S", "(Vi - S"
        )

    usual, early = (
        measures.swing(protocol.left_site(protocol.quiet(m), 0)) for m in (LATTICE, Early())
    )
    assert early < 1 < usual


def test_half_the_lattice_stands_for_the_whole_only_if_it_is_symmetric():
    counts = protocol.copies(LATTICE, 0)
    assert np.count_nonzero(counts) == 220
    field = measures.settled_field(simulate(replace(STANDARD, duration=0.6 * second)))
    half = (field * np.sqrt(counts))[:, counts > 0]
    components = (measures.modes_of(each, count=1).component for each in (half, field))
    np.testing.assert_allclose(*components, atol=1e-11)
    assert (protocol.copies(replace(LATTICE, sites=(207, 233)), 0) == 1).all()


def test_the_default_measures():
    measures = PAPER.measure(simulate(STANDARD))
    assert measures["mean"] == pytest.approx(1.216, abs=1e-3)
    assert 35 < measures["frequency"] < 55
    assert 0.6 < measures["first_mode"] < 0.95


@pytest.mark.parametrize("change", [{"noise": 0}, {"record_cells": (207,)}, {"duration": 0.1 * ms}])
def test_a_run_without_a_field_has_no_modes(change):
    model = replace(AveragingLattice(duration=10 * ms), **change)
    assert np.isnan(PAPER.measure(simulate(model))["first_mode"])
