"""The user's files behind a model. A page holds them as they were, so it stops if one changes."""

import sys
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from cortisync.analysis.base.opened_files import opened_files
from cortisync.models import Model, ParameterError
from cortisync.models.engine.running import cache
from cortisync.models.engine.studies import is_users_file


def digests(names: Iterable[str]) -> dict[str, str]:
    """Of those that are the user's files, by the name as it was given."""
    found = {}
    for name in filter(is_users_file, [*names]):
        with suppress(OSError):
            found[name] = cache.fingerprint([Path(name).read_bytes()])
    return found


class Sources:
    def __init__(self, model: Model | None) -> None:
        classes = type(model).__mro__
        own = [getattr(sys.modules.get(cls.__module__), "__file__", "") for cls in classes]
        self._known = digests({*opened_files(), *own, str(getattr(model, "script_path", ""))})

    def require_unchanged(self, read: Mapping[str, str] | None = None) -> None:
        """`read` are the files as a run has found them."""
        self._known = {**(read or {}), **self._known}
        now = digests(self._known) | dict(read or {})
        if changed := [Path(n).name for n, old in self._known.items() if now.get(n) != old]:
            raise ParameterError(
                f"{', '.join(changed)} has changed since the explorer started, so this page no "
                "longer shows your model. Start the explorer again."
            )
