"""`cortisync copy`"""

import ast
import inspect
import keyword
import os
import re
from collections import defaultdict
from pathlib import Path

from .output import say

_DOCSTRING = '    """A variant of {name}. Add parameters here, as in `gain: float = 1.0`."""'


def copy(model: str, file: Path, /) -> None:
    """Write a model's Brian2 code to a file of your own, as a subclass to edit.

    Parameters
    ----------
    model
        A paper (`wilson1991`), or one of its classes (`chapman2002.AveragingLattice`).
    file
        The new file. Its name gives that of the class: `my_sheet.py` holds `MySheet`.
    """
    from cortisync.analysis.base.writing import write_file
    from cortisync.models import ParameterError
    from cortisync.models.engine.definition import model_name
    from cortisync.reproduce.harness.judging import find_model, paper_of

    if ".py" in model.casefold():
        raise ParameterError(f"copy takes a built-in model, such as wilson1991, not {model}.")
    if file.suffix != ".py":
        raise ParameterError(f"The name of the copy must end in .py, and {file} does not.")
    if os.path.lexists(file.expanduser()):
        raise ParameterError(f"{file} exists already. Choose another name, or move it away.")
    cls = find_model(model)
    name, text = _as_subclass(cls, model_name(cls), file.stem)
    write_file(file, text)
    say(f"Wrote the class {name} to {file}. Edit it, and name it as {file}:{name}.")
    for other in set(getattr(paper_of(cls()), "models", ())) - {cls}:
        say(f"Figures of {model_name(other)} keep that model, which you can copy as well.")


def _as_subclass(cls: type, full_name: str, stem: str) -> tuple[str, str]:
    """The name and text of a subclass of `cls` that repeats its network file."""
    written = next(each for each in cls.__mro__ if "assemble" in vars(each))
    source = Path(inspect.getfile(written)).read_text(encoding="utf-8")
    name = "".join(word[0].upper() + word[1:] for word in re.findall(r"[A-Za-z0-9]+", stem))
    if not name.isidentifier() or keyword.iskeyword(name) or name in f"{source} {cls.__name__}":
        name = f"My{name}"

    *body, definition = ast.parse(source).body
    assert isinstance(definition, ast.ClassDef)
    lines, docstring = source.splitlines(), definition.body[0]
    heading = [f"class {name}({cls.__name__}):", _DOCSTRING.format(name=full_name)]
    lines[definition.lineno - 1 : docstring.end_lineno] = heading

    # The file's relative imports are of public names, which a user takes from the packages.
    relative = [node for node in body if isinstance(node, ast.ImportFrom) and node.level]
    imports: dict[str, list[str]] = defaultdict(list)
    for node in relative:
        package = "cortisync.models" + f".{full_name.split('.')[0]}" * (node.level == 1)
        imports[package] += [each.name for each in node.names]
    text = "\n".join(
        f"from {package} import {', '.join(sorted(imports[package]))}"
        for package in sorted(imports)
    )
    base = written.__bases__[0].__name__
    lines[relative[0].lineno - 1 : relative[-1].end_lineno] = [text.replace(base, cls.__name__)]
    return name, "\n".join(lines) + "\n"
