"""The `cortisync` command. A subcommand imports Brian2 only when it runs, so help is instant."""

import logging
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from importlib.metadata import version
from typing import Any

from cyclopts import App, CycloptsError, Parameter

from . import (
    analyse,
    cache,
    cite,
    copy,
    explore,
    export,
    fit,
    listing,
    params,
    reproduce,
    run,
    sweep,
)
from .options import giving_script_arguments
from .output import problem, tolerate_any_encoding

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130

app = App(
    name="cortisync",
    help="Five published models of cortical synchrony: their figures, claims and simulations.",
    version=lambda: version("cortisync"),
    default_parameter=Parameter(negative=()),
    suppress_keyboard_interrupt=False,
    result_action="return_value",
)
app.command(listing.list_everything, name="list", sort_key=0)
app.command(reproduce.reproduce, sort_key=1)
app.command(params.params, sort_key=2)
app.command(run.run, sort_key=3)
app.command(explore.explore, sort_key=3.5)
app.command(analyse.analyse, sort_key=3.7)
app.command(sweep.sweep, sort_key=4)
app.command(fit.fit, sort_key=4.5)
app.command(copy.copy, sort_key=4.7)
app.command(export.export, sort_key=5)
app.command(cite.cite, sort_key=5.5)
app.command(cache.cache, sort_key=6)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and turn any failure into a short message and an exit status."""
    tolerate_any_encoding()
    # A polite kill then cleans up as Ctrl-C does.
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        with warnings.catch_warnings():
            logging.captureWarnings(True)  # Or Brian2 would do it, and so undo the next line.
            warnings.showwarning = _show_warning
            with giving_script_arguments(sys.argv[1:] if arguments is None else arguments) as words:
                return app(words, exit_on_error=False) or 0
    except CycloptsError:
        return BAD_INPUT
    except KeyboardInterrupt:
        problem("Interrupted. Finished simulations are kept, so the same command is quicker now.")
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    except Exception as error:
        from cortisync.models.engine.errors import ParameterError, explain

        if os.environ.get("CORTISYNC_TRACEBACK"):
            raise
        problem(f"Error: {explain(error)}")
        return BAD_INPUT if isinstance(error, ParameterError) else FAILED
    finally:
        signal.signal(signal.SIGTERM, previous)


def _show_warning(message: Warning | str, *details: Any, **more: Any) -> None:
    problem(f"Warning: {message}")
