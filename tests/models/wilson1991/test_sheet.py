from dataclasses import dataclass, replace

import numpy as np
import pytest
from brian2 import (
    Hz,
    Quantity,
    SpikeGeneratorGroup,
    SpikeMonitor,
    metre,
    mm,
    ms,
    mV,
    nS,
    pF,
    second,
    us,
)
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from cortisync.analysis import firing_rates
from cortisync.models import DivergenceError, ParameterError, simulate
from cortisync.models.wilson1991 import Sheet

SMALL = {"columns": 8, "rows": 5, "bar_start": 0 * mm, "bar_length": 2 * mm, "bar_gap": 1 * mm}
SHORT = {"trials": 2, "trial_duration": 100 * ms}

# The cell in pF, nS, mV and ms, typed in again so that the references share nothing with the model.
C = np.array([4.712, 12.566, 4.712, 4.712, 4.712])  # vb, v, v1, v2, v3
AXIAL = np.diag([70.61, 70.61, 35.34, 35.34], 1) + np.diag([70.61, 70.61, 35.34, 35.34], -1)
PASSIVE = AXIAL - np.diag(AXIAL.sum(axis=0) + C / 2)


def kernel(t, closing):
    """A conductance with a peak of 1."""
    t, peak = np.maximum(t, 0), np.log(closing) * closing / (closing - 1)
    return (np.exp(-t / closing) - np.exp(-t)) / (np.exp(-peak / closing) - np.exp(-peak))


@dataclass(frozen=True)
class Replay(Sheet):
    """Every trial gets the same input: these fibres fire at these times."""

    fibres: tuple[int, ...] = (0,)
    times: Quantity = [0] * ms

    def make_stimulus(self, each_trial):
        count, fibres = len(self.fibre_positions()), list(self.fibres)
        return SpikeGeneratorGroup(count, fibres, self.times, period=self.period, name="fibres")


def volleys(**changes):
    """A small sheet whose every pathway matters, with a volley every 2 ms."""
    fibres, times = np.meshgrid(range(6), np.arange(0, 40, 2.0))
    weights = {"w_P_FB": 0.5 * nS, "w_P_FF": 0.2 * nS, "w_FF_P": 0.05 * nS, "w_FB_FB": 0.1 * nS}
    weights |= {"w_input": 5 * nS, "w_input_FF": 0.1 * nS, "w_horizontal": 0.27 * nS}
    weights |= {"w_FB_P": 1.7 * nS}
    values = SMALL | weights | {"trials": 1, "trial_duration": 40 * ms, "record": ("spikes", "v")}
    return Replay(fibres=fibres.ravel(), times=times.ravel() * ms, **values | changes)


def test_cable_constants_follow_from_the_geometry():
    constants = Sheet().namespace()
    assert constants["tau_m"] / ms == pytest.approx(2)
    assert [constants["Cs"] / pF, constants["Cd"] / pF] == pytest.approx([12.566, 4.712], abs=1e-3)
    assert [constants["Gsd"] / nS, constants["Gdd"] / nS] == pytest.approx([70.61, 35.34], abs=0.01)


def test_one_distal_input_gives_the_converged_response():
    quiet = {"theta_mean": 50 * mV, "w_input": 20 * nS, "record": ("spikes", "v")}
    cell = Replay(
        fibres=(0, 0), times=[0, 35] * ms, trials=1, **SMALL | quiet, trial_duration=40 * ms
    )
    response = simulate(cell).v.sel(trial=0, cell=0).values[9:209] * 1000 + 55

    def slopes(t, u):  # u is the voltage above rest.
        return (PASSIVE @ u + np.eye(5)[4] * 20 * kernel(t, 3) * (55 - u[4])) / C

    times = np.arange(200) * 0.1
    exact = solve_ivp(slopes, (0, 20), np.zeros(5), "Radau", times, rtol=1e-8).y[1]
    assert response.max() == pytest.approx(17.3, rel=0.02)
    assert times[response.argmax()] == pytest.approx(3.9, abs=0.11)
    assert np.abs(response - exact).max() < 0.002 * exact.max()


