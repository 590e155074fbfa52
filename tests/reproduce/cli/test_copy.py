import ast
import importlib
from dataclasses import fields

import pytest

from cortisync.models import mougeot
from cortisync.models.engine.codegen import generate
from cortisync.models.engine.definition import model_name
from cortisync.reproduce.cli import main
from cortisync.reproduce.harness.judging import find_model
from tests.miniatures import MINIATURES


@pytest.mark.parametrize("model", [*MINIATURES, mougeot.Population()], ids=model_name)
def test_an_unedited_copy_is_the_same_program_and_uses_public_names(model, tmp_path):
    file = tmp_path / "my_own.py"
    assert main(["copy", model_name(model), str(file)]) == 0
    cls = find_model(f"{file}:MyOwn")
    assert cls.__bases__ == (type(model),)
    assert cls.assemble is not type(model).assemble
    copy = cls(**{field.name: getattr(model, field.name) for field in fields(model)})
    theirs, ours = generate(model, 1), generate(copy, 1)
    assert (ours.sources, ours.inputs) == (theirs.sources, theirs.inputs)

    for node in ast.parse(file.read_text(encoding="utf-8")).body:
        if isinstance(node, ast.ImportFrom) and node.module.startswith("cortisync"):
            public = importlib.import_module(node.module).__all__
            assert {each.name for each in node.names} <= set(public)


@pytest.mark.parametrize(("stem", "name"), [("chain", "MyChain"), ("2 loops", "My2Loops")])
def test_any_name_of_a_file_gives_a_class(stem, name, tmp_path):
    assert main(["copy", "wells2006", str(file := tmp_path / f"{stem}.py")]) == 0
    assert find_model(str(file)).__name__ == name


@pytest.mark.parametrize(
    ("model", "file", "message"),
    [
        ("li2005", "taken.py", "exists already"),
        ("li2005", "new.txt", "must end in .py"),
        ("li2050", "new.py", "Did you mean li2005"),
        ("taken.py", "new.py", "takes a built-in model"),
    ],
)
def test_a_refusal_writes_nothing(model, file, message, tmp_path, capsys):
    (tmp_path / "taken.py").write_text("mine")
    assert main(["copy", model, str(tmp_path / file)]) == 2
    assert message in capsys.readouterr().err
    assert [each.read_text() for each in tmp_path.iterdir()] == ["mine"]
