"""Spare Brian2 the texts that it composes for its debug log, which take a third of a small run."""

import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from types import SimpleNamespace
from typing import Any

from brian2 import BrianLogger, Quantity
from brian2.codegen import codeobject
from brian2.codegen.templates import MultiTemplate
from brian2.core import base, preferences

from .replacing import replaced
from .reuse import once

_devices = sys.modules["brian2.devices.device"]
_in_best_unit = Quantity.in_best_unit
_View = preferences.BrianGlobalPreferencesView


@contextmanager
def without_diagnostics() -> Iterator[None]:
    with ExitStack() as restore:
        for owner, name, substitute in [
            (BrianLogger, "diagnostic", _nothing),
            (BrianLogger, "debug", _nothing),
            (codeobject, "code_representation", _nothing),
            (_devices, "code_representation", _nothing),
            (MultiTemplate, "__str__", _nothing),
            # Each `prefs.core` or the like writes its own manual.
            (preferences, "BrianGlobalPreferencesView", _view),
            # Each object notes the whole stack of calls that made it.
            (base, "traceback", SimpleNamespace(extract_stack=tuple)),
            (Quantity, "in_best_unit", _remembered_text),
        ]:
            restore.enter_context(replaced(owner, name, substitute))
        yield


def _nothing(*args: Any, **options: Any) -> str:
    return ""


def _view(category: str, of: Any) -> Any:
    return once(("view", category, id(of)), lambda: _View(category, of))


def _remembered_text(value: Quantity, *args: Any, **options: Any) -> Any:
    if value.ndim:
        return _in_best_unit(value, *args, **options)
    key = ("text", value.tobytes(), value.dtype, value.dim, args, *options.items())
    return once(key, lambda: _in_best_unit(value, *args, **options))