def dense_reference(network, sheet):
    """The spikes (step, cell), from whole conductance time courses and dense linear algebra."""
    n, steps = 40, 400
    first = {"cells": 0, "feedback": n, "feedforward": 2 * n}
    # (closing time, reversal potential above rest, compartment of a pyramidal cell)
    channels = {"in": (3, 55, 4), "h": (3, 55, 2), "e": (3, 55, 1), "cl": (7, -10, 1)}
    channels["k"] = (100, -35, 4)
    kernels = {c: kernel((np.arange(steps) - 0.5) * 0.1, channels[c][0]) for c in channels}
    g = {c: np.zeros((3 * n, 3 * steps)) for c in channels}
    tables = [
        (p, s.i[:], s.j[:] + first[p.target], s.w[:] / nS, np.rint(s.delay[:] / (0.1 * ms)))
        for name, p in sheet.pathways().items()
        for s in [network[name]]
    ]

    def send(source, cell, step):
        for pathway, i, j, w, delay in tables:
            for k in np.flatnonzero(i == cell) if pathway.source == source else ():
                at = step + int(delay[k])
                g[pathway.channel][j[k], at : at + steps] += w[k] * kernels[pathway.channel]

    for fibre, time in zip(sheet.fibres, sheet.times / ms, strict=True):
        send("fibres", fibre, round(time * 10))
    theta = np.concatenate([network[name].theta[:] / mV + 55 for name in first])
    capacity = np.array([C] * n + [[7.069] * 5] * n + [[3.142] * 5] * n)
    passive = np.array([PASSIVE] * n + [-np.diag(c / 2) for c in capacity[n:]])
    u, last, spikes = np.zeros((3 * n, 5)), np.full(3 * n, -100), []
    for step in range(steps):
        matrix, drive = np.eye(5) * capacity[:, None] / 0.05 - passive, capacity / 0.05 * u
        for c, (_, reversal, place) in channels.items():
            matrix[:, place, place] += g[c][:, step]
            drive[:, place] += g[c][:, step] * reversal
        u = 2 * np.linalg.solve(matrix, drive[..., None])[..., 0] - u
        for cell in np.flatnonzero((u[:, 1] > theta) & (step - last >= 100)):
            last[cell] = step
            spikes.append((step, cell))
            send(list(first)[cell // n], cell % n, step)
    return spikes


def spikes_of(recording):
    steps = np.rint(recording.spike_time.values * 1e4).astype(int)
    return list(zip(steps, recording.spike_cell.values, strict=True))


def test_both_devices_match_a_direct_solution_spike_for_spike(runtime):
    sheet = volleys()
    network = sheet.build(seed=0)
    network.run(sheet.duration)
    expected = dense_reference(network, sheet)
    assert {cell // 40 for _, cell in expected} == {0, 1, 2}
    assert spikes_of(simulate(sheet)) == expected
    pyramidal = network["cells_spikes"]
    in_numpy = zip(np.rint(pyramidal.t_[:] * 1e4), pyramidal.i[:], strict=True)
    assert list(in_numpy) == [spike for spike in expected if spike[1] < 40]


@pytest.mark.parametrize("velocity", [0.85, 0.05])
def test_trials_leak_nothing(velocity):
    v = simulate(volleys(trials=3, horizontal_velocity=velocity * metre / second)).v
    assert np.ptp(v.values) > 0.02
    assert (v == v.sel(trial=0)).all()


def test_voltages_stay_between_the_reversal_potentials_with_huge_weights():
    v = simulate(volleys(horizontal_strength=1000, w_input=500 * nS, w_FB_P=100 * nS)).v
    assert -0.090 < v.min() < v.max() < 0.001


@dataclass(frozen=True)
class Adapting(Replay):
    g_M: Quantity = 0 * nS
    equations = Sheet.equations.replace("+ I_cl)", "+ I_cl + g_M*m*(EK - v))") + (
        "dm/dt = (1/(1 + exp(-(v + 40*mV)/(5*mV))) - m)/(10*ms) : 1"
    )


def test_an_added_current_is_integrated_and_reset_and_watched():
    plain = volleys(trials=2)
    adapting = Adapting(**vars(plain))
    assert spikes_of(simulate(adapting)) == spikes_of(simulate(plain))
    slowed = simulate(replace(adapting, g_M=20 * nS))
    assert 0 < slowed.sizes["spike"] < 0.8 * simulate(plain).sizes["spike"]
    assert (slowed.v == slowed.v.sel(trial=0)).all()
    with pytest.raises(DivergenceError, match=r"cells\.v"):
        simulate(replace(adapting, g_M=-100 * nS))


def test_the_wiring_has_the_papers_reach_weights_and_velocities(runtime):
    network = Sheet(w_FB_FB=0.1 * nS).build()
    network.run(0 * ms)
    counts = {"input": 600, "input_FF": 600, "horizontal": 45_148, "P_FB": 23_751}
    counts |= {"P_FF": 23_751, "FB_P": 7015, "FF_P": 7015, "FB_FB": 6640}
    assert {name: len(network[name]) for name in counts} == counts
    assert len(network["fibres"]) == 100
    assert network["cells"].theta[:].std() / mV == pytest.approx(2, abs=0.3)

    horizontal = network["horizontal"]
    (ci, ri), (cj, rj) = np.divmod(horizontal.i[:], 15), np.divmod(horizontal.j[:], 15)
    distance = 0.4 * np.hypot(ci - cj, ri - rj)
    assert horizontal.w[:] / nS == pytest.approx(Sheet().w_horizontal / nS * np.exp(-distance / 5))
    velocity = (distance / (horizontal.delay[:] / ms - 0.8))[distance > 2]
    assert [velocity.mean(), velocity.std()] == pytest.approx([0.85, 0.13], abs=0.005)
    assert [velocity.min(), velocity.max()] == pytest.approx([0.45, 1.25], rel=0.04)


@pytest.mark.parametrize(
    ("changes", "columns"),
    [
        ({}, range(2, 9)),
        ({"bar": "broken"}, [2, 3, 7, 8]),
        ({"bar": "none"}, []),
        ({"columns": 40, "bar_length": 12 * mm}, range(2, 15)),
    ],
)
def test_the_bars_cover_four_rows_of_fibres(changes, columns):
    sheet = Sheet(**changes)
    positions = sheet.fibre_positions()
    driven = positions[sheet.stimulus(*positions.T) == 500 * Hz] / mm
    expected = [[x, y] for x in columns for y in (1.9, 2.5, 3.1, 3.7)]
    assert driven.round(6).tolist() == expected


@dataclass(frozen=True)
class Uniform(Sheet):
    """A user's own stimulus, with the fibres' spikes recorded."""

    def stimulus(self, x, y):
        return np.ones(len(x)) * self.input_rate

    def assemble(self, rng):
        network = super().assemble(rng)
        network.add(SpikeMonitor(network["fibres"], name="fibre"))
        return network


def test_fibres_are_poisson_processes_with_the_papers_ramp():
    recording = simulate(Uniform(**SMALL, trials=400, trial_duration=140 * ms))
    trains = 400 * 9
    counts = np.histogram(recording.fibre_time, np.array([0, 20, 60, 100, 140]) / 1000)[0]
    expected = trains * np.array([20 * 0.02, 140 * 0.04, 380 * 0.04, 500 * 0.04])
    assert (np.abs(counts - expected) < 4.5 * np.sqrt(expected)).all()
    per_train = np.bincount(recording.fibre_trial * 9 + recording.fibre_cell)
    assert per_train.var() / per_train.mean() == pytest.approx(1, abs=0.1)


def test_all_conditions_share_one_binary(work):
    sheet = Sheet(**SMALL, **SHORT)
    simulate(sheet)
    work.clear()
    conditions = [
        {"bar": "broken"},
        {"bar": "none"},
        {"columns": 12, "trials": 1},
        {"horizontal_radius": 0 * mm},
        {"horizontal_strength": 0},
        {"horizontal_velocity": 0.1 * metre / second},
        {"w_FB_FB": 0.1 * nS},
    ]
    for seed, changes in enumerate(conditions):
        simulate(replace(sheet, **changes), seed)
    assert work == ["simulating"] * len(conditions)


def test_the_recording_numbers_and_labels_the_cells():
    recording = simulate(Sheet(**SHORT))
    assert recording.population[[0, 374, 375, 750]].values.tolist() == ["P", "P", "FB", "FF"]
    cell = recording.sel(cell=15 * 5 + 7)
    assert [cell.column, cell.row, cell.x, cell.y] == pytest.approx([5, 7, 0.002, 0.0028])
    rates = firing_rates(recording).mean("trial")
    assert rates[(recording.population == "P") & (recording.row == 7)].mean() > 5
    assert rates[(recording.population == "P") & (recording.row == 0)].mean() < 2


@settings(max_examples=20)
@given(st.floats(0.01, 10), st.floats(0, 10), st.sampled_from([0.1, 0.05, 0.025]))
def test_the_pause_outlasts_every_delay_and_the_refractory_period(velocity, radius, dt):
    sheet = Sheet(
        horizontal_velocity=velocity * metre / second, horizontal_radius=radius * mm, dt=dt * ms
    )
    pause = (sheet.period - sheet.trial_duration) / ms
    assert pause > max(0.8 + radius / (velocity * 0.45 / 0.85), 9.999)
    assert sheet.duration / sheet.period == pytest.approx(50)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"bar": "brokn"}, "broken"),
        ({"bar": None}, "bar must be text"),
        ({"columns": 10}, r"bar_start \+ bar_length must be at most 3.6 mm"),
        ({"bar": "broken", "bar_gap": 7 * mm}, "covers no input fibre"),
        ({"synaptic_delay": 10 * us}, "synaptic_delay must be a whole number of steps"),
        ({"tau_e": 1 * ms}, "tau_e must be longer than tau_open"),
        ({"ramp_end": 10 * ms}, "ramp_end must come after"),
        ({"input_rate": 9000 * Hz}, "input_rate is limited to"),
        ({"horizontal_velocity": 0.85}, "horizontal_velocity needs a unit"),
        ({"horizontal_velocity_bounds": (0.2, 0.6)}, "must enclose 1"),
        ({"columns": 5000, "rows": 5000}, "GB of memory"),
        ({"trials": 100_000}, "with 100,000 trials, would need"),
    ],
)
def test_bad_values_are_refused_by_name(changes, message):
    with pytest.raises(ParameterError, match=message):
        Sheet(**changes)
