"""The errors that cortisync raises, and help with misspelt names."""

import errno
import traceback
from collections.abc import Iterable
from difflib import get_close_matches
from pathlib import Path

from cortisync.analysis.base.errors import ParameterError as ParameterError


class NotCompilable(ParameterError):
    """A network that only Brian2's runtime device can run. A script then runs there."""


class SimulationError(RuntimeError):
    """A run that gave no result: it failed to compile, crashed or was interrupted."""


class DivergenceError(SimulationError):
    """A run in which a variable became NaN or left its bounds."""


def unknown(what: str, name: str, known: Iterable[str]) -> ParameterError:
    """The error for a name that does not exist, with the nearest ones that do."""
    names = sorted(known)
    close = get_close_matches(name.casefold(), {each.casefold() for each in names})
    nearest = [each for match in close for each in names if each.casefold() == match]
    if nearest:
        return ParameterError(f"Unknown {what} {name!r}. Did you mean {' or '.join(nearest)}?")
    return ParameterError(f"Unknown {what} {name!r}. Choose from: {', '.join(names)}.")


def explain(error: BaseException) -> str:
    """An error in one message. One that is not ours also says where it arose."""
    if isinstance(error, ParameterError | SimulationError):
        return str(error)
    if isinstance(error, OSError) and error.strerror:
        advice = " Free some space, for example with `cortisync cache --clear`."
        place = f": {error.filename}" if error.filename else ""
        return f"{error.strerror}{place}.{advice if error.errno == errno.ENOSPC else ''}"
    frames = traceback.extract_tb(error.__traceback__)
    own = [frame for frame in frames if "site-packages" not in frame.filename] or frames
    place = f" ({Path(own[-1].filename).name}, line {own[-1].lineno})" if own else ""
    return f"{type(error).__name__}: {error}{'' if isinstance(error, SyntaxError) else place}"
