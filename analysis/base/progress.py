"""The progress bar of all three packages."""

from importlib.util import find_spec

from rich.console import Console
from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn


def progress_bar(visible: bool = True) -> Progress:
    """A bar on standard error that shows only in a terminal, or in a notebook with widgets."""
    console = Console(stderr=True, markup=False, highlight=False)
    can_show = find_spec("ipywidgets") if console.is_jupyter else console.is_terminal
    return Progress(
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        TaskProgressColumn(),
        TimeElapsedColumn(),
        console=console,
        transient=True,
        disable=not (visible and can_show),
    )
