"""`cortisync cite`"""

import re
from importlib.metadata import version
from pathlib import Path

from .output import say

_LATEX = {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
_LATEX |= {"{": r"\textbraceleft{}", "}": r"\textbraceright{}"} | {c: f"\\{c}" for c in "&%$#_"}


def cite(*papers: str) -> None:
    """Print BibTeX entries for cortisync and for the papers whose models you used.

    Parameters
    ----------
    papers
        Papers (`wilson1991`), or your own scripts and folders. The default is all five papers.
    """
    from cortisync.reproduce.harness.judging import find_scripts

    entries = {
        "cortisync": _entry(
            "cortisync",
            author="{The cortisync developers}",
            title="{cortisync}: Five Published Models of Cortical Synchrony in {Brian2}",
            note=f"Version {version('cortisync')}",
        )
    }
    for script in find_scripts(list(papers)):
        paper = script.paper
        folders = Path(__file__).parents[1] / paper.name, script.folder
        file = next(filter(Path.exists, (each / "citation.bib" for each in folders)), None)
        entries[paper.name] = (
            file.read_text(encoding="utf-8-sig").strip()
            if file
            else _entry(paper.name, note=paper.citation.translate(str.maketrans(_LATEX)))
        )
    say("\n\n".join(entries.values()))


def _entry(name: str, **fields: str) -> str:
    key = re.sub(r"[^A-Za-z0-9]+", "_", name)
    return f"@misc{{{key},\n" + "".join(f"  {n} = {{{v}}},\n" for n, v in fields.items()) + "}"
