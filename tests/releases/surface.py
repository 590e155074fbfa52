"""The public names, arguments and flags of the code as it is.

To record those that a release's user docs show, run this in its checkout:
python tests/releases/surface.py > tests/releases/COMMIT.json
"""

import importlib
import inspect
import json
import re
from pathlib import Path

from cortisync.reproduce.cli import app
from cortisync.reproduce.harness.judging import PAPERS, find_scripts

PACKAGES = ["models", "analysis", "reproduce", "reproduce.harness"]


def arguments(function):
    """Each argument in order, with * in front if it is a keyword only and = behind if optional."""
    return [
        "*" * (each.kind is each.KEYWORD_ONLY)
        + each.name
        + "=" * (each.default is not each.empty or "VAR" in each.kind.name)
        for each in inspect.signature(function).parameters.values()
    ]


def is_ours(item):
    return (getattr(item, "__module__", None) or getattr(item, "__name__", "")).startswith("corti")


def members(name, item):
    """The public names in and under `item`, each with its arguments if it takes any."""
    constructor = item.__init__ if inspect.isclass(item) else item
    is_tuple = inspect.isclass(item) and issubclass(item, tuple)
    constructor = item.__new__ if is_tuple else constructor
    yield name, " ".join(arguments(constructor)) if inspect.isfunction(constructor) else ""
    if inspect.ismodule(item):
        own = [
            key
            for key, value in vars(item).items()
            if key.isupper() or getattr(value, "__module__", None) == item.__name__
        ]
        inner = getattr(item, "__all__", [] if hasattr(item, "__path__") else own)
    elif inspect.isclass(item):
        inner = {key for base in item.__mro__ if is_ours(base) for key in vars(base)}
    else:
        inner = []
    for key in sorted(inner):
        if not key.startswith("_"):
            yield from members(f"{name}.{key}", getattr(item, key))


def flags(command):
    options = command.assemble_argument_collection(default_parameter=app.default_parameter)
    return " ".join(name for option in options for name in option.names)


def surface():
    names = {}
    for package in PACKAGES:
        names |= members(package, importlib.import_module(f"cortisync.{package}"))
    commands = {name: flags(app[name]) for name in app if not name.startswith("-")}
    scripts = find_scripts([*PAPERS, "comparison"])
    return {
        "names": names,
        "commands": commands,
        "scripts": [f"{script.paper.name}/{script.name}" for script in scripts],
    }


def documented(whole):
    """The part of the surface that the user docs show as code."""
    pages = [Path("README.md"), *sorted(Path("docs").rglob("*.md"))]
    text = "\n".join(p.read_text() for p in pages if p.stem not in ("architecture", "upgrading"))
    code = " ".join(re.findall(r"(?s)```.*?```|`[^`]*`", text))
    words = set(re.findall(r"--[\w-]+|\w+", code))
    return {
        "names": {
            n: a
            for n, a in whole["names"].items()
            if words >= set(n.split(".")[1:][-2:]) - {"harness"}
        },
        "commands": {
            name: " ".join(flag for flag in flags.split() if flag in words)
            for name, flags in whole["commands"].items()
        },
        "scripts": whole["scripts"],
    }


if __name__ == "__main__":
    print(json.dumps(documented(surface()), indent=1))
