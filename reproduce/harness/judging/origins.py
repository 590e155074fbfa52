"""Whether a script is the collection's own, and its name among results."""

from pathlib import Path

from ..authoring import CLAIMS, COLLECTION, Script
from .catalogue import PAPERS


def is_built_in(script: Script) -> bool:
    return Path(script.file).resolve().is_relative_to(COLLECTION)


def is_users_addition(script: Script) -> bool:
    """Whether this is a user's script about one of the collection's papers."""
    return script.paper.name in PAPERS and not is_built_in(script)


def stored_name(script: Script) -> str:
    """A script's name in a folder of results, where a user's copy must not replace the paper's."""
    folder, file = COLLECTION / script.paper.name, Path(script.file).name
    has_twin = (folder / file).exists() or (folder / CLAIMS / file).exists()
    return f"{script.name}_own" if is_users_addition(script) and has_twin else script.name
