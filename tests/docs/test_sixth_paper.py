import json

import pytest

from cortisync.reproduce.cli import main
from tests.commands import ROOT


@pytest.mark.parametrize(
    ("kick", "status", "verdict"), [(0.02, 0, "reproduced"), (0.0, 1, "not reproduced")]
)
def test_the_claim_holds_with_coupling_and_fails_without(kick, status, verdict, tmp_path):
    source = (ROOT / "docs" / "examples" / "sixth_paper.py").read_text()
    (tmp_path / "fig1.py").write_text(source.replace("parameter(0.02,", f"parameter({kick},"))
    assert main(["reproduce", str(tmp_path), "--out", str(tmp_path / "out")]) == status
    (claim,) = json.loads((tmp_path / "out" / "claims.json").read_text())["claims"]
    assert (claim["paper"], claim["verdict"]) == ("mirollo1990", verdict)
    assert (tmp_path / "out" / "mirollo1990" / "fig1.png").exists()
