"""Where a paper's files lie, and how one of them is imported."""

import hashlib
import importlib
import sys
from pathlib import Path
from types import ModuleType

from cortisync.models import ParameterError
from cortisync.models.engine.errors import explain

COLLECTION = Path(__file__).resolve().parents[2]
#: The subfolder of a paper's folder that holds its claims.
CLAIMS = "claims"
#: How the name of a module begins that `load_file` made of a user's file.
USERS = "user_"


def paper_folder(file: str | Path) -> Path:
    """The folder of the paper that a script or a file of claims belongs to."""
    folder = Path(file).resolve().parent
    # A user's folder may itself be called "claims", and then keeps its own record.
    is_inner = folder.name == CLAIMS and not (folder / "recorded.json").exists()
    return folder.parent if is_inner and any(folder.parent.glob("*.py")) else folder


def load_file(path: Path) -> ModuleType:
    """Import a file. A user's file may import its neighbours, and those of its paper's folder."""
    path = path.resolve()
    if not path.is_file():
        raise ParameterError(f"There is no file {path}.")
    if path.is_relative_to(COLLECTION):
        parts = path.relative_to(COLLECTION).with_suffix("").parts
        return importlib.import_module(".".join(("cortisync.reproduce", *parts)))

    name = f"{USERS}{hashlib.sha256(bytes(path)).hexdigest()[:12]}"
    module = sys.modules[name] = ModuleType(name)
    module.__file__ = str(path)
    for folder in (paper_folder(path), path.parent):
        if str(folder) not in sys.path:
            sys.path.append(str(folder))
    try:
        # Not through the import system, whose bytecode can outlive a quick edit.
        exec(compile(path.read_bytes(), str(path), "exec"), vars(module))
    except Exception as error:
        raise ParameterError(f"Cannot load {path}: {explain(error)}") from error
    return module
