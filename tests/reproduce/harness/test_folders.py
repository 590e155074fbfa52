"""A paper's folder with its claims apart, and a user's copy of one of our scripts."""

import json
import shutil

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
    record = json.loads((tmp_path / "mine" / "recorded.json").read_text())
    assert set(record["scripts"]) == {"toy/fig_apart", "toy/text_prose"}


def test_a_copy_of_our_script_has_no_footer_and_its_own_name(tmp_path):
    (ours,) = find_scripts(["mougeot/fig2"])
    (copy,) = find_scripts([shutil.copy(ours.file, tmp_path)])
    assert ours.footer
    assert (copy.footer, stored_name(copy)) == ("", "fig2_own")
