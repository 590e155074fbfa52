"""Messages and tables. Users' text is never read as markup."""

import io
import sys
from collections.abc import Iterable, Sequence

from rich import box
from rich.console import Console
from rich.table import Table


def tolerate_any_encoding() -> None:
    """Where the output's encoding lacks a letter, as Windows code pages do, print its escape."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper) and stream.errors in ("strict", "surrogateescape"):
            stream.reconfigure(errors="backslashreplace")


def _console(stderr: bool = False) -> Console:
    console = Console(stderr=stderr, markup=False, emoji=False, highlight=False)
    if not console.is_terminal:
        console.width = 200  # A file or pipe has no width, and wrapped rows defeat grep.
    return console


def say(text: str) -> None:
    _console().print(text, soft_wrap=True)


def problem(text: str) -> None:
    _console(stderr=True).print(text, soft_wrap=True, style="red")


def show_table(headings: Sequence[str], rows: Iterable[Iterable[object]]) -> None:
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    for number, heading in enumerate(headings):
        table.add_column(heading, overflow="fold", no_wrap=number == 0)
    for row in rows:
        table.add_row(*map(str, row))
    _console().print(table)
