"""Share the update of a group between threads, where no cell's result depends on another's."""

import re
from functools import lru_cache
from numbers import Integral
from typing import Any

from brian2.core.variables import ArrayVariable

from ..errors import ParameterError
from .patches import require_match
from .users_code import keeps_state, users_functions

MAX_THREADS = 256
_ALL = "_first = 0, _last = _N;"
_SHARE = "_first = program::first(_N), _last = program::last(_N);"
_REACHES_OTHER_CELLS = re.compile(r"rand|brian::")


def check_threads(threads: Any) -> int:
    is_whole = isinstance(threads, Integral) and not isinstance(threads, bool)
    if not is_whole or not 1 <= threads <= MAX_THREADS:
        raise ParameterError(
            f"threads must be a whole number from 1 to {MAX_THREADS}, not {threads!r}."
        )
    return int(threads)


def written_arrays(code_object: Any) -> list[ArrayVariable]:
    """The arrays that a code object's statements, or its sum, assign to."""
    names = _assigned(code_object.code.cpp_file)
    arrays = [each for each in code_object.variables.values() if isinstance(each, ArrayVariable)]
    return [each for each in arrays if each.device.arrays[each] in names]


@lru_cache(1000)
def _assigned(code: str) -> frozenset[str]:
    return frozenset(re.findall(r"\b_ptr(\w+)\[[^;=]*\] \+?= ", code))


def is_noisy(code_object: Any) -> bool:
    return "_random_generators" in code_object.code.cpp_file


def can_be_shared(code_object: Any) -> bool:
    """Whether a code object is a loop in which each element changes only what is its own."""
    if code_object.template_name != "stateupdate" or keeps_state(code_object):
        return False
    written = written_arrays(code_object)
    return all(
        code_object.variable_indices[name] == "_idx"
        for name, variable in code_object.variables.items()
        if any(variable is each for each in written)
    ) and all(
        function.stateless and not _REACHES_OTHER_CELLS.search(code)
        for function, code in users_functions(code_object)
    )


def shared(code: str) -> str:
    """A code object's C++, changed to do only the share of the thread that calls it."""
    require_match(code.count(_ALL) == 1, "the loop of a state updater")
    code = code.replace("_random_generators[0]", "_random_generators[program::share]")
    require_match(not re.search(r"_random_generators(?!\[program::)", code), "the random numbers")
    return code.replace(_ALL, _SHARE)
