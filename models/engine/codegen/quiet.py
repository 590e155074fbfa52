"""Spare Brian2 the texts that it composes for its debug log, which take a third of a small run."""

import sys
from contextlib import AbstractContextManager
from types import SimpleNamespace
from typing import Any

from brian2 import BrianLogger, Quantity
from brian2.codegen import codeobject
from brian2.codegen.templates import MultiTemplate
from brian2.core import base, preferences

from ..definition import replaced
from .reuse import once

_devices = sys.modules["brian2.devices.device"]
_BRIAN2 = sys.modules["brian2"].__path__[0]
_in_best_unit = Quantity.in_best_unit
_View = preferences.BrianGlobalPreferencesView


def without_diagnostics() -> AbstractContextManager[None]:
    return replaced(
        (BrianLogger, "diagnostic", _nothing),
        (BrianLogger, "debug", _nothing),
        (codeobject, "code_representation", _nothing),
        (_devices, "code_representation", _nothing),
        (MultiTemplate, "__str__", _nothing),
        # Each `prefs.core` or the like writes its own manual.
        (preferences, "BrianGlobalPreferencesView", _view),
        # Each object notes the whole stack of calls that made it, and shows only the last.
        (base, "traceback", SimpleNamespace(extract_stack=_last_call)),
        (Quantity, "in_best_unit", _remembered_text),
    )


def _last_call() -> list[tuple[str, int, str, str]]:
    frame = sys._getframe(1)
    while frame.f_back and frame.f_code.co_filename.startswith(_BRIAN2):
        frame = frame.f_back
    return [(frame.f_code.co_filename, frame.f_lineno, frame.f_code.co_name, "")]


def _nothing(*args: Any, **options: Any) -> str:
    return ""


def _view(category: str, of: Any) -> Any:
    return once(("view", category, id(of)), lambda: _View(category, of))


def _remembered_text(value: Quantity, *args: Any, **options: Any) -> Any:
    if value.ndim:
        return _in_best_unit(value, *args, **options)
    key = ("text", value.tobytes(), value.dtype, value.dim, args, *options.items())
    return once(key, lambda: _in_best_unit(value, *args, **options))
