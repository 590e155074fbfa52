"""Verdicts for people and programs: claims.json, tables, the page and a notebook's view."""

from .assessment import assess
from .folder import (
    folder_for,
    read_results,
    require_distinct,
    require_same_kind,
    write_map,
    write_results,
)

__all__ = [
    "assess",
    "folder_for",
    "read_results",
    "require_distinct",
    "require_same_kind",
    "write_map",
    "write_results",
]
