"""The runs of a study, which builds a network anew only for what Python reads."""

import math
import secrets
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

import xarray as xr

from ..definition import Model, model_name, parameters, plain
from ..errors import ParameterError
from ..running import Numbers, Template, explaining_errors, find_compiler, run_project, simulate

Change = dict[str, Any]

_MOST_TEMPLATES, _MOST_BYTES = 64, 200e6
#: In each process, the latest networks of one study, by the study, the seed and the other values.
_templates: dict[tuple[str, int, str], tuple[Template, Numbers]] = {}


@dataclass(frozen=True)
class Simulator:
    """Simulates changes of a `model`. Those of the `unread` parameters are only written down."""

    model: Model
    unread: tuple[str, ...]
    study: str = field(default_factory=secrets.token_hex)

    @classmethod
    def of(cls, model: Model, changes: Iterable[Change], repeats: Mapping[str, int]) -> "Simulator":
        """For the parameters in `repeats`, which gives the number of values that each will take.

        One that none of the networks of `changes` uses is refused.
        """
        unused, unread, tried = set(repeats), None, set()
        for change in changes:
            if unread is not None and cls(model, (*unread,)).group_of(change) in tried:
                continue
            try:
                template = Template.of(replace(model, **change), 0)
            except Exception:  # The run itself will say why.
                return cls(model, ())
            if unread is None:
                unread = [name for name in repeats if not template.is_read(name)]
            tried.add(cls(model, (*unread,)).group_of(change))
            if not (unused := {name for name in unused if not template.is_used(name)}):
                break
        for name in sorted(unused):
            raise ParameterError(
                f"Varying {name} would change nothing: no equation of {model_name(model)} names "
                "it, and with these values its code does not read it."
            )
        # The stated duration is no number of the program, and finding the others takes a build.
        unread = [name for name in unread or () if name != "duration" and repeats[name] > 1]
        is_worth = find_compiler() and math.prod(repeats[name] for name in unread) > 3
        return cls(model, tuple(unread) if is_worth else ())

    def group_of(self, change: Change) -> str:
        """The same for all changes that share a network."""
        specs = parameters(self.model)
        return repr([plain(specs[n], value) for n, value in change.items() if n not in self.unread])

    def __call__(self, change: Change, seed: int) -> xr.Dataset:
        model = replace(self.model, **change)
        if not self.unread:
            return simulate(model, seed)
        with explaining_errors(model):
            if (key := (self.study, seed, self.group_of(change))) not in _templates:
                _make_room(self.study)
                template = Template.of(model, seed)
                _templates[key] = template, template.places(self.unread)
            template, places = _templates[key]
            if places.keys() != set(self.unread) or any(getattr(model, n) is None for n in places):
                return simulate(model, seed)
            if hasattr(model, "_check_interventions"):  # An experiment checks them as it is built.
                model._check_interventions(template.project.layout.attrs["duration"])  # noqa: SLF001
            return run_project(model, template.at(model, places))


def _make_room(study: str) -> None:
    size = sum(
        len(data) for each, _ in _templates.values() for data in each.project.inputs.values()
    )
    is_other = any(key[0] != study for key in _templates)
    if is_other or len(_templates) >= _MOST_TEMPLATES or size > _MOST_BYTES:
        _templates.clear()
