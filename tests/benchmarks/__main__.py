"""The benchmark: `make bench`, or `make bench ONLY="li2005 engine"`. It prints Markdown.

Run it on a quiet machine. A missed target is reported; results that disagree are an error.
"""

import importlib
import os
import platform
import sys
import tempfile

from cortisync.models.engine.recordings import versions
from cortisync.models.engine.running import compiler as toolchain

from . import scaling

RATIOS = ("chapman2002", "li2005", "wilson1991", "engine")
TABLES = {"scaling": scaling.tenfold, "workers": scaling.workers, "figures": scaling.figures}


def line(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def heading(*cells):
    print()
    line(*cells)
    line(*["---"] * len(cells))


def show_ratios(names):
    heading("Work", "Alternative", "Theirs", "Ours", "Ratio", "Target", "Agreement")
    for name in names:
        for row in importlib.import_module(f".{name}", __package__).rows():
            ratio = row.theirs / row.ours
            verdict = row.target and f"{row.target:g}: {'met' if ratio >= row.target else 'MISSED'}"
            times = (f"{float(f'{each:.3g}'):,g} {row.unit}" for each in (row.theirs, row.ours))
            line(row.work, row.alternative, *times, f"{ratio:.3g}", verdict or "", row.agreement)


def main(chosen):
    if unknown := set(chosen) - {*RATIOS, *TABLES}:
        sys.exit(f"Unknown: {', '.join(unknown)}. Choose from {', '.join([*RATIOS, *TABLES])}.")
    compiler = toolchain.compiler_identity(*toolchain.find_compiler()).splitlines()
    processor = [each.partition(": ")[2] for each in compiler if each.startswith("model name")]
    print(*processor, f"{os.cpu_count()} cores", compiler[1], sep="; ")
    print(f"Python {platform.python_version()}; {versions()}")
    if ratios := [name for name in RATIOS if name in chosen]:
        show_ratios(ratios)
    for name in (name for name in TABLES if name in chosen):
        rows = TABLES[name]()
        heading(*next(rows))
        for row in rows:
            line(*row)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as cache:
        os.environ["CORTISYNC_CACHE"] = cache
        main(sys.argv[1:] or [*RATIOS, *TABLES])
