"""What every stored file says about where it came from."""

import json
from functools import cache
from importlib.metadata import version
from typing import Any

from ..definition import Model, describe, model_name, unnoted

FORMAT_VERSION = 1


@unnoted()
def provenance(model: Model) -> dict[str, Any]:
    """The attributes that say where a stored dataset came from."""
    return {
        "format_version": FORMAT_VERSION,
        "model": model_name(model),
        "parameters": json.dumps(describe(model)),
        "versions": versions(),
    }


@cache
def versions() -> str:
    names = ("cortisync", "brian2", "numpy", "scipy", "xarray")
    return json.dumps({name: version(name) for name in names})
