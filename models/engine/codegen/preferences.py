"""Brian2's preferences during a run: the defaults, and whatever `assemble` sets."""

import copy
from typing import Any

from brian2 import prefs

from ..errors import NotCompilable

THREADS = "devices.cpp_standalone.openmp_threads"
# cortisync starts the compiler and the program itself.
_REFUSED = {
    "codegen.cpp.compiler",
    "core.stop_on_keyboard_interrupt",
    "devices.cpp_standalone.extra_make_args_unix",
    "devices.cpp_standalone.make_cmd_unix",
    "devices.cpp_standalone.run_cmd_unix",
    "devices.cpp_standalone.run_environment_variables",
}


def defaults() -> dict[str, Any]:
    """Copies, since a model may append to a list."""
    found = {
        f"{category}.{name}": copy.copy(definition.default)
        for category, (definitions, _) in prefs.pref_register.items()
        for name, definition in definitions.items()
        if category != "logging"
    }
    # Left to itself, Brian2 answers Ctrl-C by ending the run as though it were complete.
    return found | {"core.stop_on_keyboard_interrupt": False, "codegen.target": "numpy"}


class Preferences(dict[str, Any]):
    """Takes the place of Brian2's table of preferences, and notes the `changes` to it.

    A number of OpenMP threads goes to `threads` instead, as cortisync shares out the work itself.
    """

    def __init__(self, values: dict[str, Any]) -> None:
        super().__init__(values)
        self.changes: tuple[tuple[str, str], ...] = ()
        self.threads = 1
        self._initial = {name: copy.copy(value) for name, value in values.items()}

    def __setitem__(self, name: str, value: Any) -> None:
        if name == THREADS:
            self.threads = max(value, 1)
        else:
            self.changes += ((name, repr(value)),)
            super().__setitem__(name, value)

    def added(self, name: str) -> list[Any]:
        """What a list holds now and did not hold at first. Flags stay with their arguments."""
        now, initial = list(self[name] or ()), self._initial[name] or []
        return now[len(initial) :] if now[: len(initial)] == initial else now

    def require_supported(self) -> None:
        for name in sorted(_REFUSED):
            if self[name] != self._initial[name]:
                raise NotCompilable(
                    f"The preference {name} cannot take effect, because cortisync starts the "
                    "compiler and the program itself. Remove that line. CXX chooses the compiler."
                )
