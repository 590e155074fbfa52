import re
import shutil
import subprocess
from dataclasses import dataclass, replace

import numpy as np
import pytest
from brian2 import Hz, ms
from scipy.integrate import solve_ivp
from scipy.stats import chisquare, poisson

from cortisync.models import export, simulate
from cortisync.models.li2005 import Columns, PrintedColumns

#: Round numbers for the calibrated values, so that no test here depends on the fit.
VALUES = {"s": 0.7, "r_RS": 0.007, "pulse_interval": 0.005 * ms}
MINIATURE = Columns(
    **VALUES, columns=3, duration=200 * ms, transient=20 * ms, record=("spikes", "field", "x", "p")
)
REST = [-1.611919, -11.991420, -0.008344]


@dataclass(frozen=True)
class Stepped(Columns):
    added_current = "I_added = 0.46 : 1"


ISOLATED = Stepped(**VALUES, V_RR=0, V_RF=0, V_FR=0, P_stim=0, duration=30 * ms, transient=0 * ms)


def reference_spikes(r):
    """Spike times in ms under a current of 0.46, with the equations typed in again."""

    def slope(t, state):
        x, y, z = state
        return [y - x**3 + 3 * x**2 - z + 0.46, 1 - 5 * x**2 - y, r * (0.7 * (x + 1.6) - z)]

    def crossing(t, state):
        return state[0] - 1

    crossing.direction = 1
    solution = solve_ivp(slope, (0, 150), REST, "LSODA", events=crossing, rtol=1e-10, atol=1e-10)
    return 0.2 * solution.t_events[0]


def assert_spikes_match(times, cells):
    for cell, r in {0: 0.007, 12: 0.001}.items():
        expected = reference_spikes(r)
        assert len(expected) > 5
        # A spike is stamped with the start of the step in which it crosses.
        np.testing.assert_allclose(1000 * times[cells == cell] + 0.01, expected, atol=0.02)


def test_isolated_cells_agree_with_solve_ivp():
    recording = simulate(ISOLATED)
    assert_spikes_match(recording.spike_time.values, recording.spike_cell.values)


def test_they_do_on_the_runtime_device_too(runtime):
    network = ISOLATED.build()
    network.run(ISOLATED.duration)
    assert_spikes_match(network["cells_spikes"].t_[:], network["cells_spikes"].i[:])


def assert_measures_match(x, field, k, first_bin):
    """`x` is over (step, cell). A bin holds the ten samples up to its own time."""
    padded = np.vstack([np.repeat(x[:1], 9, axis=0), x[:-9]])
    binned = padded.reshape(len(field), 10, -1, 15).mean(axis=1)[..., :12]
    np.testing.assert_allclose(field, binned.mean(axis=2), atol=1e-12)
    for column, value in enumerate(k):
        correlations = np.corrcoef(binned[first_bin:, column].T)[np.triu_indices(12, 1)]
        assert value == pytest.approx(correlations.mean(), abs=1e-10)


