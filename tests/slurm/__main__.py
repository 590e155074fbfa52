"""`make slurm`: the recipe of docs/sweeps.md, as it is printed, against a local run."""

import os
import re
import subprocess
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

import xarray as xr

from cortisync.models import mougeot, sweep
from cortisync.reproduce.cli import main
from tests.commands import ROOT

(RECIPE,) = re.findall(r"(?s)```py\n(.*?)```", (ROOT / "docs" / "sweeps.md").read_text())

with tempfile.TemporaryDirectory() as folder, chdir(folder):
    os.environ["CORTISYNC_CACHE"] = f"{folder}/workers"
    os.environ["PATH"] = f"{Path(sys.executable).parent}:{os.environ['PATH']}"
    made = {}
    exec(RECIPE, made)
    jobs = subprocess.check_output(["scontrol", "show", "jobs", "--oneliner"], text=True)
    assert jobs.count("JobName=dask-worker") == 2, jobs

    os.environ["CORTISYNC_CACHE"] = f"{folder}/local"
    xr.testing.assert_identical(made["table"], sweep(mougeot.Hemispheres(), made["grid"], seeds=2))
    assert main(["reproduce", "wells2006/fig4", "--out", "near"]) == 0
    for name in ("claims.json", "wells2006/fig4.png"):
        assert Path("results", name).read_bytes() == Path("near", name).read_bytes(), name
print("A sweep and a figure from two SLURM jobs equal the local ones.")
