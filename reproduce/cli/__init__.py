"""The `cortisync` command. A subcommand imports Brian2 only when it runs, so help is instant."""

import logging
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from importlib.metadata import version
from typing import Any

from cyclopts import App, CycloptsError, Parameter

from .listing import list_everything
from .options import giving_script_arguments
from .output import problem, tolerate_any_encoding

FAILED, BAD_INPUT, INTERRUPTED = 1, 2, 130
#: In the order of the help. Each is the function of that name in the module of that name.
COMMANDS = "reproduce params run explore analyse sweep fit copy export cite cache"

app = App(
    name="cortisync",
    help="Five published models of cortical synchrony: their figures, claims and simulations.",
    version=lambda: version("cortisync"),
    default_parameter=Parameter(negative=()),
    suppress_keyboard_interrupt=False,
    result_action="return_value",
)
app.command(list_everything, name="list", sort_key=0)
for place, name in enumerate(COMMANDS.split(), start=1):
    app.command(getattr(import_module(f".{name}", __name__), name), sort_key=place)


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
