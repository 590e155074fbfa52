"""The benchmark: `make bench`, or `make bench ONLY="networks engine"`. It prints Markdown.

Run it on a quiet machine. A missed target is reported with the cause that docs/performance.md
gives. Results that disagree are an error.
`ARCH=x86-64-v3` builds every program, the rivals' too, for those instructions alone.
"""

import importlib
import os
import platform
import shlex
import shutil
import sys
import tempfile
import traceback

from cortisync.models.engine.recordings import versions
from cortisync.models.engine.running import compiler as toolchain
from tests.commands import write_program

from .timing import ARCH, BUILDS

#: Modules whose `rows()` give the lines of the table.
PARTS = (
    "kinds",
    "small_kinds",
    "rivals",
    "networks",
    "engine",
    "li2005",
    "wilson1991",
    "release",
    "chapman2002",
    "threads",
    "scaling",
    "workers",
    "figures",
)
HEADINGS = ("Work", "Against", "Theirs", "Ours", "Ratio", "Target", "Met", "Agreement", "Cause")


def line(*cells):
    print(f"| {' | '.join(cells)} |", flush=True)


def build_all_for(processor, folder):
    """Every simulator calls g++ for the "native" processor, so one on the PATH stands in for it."""
    swap = f'[ "$word" = -march=native ] && word={shlex.quote(f"-march={processor}")}'
    words = f'for word; do shift; {swap}; set -- "$@" "$word"; done'
    folder.mkdir(parents=True, exist_ok=True)
    write_program(folder / "g++", f'{words}\nexec {shlex.quote(shutil.which("g++"))} "$@"')
    os.environ["PATH"] = f"{folder}{os.pathsep}{os.environ['PATH']}"


def main(chosen):
    if unknown := set(chosen) - set(PARTS):
        sys.exit(f"Unknown: {', '.join(unknown)}. Choose from {', '.join(PARTS)}.")
    compiler = toolchain.compiler_identity(*toolchain.find_compiler()).splitlines()
    processor = [each.partition(": ")[2] for each in compiler if each.startswith("model name")]
    print(*processor, f"{os.cpu_count()} cores", compiler[1], f"-march={ARCH}", sep="; ", end=";\n")
    print(f"Python {platform.python_version()}; {versions()}.\n")
    line(*HEADINGS)
    line(*["---"] * len(HEADINGS))
    failed = []
    for part in chosen:
        try:
            for row in importlib.import_module(f".{part}", __package__).rows():
                line(*row.cells())
        except Exception:
            traceback.print_exc()
            failed.append(part)
    if failed:
        sys.exit(f"Failed: {', '.join(failed)}.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as cache:
        os.environ["CORTISYNC_CACHE"] = cache
        if ARCH != "native":
            build_all_for(ARCH, BUILDS / "compiler")
        main(sys.argv[1:] or PARTS)
