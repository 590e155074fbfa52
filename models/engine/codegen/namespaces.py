"""Let all equations see a model's fields, and never take something else for one in silence."""

import inspect
import re
from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from numbers import Real
from typing import Any

from brian2 import DEFAULT_CONSTANTS, DEFAULT_UNITS, Group, Network, Quantity
from brian2.core.variables import Constant, VariableView
from brian2.utils.stringtools import get_identifiers

from ..definition import missing_annotation, model_name, note_named
from ..errors import ParameterError
from ..units import in_words
from .substitution import replaced

# Variables that Brian2 gives a group, though no equation declares them.
_UNDECLARED = {"N", "N_incoming", "N_outgoing", "i", "j", "t", "t_in_timesteps", "delay"}
_UNDECLARED |= {"lastspike", "lastupdate", "not_refractory"}


class _Unresolved(ParameterError, KeyError):
    """Brian2 catches a KeyError where it only tries a name."""

    __str__ = ParameterError.__str__


@contextmanager
def seeing_fields(model: Any) -> Iterator[None]:
    """Look names up in `model.namespace()`: after a group's own and local ones, before globals."""
    fields, resolve_all = model.namespace(), Group.resolve_all
    only_assigned: set[str] = set()

    def resolve(
        group: Group,
        identifiers: Any,
        run_namespace: Mapping[str, Any],
        user_identifiers: Any = None,
        additional_variables: Any = None,
    ) -> Any:
        note_named(name for name in identifiers if name not in group.variables)
        named = fields.keys() & identifiers
        known = (group.variables, additional_variables or (), group.namespace or ())
        needed = {
            name: fields[name]
            for name in named
            if not any(name in each for each in known)
            and (name not in run_namespace or _is_global(name, run_namespace[name]))
        }
        namespace = {**run_namespace, **needed} if needed else run_namespace
        try:
            found = resolve_all(
                group, identifiers, namespace, user_identifiers, additional_variables
            )
        except KeyError as error:
            if name := re.match(r'The identifier "(\w+)" could not be resolved\.$', error.args[0]):
                raise _Unresolved(_how_to_define(model, name[1], group)) from None
            raise
        for field in named - only_assigned:
            if user_identifiers is None or field in user_identifiers:
                _require_visible(model, field, fields[field], found[field], group)
        return found

    def noting_target(assign: Callable[..., None]) -> Callable[..., None]:
        def assign_noted(view: VariableView, item: Any, code: str, **options: Any) -> None:
            only_assigned.update({view.name} - get_identifiers(code))
            try:
                assign(view, item, code, **options)
            finally:
                only_assigned.clear()

        return assign_noted

    setters = ("set_with_expression", "set_with_expression_conditional")
    with replaced(
        (Group, "resolve_all", resolve),
        *((VariableView, name, noting_target(getattr(VariableView, name))) for name in setters),
    ):
        yield


class _Fields(dict[str, Any]):
    """Fields for a group. It refuses one to which `assemble` has given a rival."""

    def __init__(self, fields: Mapping[str, Any], rivals: Mapping[str, Any]) -> None:
        super().__init__(fields)
        self._rivals = rivals

    def __getitem__(self, name: str) -> Any:
        value = super().__getitem__(name)
        if name in self._rivals:
            raise ParameterError(
                f"assemble ends with a local variable {name} = {in_words(self._rivals[name])}, "
                f"but the run that follows would use the field {name} = {in_words(value)}. Set the "
                "field, and give an earlier phase its own value with "
                f'net.run(..., namespace={{"{name}": ...}}).'
            )
        return value


def share_fields(model: Any, network: Network, local_variables: Mapping[str, Any]) -> None:
    """Put the fields behind each group's own namespace, so that plain Brian2 sees them too."""
    fields = model.namespace()
    rivals = {
        name: value
        for name, value in local_variables.items()
        if name in fields
        and isinstance(value, Real | Quantity)
        and not getattr(value, "shape", ())
        and float(value) != float(fields[name])
    }
    owners = [getattr(each, "group", each) for each in network.sorted_objects]
    for group in {each.name: each for each in owners if isinstance(each, Group)}.values():
        own = {} if group.namespace is None else group.namespace
        lacking = {n: v for n, v in fields.items() if n not in own and n not in group.variables}
        if lacking:
            group.namespace = ChainMap(own, _Fields(lacking, rivals))


def is_script(model: Any) -> bool:
    """Whether `from_script` made the model. A script has its own variables and time step."""
    return hasattr(type(model), "script_path")


def _how_to_define(model: Any, name: str, group: Group) -> str:
    if is_script(model):
        return f"{group.name} names {name}, which the script has not defined at that point."
    return missing_annotation(type(model), name) or (
        f"{group.name} names {name}, which is neither a variable of it nor a field that holds one "
        "number. Equations do not see local or global variables. Make it a field, such as "
        f'`{name}: float = 1.0`, or give the object namespace={{"{name}": {name}}}.'
    )


def _is_global(name: str, value: Any) -> bool:
    """Whether Brian2 found `value` among the globals of the code that called it."""
    frame = inspect.currentframe()
    while frame and re.match(r"brian2\.|cortisync\.models\.engine\.", _module_of(frame)):
        frame = frame.f_back
    return bool(frame and frame.f_globals.get(name) is value and name not in frame.f_locals)


def _module_of(frame: Any) -> str:
    return str(frame.f_globals.get("__name__"))


def _require_visible(model: Any, name: str, value: Any, found: Any, group: Group) -> None:
    is_given = name in ("I_ext", "x", "y") and name in group.variables
    if is_given and any("." in model_name(base) for base in type(model).__mro__):
        raise ParameterError(
            f"The group {group.name} has a variable {name}, which hides the model's field "
            f"{name} = {in_words(value)}. Give the field another name."
        )
    if name not in group.variables:
        is_brians = name in DEFAULT_CONSTANTS or name in DEFAULT_UNITS
    else:
        declared = getattr(getattr(group, "equations", None), "names", ())
        is_brians = name not in declared and (
            name in _UNDECLARED or name.endswith(("_pre", "_post"))
        )
    if is_brians and not (isinstance(found, Constant) and found.value == float(value)):
        raise ParameterError(
            f"In {group.name}, {name} has a meaning that Brian2 gives it, which hides the model's "
            f"field {name} = {in_words(value)}. Give the field another name."
        )