def test_the_gathered_measures_equal_those_from_voltages_and_spikes():
    recording = simulate(MINIATURE)
    assert_measures_match(recording.x.values, recording.field.values, recording.final_k.values, 100)
    counted = (recording.spike_cell % 15 < 12) & (recording.spike_time > 0.02 - 1e-9)
    counts = np.bincount(recording.spike_cell[counted] // 15)
    assert counts.min() > 20
    np.testing.assert_allclose(recording.final_rate, counts / 12 / 0.18)


def test_the_runtime_device_gathers_them_alike(runtime):
    # Over 10,000 steps, where the last step is within Brian2's tolerance of the end.
    model = replace(MINIATURE, V_RR=0, V_FR=0, columns=1, duration=220 * ms)
    network = model.build()
    network.run(model.duration)
    x, field = network["cells_x_trace"].x.T, network["column_field_trace"].field.T
    assert_measures_match(x, field, network["column"].k[:], 100)
    assert network["column"].rate[0] > 5 * Hz
    # 5 pulses per ms of 0.32 each, which decay in 0.6 ms.
    assert network["cells_p_trace"].p[:12, 200:].mean() == pytest.approx(0.96, rel=0.1)


def test_undefined_measures_are_nan_and_cells_at_rest_have_no_synchrony():
    short = simulate(replace(MINIATURE, duration=10 * ms))
    assert short.final_k.isnull().all()
    assert short.final_rate.isnull().all()
    resting = simulate(replace(MINIATURE, P_stim=0))
    np.testing.assert_allclose(resting.x, REST[0], atol=1e-5)
    np.testing.assert_allclose(resting.final_k, 0, atol=1e-6)


def pulse_counts(seed=0, **changes):
    """Pulses over (step, column, cell), read back from the jumps of p in unconnected cells."""
    model = replace(MINIATURE, V_RR=0, V_RF=0, V_FR=0, **changes)
    p = simulate(model, seed).p.values
    counts = (p[1:] - p[:-1] * np.exp(-0.02 / 0.6)) / 0.32
    np.testing.assert_allclose(counts, counts.round(), atol=1e-5)
    return counts.round().astype(int).reshape(len(counts), -1, 15)


def test_each_rs_cell_has_its_own_poisson_train():
    counts = pulse_counts(P_stim=[0.01, 0.025, 0.06])
    assert not counts[..., 12:].any()
    for column, mean in enumerate([0.04, 0.1, 0.24]):
        own = counts[:, column, :12]
        expected = [*poisson.pmf(range(3), mean), poisson.sf(2, mean)]
        observed = np.bincount(own.clip(max=3).ravel(), minlength=4)
        assert chisquare(observed, own.size * np.array(expected)).pvalue > 1e-4
        now_and_next = np.corrcoef(np.hstack([own[1:], own[:-1]]).T)
        assert abs(now_and_next - np.eye(24)).max() < 0.05
    assert (pulse_counts(seed=1, P_stim=[0.01, 0.025, 0.06]) != counts).any()


def test_strong_input_is_not_cut_short():
    counts = pulse_counts(P_stim=1, duration=40 * ms)[..., :12]
    assert (counts.mean(), counts.var()) == pytest.approx((4, 4), rel=0.03)


def test_the_input_follows_each_column_s_sinusoid():
    counts = pulse_counts(A_stim=0.02, omega=[10, 50, 100] * Hz)[..., :12].mean(axis=2)
    waves = np.sin(2 * np.pi * np.outer(np.arange(len(counts)) * 2e-5, [10, 50, 100]))
    np.testing.assert_allclose(2 * waves.T @ counts / len(counts), 0.08 * np.eye(3), atol=0.006)


def test_coupling_acts_only_within_its_window_and_after_its_delay():
    alone = simulate(MINIATURE)
    coupled = replace(MINIATURE, iV_RR=0.05, delay_iRR=30 * ms, delay_jitter=0.025)

    def first_difference(model):
        differs = (simulate(model).p.values != alone.p.values).any(axis=1)
        return 0.02 * differs.argmax() if differs.any() else None

    assert 27 < first_difference(coupled) - 1000 * alone.spike_time[0] < 45
    assert first_difference(replace(coupled, coupling_on=100 * ms)) >= 100
    assert first_difference(replace(coupled, coupling_off=25 * ms)) is None


def test_the_printed_set_is_silent():
    printed = PrintedColumns(columns=3, duration=200 * ms, record=MINIATURE.record)
    assert (printed.s, printed.r_RS, printed.pulse_interval) == (2, 0.015, 0.01 * ms)
    assert simulate(printed).sizes["spike"] == 0


def test_other_values_reuse_the_binary(work):
    simulate(MINIATURE)
    work.clear()
    changes = {"V_RR": [0.2, 0.3, 0.4], "iV_RR": 0.1, "delay_iRR": 5 * ms, "s": 0.8}
    simulate(replace(MINIATURE, A_stim=0.01, omega=7 * Hz, duration=50 * ms, **changes), seed=5)
    assert work == ["simulating"]


@pytest.mark.skipif(not (shutil.which("g++") and shutil.which("make")), reason="needs g++")
def test_the_compiler_vectorises_the_state_updater(tmp_path):
    if "Free Software" not in subprocess.check_output(["g++", "--version"], text=True):
        pytest.skip("g++ is another compiler here")
    export(Columns(), tmp_path)
    command = ["make", "src/steps.o", "ARCH=native", "CXX=g++ -fopt-info-vec-optimized"]
    report = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, check=True)
    assert re.search(r"cells_stateupdater_codeobject\.cpp.*loop vectorized", report.stderr)
