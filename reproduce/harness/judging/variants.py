"""A variant: the models that stand in for the papers' own, and how they differ from them."""

import dataclasses
import re
import secrets
import sys
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from cortisync.analysis.base.text import decode
from cortisync.models import Model, ParameterError, parameters
from cortisync.models.engine.codegen import generate
from cortisync.models.engine.definition import (
    describe,
    model_name,
    parse,
    parse_settings,
    plain,
    read_parameter_file,
    show,
    timed_from_zero,
)
from cortisync.models.engine.running import cache, key_of

from ..authoring import Paper

#: The model that takes the place of each of the papers' classes. A class left out stays as it is.
Variant = Mapping[type[Model], Model]


def variant_of(papers: Iterable[Paper], model: Model) -> Variant:
    """`model` in place of the class that it derives from."""
    if not isinstance(model, Model):
        raise ParameterError(f"Expected a model such as wells2006.Chain(), not {model!r}.")
    return {_replaced_class(_classes(papers), type(model)): timed_from_zero(model)}


def typed_variant(
    papers: Sequence[Paper], cls: type[Model] | None, settings: Sequence[str], file: Path | None
) -> Variant:
    """The variant that --model, --set and --params describe."""
    classes = {own: own for own in _classes(papers)}
    if cls is not None:
        classes[_replaced_class(list(classes), cls)] = cls
    union = all_parameters(classes.values(), " or ".join(dict.fromkeys(p.name for p in papers)))
    values = _edits(read_parameter_file(union, file), file, classes) if file else {}
    values |= parse_settings(union, settings)

    variant = {}
    for own, chosen in classes.items():
        try:
            model = chosen(**{n: v for n, v in values.items() if n in parameters(chosen)})
            variant[own] = timed_from_zero(model)
        except ParameterError as error:
            raise ParameterError(f"{model_name(chosen)}: {error}") from None
    return variant


def all_parameters(models: Iterable[Model | type[Model]], name: str) -> Any:
    """A class that has the parameters of all these, so that a value is read only once."""
    specs = {key: spec for each in [*models][::-1] for key, spec in parameters(each).items()}
    return dataclasses.make_dataclass(
        name, [(key, Any, spec.field()) for key, spec in specs.items()]
    )


def changed_fields(before: Model, after: Model) -> list[str]:
    """The fields of `after` that `before` lacks, or has with another value."""
    old = describe(before)
    return [name for name, new in describe(after).items() if name not in old or old[name] != new]


def describe_variant(paper: Paper, variant: Variant) -> dict[str, Any]:
    """How a variant differs from a paper's own models, as JSON data, and an `id` that tells it."""
    identity = []
    for own in filter(variant.__contains__, paper.models):
        model = variant[own]
        identity += [repr((name, describe(model)[name])) for name in changed_fields(own(), model)]
        identity += [] if type(model) is own else [_code_of(model)]
    return {"id": cache.fingerprint(identity), "changes": changes_of(paper, variant)}


def changes_of(paper: Paper, variant: Variant) -> list[dict[str, str]]:
    changes = []
    for own in filter(variant.__contains__, paper.models):
        before, after = own(), variant[own]
        rows = [("class", own.__name__, type(after).__name__)] if type(after) is not own else []
        rows += [(n, *_shown_apart(before, after, n)) for n in changed_fields(before, after)]
        changes += [
            {"model": model_name(own), "name": name, "paper": old, "variant": new}
            for name, old, new in rows
        ]
    return changes


def in_words(changes: Iterable[Mapping[str, str]]) -> str:
    """A variant's changes in one line, such as "MySheet, w_input = 4 nS"."""
    parts = (
        each["variant"] if each["name"] == "class" else f"{each['name']} = {each['variant']}"
        for each in changes
    )
    return ", ".join(dict.fromkeys(parts)) or "nothing changed"


def _classes(papers: Iterable[Paper]) -> list[type[Model]]:
    return list(dict.fromkeys(cls for paper in papers for cls in paper.models))


def nearest_base(cls: type, classes: Sequence[type[Model]]) -> type[Model] | None:
    """The one of `classes` that `cls` is, or most directly derives from."""

    # A user's file may be loaded twice, for a script and for --model, and so gives two classes.
    def origin(each: type) -> tuple[str, str]:
        return each.__qualname__, getattr(sys.modules.get(each.__module__), "__file__", "")

    known = {origin(each): each for each in classes}
    return next((known[origin(base)] for base in cls.__mro__ if origin(base) in known), None)


def _replaced_class(classes: Sequence[type[Model]], cls: type[Model]) -> type[Model]:
    if own := nearest_base(cls, classes):
        return own
    needed = " or ".join(map(model_name, classes)) or "a class in the paper's `models`"
    raise ParameterError(f"{cls.__name__} cannot stand in here. It must derive from {needed}.")


def is_same_variant(one: Mapping[str, Any] | None, other: Mapping[str, Any] | None) -> bool:
    """Whether two results of `describe_variant`, of any releases, are of one variant."""
    if one is None or other is None or one["changes"] != other["changes"]:
        return one == other
    is_told_in_full = all(
        c["name"] != "class" and not c["variant"].endswith("...") for c in one["changes"]
    )
    return is_told_in_full or one["id"] == other["id"]


def _edits(
    values: dict[str, Any], file: Path, classes: Mapping[type[Model], type[Model]]
) -> dict[str, Any]:
    """The values that a user means to change.

    A file from `cortisync params` names its class, and lists all its values. Those left at that
    class's defaults are no changes, and must not reach the paper's other class.
    """
    heading = re.search(r"# Parameters of ([\w.]+)", decode(file.read_bytes())[0])
    named = [cls for cls in classes.values() if heading and model_name(cls) == heading[1]]
    named += [cls for cls in classes if heading and model_name(cls) == heading[1]]
    if not named or len(classes) == 1:
        return values
    # A user's class may have other defaults than the file, and then the file's values count.
    standing_in = classes.get(named[0], named[0])
    defaults = [describe(cls()) for cls in (named[0], standing_in)]
    specs = parameters(standing_in)
    is_whole = len(values) > len(specs) / 2
    return {
        name: value
        for name, value in values.items()
        if not is_whole
        or name not in specs
        or any(plain(specs[name], value) != each.get(name) for each in defaults)
    }


def _shown_apart(before: Model, after: Model, name: str) -> tuple[str, str]:
    """Both values of a field, with all their digits if rounding would hide anything."""

    def shown(model: Model) -> str:
        if not hasattr(model, name):
            return "–"
        spec, value = parameters(model).get(name), getattr(model, name)
        text = show(spec, value) if spec else repr(value)
        if spec and spec.kind is float and len(text) <= 60 and value is not None:
            with suppress(ValueError):  # Rounding may have carried it out of its range.
                if not np.allclose(
                    np.asarray(parse(name, spec, text)), np.asarray(value), 1e-13, 0
                ):
                    text = str(plain(spec, value)).strip("[]")
        return text if len(text) <= 60 else f"{text[:57]}..."

    return shown(before), shown(after)


def _code_of(model: Model) -> str:
    """A key to the network that a user's class generates."""
    try:
        project = generate(model, 0)
        return key_of(project.sources | project.inputs)
    except Exception:  # The run will say why the network cannot be built.
        return secrets.token_hex()
