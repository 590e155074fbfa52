"""Refuse work that cannot fit in memory before any of it is done."""

import os

from .errors import ParameterError

MAX_BYTES = 16e9


def require_memory(size: float, what: str, advice: str) -> None:
    """Raise if `what` needs more than 16 GB or half of this machine's memory."""
    limit = min(MAX_BYTES, os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / 2)
    if size > limit:
        raise ParameterError(
            f"{what} would need about {size / 1e9:,.1f} GB of memory, and the limit here is "
            f"{limit / 1e9:.1f} GB. {advice}"
        )
