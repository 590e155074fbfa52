"""A paper's folder with its claims apart, and a user's copy of one of our scripts."""

import json
import shutil

import pytest
import xarray as xr
from brian2 import ms

from cortisync.reproduce.harness import over
from cortisync.reproduce.harness.judging import find_scripts, stored_name

FIGURE = """
DRIVE = 3

def experiment(model, seed):
    return xr.Dataset({"n": DRIVE * model.drive})

SCRIPT = Script(PAPER, __file__, "Apart.", experiment)
"""
CLAIMS = """
import fig_apart

def claims(data):
    yield fires("APART", data / fig_apart.DRIVE, post_hoc=True)
"""
PROSE = """
def claims(data):
    yield fires("PROSE", data)

SCRIPT = Script(PAPER, __file__, "Prose.", lambda model, seed: xr.Dataset({"n": 1}), claims=claims)
"""


def test_claims_are_found_by_name_and_recorded_in_the_papers_folder(toy, tmp_path):
    toy.write("mine/fig_apart", FIGURE)
    toy.write("mine/claims/fig_apart", CLAIMS)
    toy.write("mine/claims/text_prose", PROSE)
    status, _, claims = toy("mine", "--record", "--seeds", "3")
    assert status == 0
    assert {id: (each["figure"], each["post_hoc"]) for id, each in claims.items()} == {
        "APART": ("fig_apart", True),
        "PROSE": ("text_prose", False),
    }
    assert claims["APART"]["no_evidence"] == "Its test was revised after the result was known."
    record = json.loads((tmp_path / "mine" / "recorded.json").read_text())
    assert set(record["scripts"]) == {"toy/fig_apart", "toy/text_prose"}


def test_a_copy_of_our_script_has_neither_claims_nor_footer(tmp_path):
    (ours,) = find_scripts(["mougeot/fig2"])
    (copy,) = find_scripts([shutil.copy(ours.file, tmp_path)])
    assert ours.footer
    assert ours.claims
    assert (copy.footer, copy.claims, stored_name(copy)) == ("", None, "fig2_own")


def test_conditions_with_a_unit_label_the_data_in_si_units():
    data = over("delay", [9, 25] * ms, lambda delay: xr.DataArray(delay / ms))
    assert data.sel(delay=0.009) == pytest.approx(9)
    assert data.delay.units == "s"
