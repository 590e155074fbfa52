"""What a model's groups and synapses compute, read from the network that it builds."""

from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from brian2 import CodeRunner, NeuronGroup, Quantity, Synapses
from brian2.equations.equations import SingleEquation
from brian2.utils.stringtools import get_identifiers

from ..definition import Model, whole_group
from ..units import in_words
from .numpy_target import built_dry


class Dynamics(NamedTuple):
    """One group or set of synapses.

    `rules` are its statements, each after the words for when it applies. `constants` are the
    numbers that the equations and rules name, as they are in the last run.
    """

    name: str
    summary: str
    equations: list[SingleEquation]
    rules: list[tuple[str, str]]
    constants: dict[str, Any]


def dynamics_of(model: Model) -> list[Dynamics]:
    """The model's groups of cells and then its synapses, in the order of their names."""
    with built_dry(model) as network:
        objects = sorted(network.sorted_objects, key=lambda o: (isinstance(o, Synapses), o.name))
        outer = getattr(network, "variables_of_script", {})
        groups = (each for each in objects if isinstance(each, NeuronGroup | Synapses))
        return [_dynamics(each, objects, outer) for each in groups]


def _dynamics(group: Any, objects: list[Any], outer: dict[str, Any]) -> Dynamics:
    if isinstance(group, Synapses):
        ends = (whole_group(each)[0].name for each in (group.source, group.target))
        summary = "Synapses from {} to {}.".format(*ends)
        equations = list({**group.equations, **(group.event_driven or {})}.values())
        rules = [(f"On a {p.prepost}synaptic {p.event}", p.code) for p in group._pathways]
        for name, sum_ in group.summed_updaters.items():
            rules.append(("Summed over the synapses", f"{name} = {sum_.expression}"))
        if group.subexpression_updater:
            rules.append(("At each step", group.subexpression_updater.abstract_code))
    else:
        summary = f"A group of size {len(group):,}."
        equations, rules = list(group.user_equations.values()), []
        for event, condition in group.events.items():
            rules.append((f"Condition for a {event}", condition))
            rules.append((f"After a {event}", group.event_codes.get(event, "")))
        if (pause := group._refractory) is not False:
            rules.append(("Refractoriness", pause if isinstance(pause, str) else in_words(pause)))
    for each in objects:
        if type(each) is CodeRunner and whole_group(each.group)[0].name == group.name:
            every = f"Every {in_words(each.clock.dt)}" if hasattr(each.clock, "dt") else "At times"
            rules.append((every, each.abstract_code))
    method = getattr(group.state_updater, "method_choice", None)
    if isinstance(method, str) and group.equations.diff_eq_names:
        summary += f" Integration method: {method}."

    rules = [(when, code) for when, code in rules if code.strip()]
    codes = [code for _, code in rules] + [each.expr.code for each in equations if each.expr]
    known = {**outer, **(group.namespace or {})}
    constants = {
        name: known[name]
        for name in sorted(get_identifiers("\n".join(codes)) - group.variables.keys())
        if type(known.get(name)) is Quantity or isinstance(known.get(name), Real)
        if np.ndim(known[name]) == 0
    }
    return Dynamics(group.name, summary, equations, rules, constants)
