"""A program written against a release keeps working: nothing that it could name goes missing."""

import json
from pathlib import Path

import pytest

from cortisync.reproduce.harness.judging import find_scripts
from tests.releases.surface import surface


@pytest.fixture(params=sorted(Path(__file__).parent.glob("*.json")), ids=lambda path: path.stem)
def release(request):
    return json.loads(request.param.read_text())


def still_accepts(before, now):
    """Whether every call that fitted the arguments `before` fits those of `now`."""
    before, now = before.split(), now.split()
    in_order = [[a.rstrip("=") for a in each if a[0] != "*"] for each in (before, now)]
    names = [{a.strip("*=") for a in each} for each in (before, now)]
    required = [{a.lstrip("*") for a in each if a[-1] != "="} for each in (before, now)]
    return (
        in_order[1][: len(in_order[0])] == in_order[0]
        and names[0] <= names[1]
        and required[1] <= required[0]
    )


def test_names_and_arguments_stay(release):
    now = surface()["names"]
    assert sorted(release["names"].keys() - now.keys()) == []
    broken = [name for name, old in release["names"].items() if not still_accepts(old, now[name])]
    assert broken == []


def test_flags_stay(release):
    now = surface()["commands"]
    for command, flags in release["commands"].items():
        assert set(flags.split()) <= set(now[command].split()), command


def test_names_of_scripts_stay(release):
    assert all(find_scripts([name]) for name in release["scripts"])
