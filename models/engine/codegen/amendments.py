"""What an experiment needs of Brian2's private parts, to change or read a finished network."""

import re
from collections.abc import Iterator, Sequence
from contextlib import AbstractContextManager
from typing import Any

import numpy as np
from brian2 import BrianObject, CodeRunner, Equations, NeuronGroup, get_device
from brian2.equations.codestrings import Expression
from brian2.equations.equations import SingleEquation

from ..errors import ParameterError
from .substitution import replaced


def add_equations(group: NeuronGroup, text: str, variable: str = "", term: str = "") -> None:
    """Give a group more parameters and subexpressions, and a variable's rate of change a term."""
    added = Equations(text)
    for attribute in ("user_equations", "equations"):
        lines = dict(getattr(group, attribute))
        if old := lines.get(variable):
            is_held = attribute == "equations" and "unless refractory" in old.flags
            rate = Expression(f"{old.expr} + {'int(not_refractory)*' * is_held}{term}")
            lines[variable] = SingleEquation(old.type, variable, old.dim, "float", rate, old.flags)
        setattr(group, attribute, Equations(list(lines.values())) + added)
    for name, line in added.items():
        traits = {"dimensions": line.dim, "dtype": bool if line.var_type == "boolean" else float}
        if line.expr:
            group.variables.add_subexpression(
                name, line.expr.code, scalar=bool(line.flags), **traits
            )
        else:
            group.variables.add_array(name, len(group), constant="constant" in line.flags, **traits)


def statements_of(objects: Sequence[BrianObject]) -> Iterator[tuple[CodeRunner, str]]:
    """What runs statements, such as a reset, a synapse or a sum over synapses, with its code."""
    for each in objects:
        if isinstance(each, CodeRunner):
            own = vars(each)
            resets = getattr(each.group, "event_codes", {}) if each.template == "reset" else {}
            summed = "target_varname" in own and f"{each.target_varname} = 0"
            code = summed or own.get("code") or resets.get(own.get("event")) or each.abstract_code
            if each is not getattr(each.group, "state_updater", None):
                yield each, code or ""


def assigned_by(code: str) -> list[tuple[str, str, str]]:
    """The variable, the operator and the value of each statement."""
    return re.findall(r"(?m)(?:^|;)\s*(\w+)\s*([-+*/]?=)(?!=) *([^#;\n]*)", code)


def require_any(masks: Sequence[Any], message: str) -> None:
    """Refuse arrays that are false throughout. If only the program fills them, it does that."""
    try:
        if not any(each.get_value().any() for each in masks):
            raise ParameterError(message)
    except NotImplementedError:
        names = map(get_device().get_array_name, masks)
        counts = " + ".join(f"std::count({name}, {name} + _num_{name}, true)" for name in names)
        get_device().insert_code("main", f'if (!({counts})) program::fail(2, "{message}");')


def require_zero(variable: Any, message: str) -> None:
    """Refuse an array that has been given values. If only the program knows them, it does that."""
    try:
        if variable.get_value().any():
            raise ParameterError(message)
    except NotImplementedError:
        name = get_device().get_array_name(variable, access_data=False)
        ends = (
            f"{name}.begin(), {name}.end()" if variable.dynamic else f"{name}, {name} + _num_{name}"
        )
        is_set = f"std::any_of({ends}, [](double x) {{ return x != 0; }})"
        get_device().insert_code("main", f'if ({is_set}) program::fail(2, "{message}");')


def remembering_synapses() -> AbstractContextManager[None]:
    """Keep readable the variables of synapses that Python has wired and filled, or left at zero."""
    device = get_device()
    fill, make, known = (
        device.fill_with_array,
        device.code_object,
        vars(device).get("array_cache", {}),
    )

    def ends_of(synapses: Any) -> np.ndarray | None:
        return known.get(vars(synapses).get("synapses", synapses).variables.get("_synaptic_pre"))

    def fill_known(variable: Any, values: Any) -> None:
        fill(variable, values)
        ends = ends_of(variable.owner) if variable.dynamic else None
        if ends is not None and np.size(values) in (1, ends.size):
            known[variable] = np.resize(np.asarray(values, variable.dtype), ends.size)

    def make_known(owner: Any, *args: Any, **options: Any) -> Any:
        variables = vars(owner).get("_registered_variables", ())
        before = {each: known.get(each, np.zeros(0, each.dtype)) for each in variables}
        made = make(owner, *args, **options)
        if made.template_name == "synapses_create_array" and (ends := ends_of(owner)) is not None:
            for each, old in before.items():
                if old is not None and not each.read_only:
                    known[each] = np.pad(old, (0, ends.size - old.size))
        return made

    return replaced((device, "fill_with_array", fill_known), (device, "code_object", make_known))
