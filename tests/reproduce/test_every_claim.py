"""What holds of the five papers' records."""

import json

import pytest

from cortisync.reproduce.harness.judging import PAPERS, find_scripts, record
from tests.commands import ROOT


@pytest.mark.parametrize("paper", PAPERS)
def test_every_script_with_claims_is_recorded_for_the_present_model(paper):
    scripts = [script for script in find_scripts([paper]) if script.claims]
    stored = json.loads((ROOT / "reproduce" / paper / "recorded.json").read_text(encoding="utf-8"))
    assert set(stored["scripts"]) == {f"{paper}/{script.name}" for script in scripts}
    networks = {}
    for script in scripts:
        entry = record.recorded(script)
        assert entry["model"] == record._defaults(script), "Run `make record`."
        assert entry["network"] == networks.setdefault(script.classes, entry["network"])
    for classes, network in networks.items():
        script = next(each for each in scripts if each.classes == classes)
        assert network == record.networks(script), "Run `make record`."
