"""The manual's edits, made in a fresh copy of the sheet, do what the manual says."""

import re
from dataclasses import replace

import numpy as np
import pytest
from brian2 import mm, ms, nS

from cortisync.models import simulate
from cortisync.reproduce.cli import main
from cortisync.reproduce.harness.judging import find_model
from tests.commands import ROOT

pytestmark = pytest.mark.slow
SMALL = {"columns": 8, "rows": 5, "bar_start": 0 * mm, "bar_length": 2 * mm}


def edited(text):
    page = (ROOT / "docs" / "extending.md").read_text(encoding="utf-8")
    for block in re.findall(r"(?s)```diff\n(.*?)```", page):
        lines = block.splitlines(keepends=True)
        old, new = ("".join(each[1:] for each in lines if each[0] != sign) for sign in "+-")
        assert text.count(old) == 1, old
        text = text.replace(old, new)
    return text


@pytest.fixture(scope="module")
def sheet(tmp_path_factory):
    file = tmp_path_factory.mktemp("copy") / "my_sheet.py"
    assert main(["copy", "wilson1991", str(file)]) == 0
    file.write_text(edited(file.read_text(encoding="utf-8")), encoding="utf-8")
    return find_model(str(file))(
        **SMALL,
        trials=2,
        trial_duration=200 * ms,
        w_P_FB=1 * nS,
        record=("spikes", "cells.g_h", "g_nmda", "I_gap", "g_ahp"),
        record_final=("horizontal.w", "horizontal.delay", "nmda.w", "nmda.delay", "P_FB.w"),
    )


def opened(recording, pathway, closing, use):
    """The conductance of cell 7 in the second trial, from the spikes, with times in ms."""
    t, g = recording.time.values * 1000, 0
    peak = closing ** (1 / (1 - closing)) - closing ** (closing / (1 - closing))
    for n in np.flatnonzero(recording[f"{pathway}_post"] == 7):
        own = (recording.spike_cell == recording[f"{pathway}_pre"][n]) & (
            recording.spike_trial == 1
        )
        w, delay = (recording[f"final_{pathway}_{name}"].item(n) for name in ("w", "delay"))
        R, last = 1, 0
        for arrival in (recording.spike_time[own].values + delay) * 1000 + 0.1:
            R, last = 1 - (1 - R) * np.exp((last - arrival) / 200), arrival
            since = np.maximum(t - arrival, 0)
            g = g + w * R * (np.exp(-since / closing) - np.exp(-since)) / peak
            R -= use * R
    return g


def test_depression_and_nmda_give_the_closed_form_in_a_later_trial(sheet):
    recording = simulate(sheet)
    for name, *how in (("g_h", "horizontal", 3, 0.1), ("g_nmda", "nmda", 80, 0)):
        expected = opened(recording, *how)
        assert expected.max() > 1e-11
        found = recording[name].sel({"trial": 1, f"{name}_cell": 7})
        np.testing.assert_allclose(found, expected, atol=1e-6 * expected.max())


def test_gap_junctions_conserve_charge_and_adaptation_slows_the_cells(sheet):
    recording = simulate(sheet)
    current = recording.I_gap
    assert abs(current.sum("I_gap_cell")).max() < 1e-9 * abs(current).max()
    assert set(current.I_gap_cell_population[abs(current).max(["trial", "time"]) > 0].values) == {
        "FB"
    }
    slowed = simulate(replace(sheet, ahp_step=10 * nS))
    assert 0 < (slowed.spike_cell < 40).sum() < (recording.spike_cell < 40).sum()


def test_the_rule_follows_the_seed_and_its_chances(sheet):
    first, other = simulate(sheet), simulate(sheet, seed=1)
    assert not np.array_equal(first.P_FB_post, other.P_FB_post)
    pre, post = (np.divmod(first[f"P_FB_{end}"].values % 40, 5) for end in ("pre", "post"))
    offsets = list(zip(*abs(np.subtract(pre, post)).tolist(), strict=True))
    assert (offsets.count((0, 0)), offsets.count((2, 0))) == (40, 0)  # Half a period apart.
