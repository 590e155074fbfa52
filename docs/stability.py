"""Reproduce every paper with several seeds, and record how often each claim gets each verdict.

The report and the docs mark a claim as marginal from this record. Run it with `make stability`.
"""

import json
import sys
from collections import Counter, defaultdict
from pathlib import Path

from cortisync.reproduce.cli import main
from cortisync.reproduce.harness.results import read_results
from cortisync.reproduce.harness.tables import STABILITY


def record(folders):
    verdicts, seeds = defaultdict(Counter), set()
    for results in map(read_results, folders):
        seeds |= {figure["seed"] for figure in results["figures"]}
        for claim in results["claims"]:
            verdicts[f"{claim['paper']}/{claim['id']}"][claim["verdict"]] += 1
    marginal = {claim: counts for claim, counts in verdicts.items() if len(counts) > 1}
    STABILITY.write_text(
        json.dumps({"seeds": sorted(seeds), "verdicts": marginal}, indent=1) + "\n"
    )


if __name__ == "__main__":
    folders = {seed: Path("results", f"seed-{seed}") for seed in sys.argv[1:]}
    statuses = [main(["reproduce", "--seed", s, "--out", str(out)]) for s, out in folders.items()]
    record(folders.values())
    sys.exit(max(statuses))
