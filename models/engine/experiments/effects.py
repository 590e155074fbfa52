"""What a stimulus or a silence adds to a network: a few variables, and lines of Brian2 code."""

from collections import ChainMap
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
from brian2 import (
    DimensionMismatchError,
    Network,
    NetworkOperation,
    NeuronGroup,
    Quantity,
    TimedArray,
    get_unit,
    second,
)
from brian2.parsing.expressions import parse_expression_dimensions
from brian2.utils.stringtools import get_identifiers, word_substitute

from ..codegen import add_equations, assigned_by, require_any, statements_of
from ..definition import Groups, Model, unnoted, whole_group, whole_steps
from ..errors import ParameterError
from ..units import units_of
from .selection import meeting, named_cells

_NEVER = 1e9 * second


class Intervention(NamedTuple):
    """Its settings are the model's parameters `<name>_...`, and those called as its `keywords`.

    Cells are named and numbered as in the class `base`, even if a subclass records fewer.
    """

    name: str
    keywords: tuple[str, ...]
    is_stimulus: bool
    base: type[Model]

    def apply(self, model: Model, network: Network, seed: int) -> None:
        """Change the groups that it concerns, unless that was done before an earlier run."""
        name, groups = self.name, Groups(network, self.base.populations)
        labels = {"population": groups.population_of_cells(), **self.base.cell_labels(model)}
        where, rng = getattr(model, f"{name}_where"), np.random.default_rng([seed, *name.encode()])
        parts = named_cells(groups, labels["population"], getattr(model, f"{name}_cells"))
        new = [(part, mask) for part, mask in parts if name not in _done(whole_group(part)[0])]
        changed = {(whole := whole_group(part)[0]).name: whole for part, _ in new}
        values, chosen = self._values(model) if new else {}, f"{name}_chosen"
        for group in changed.values():
            self._declare(model, groups, group, values)
            if self.is_stimulus:
                _stimulate(name, model, groups, group)
            else:
                _silence(name, groups, group)

        masks, left_to_brian2 = {key: np.zeros(len(g), bool) for key, g in changed.items()}, []
        with _blaming(f"{name}_where", where):
            for part, mask in new:
                whole, first = whole_group(part)
                numbers = groups.numbering.get(part.name)
                own = {n: np.asanyarray(v)[numbers] for n, v in labels.items()} if numbers else {}
                meets = meeting(where, part, own, model, values, rng) if where else mask
                if meets is None:
                    left_to_brian2.append(whole[first : first + len(part)])
                masks[whole.name][first : first + len(part)] |= mask & (meets is None or meets)
            for key, mask in masks.items():
                changed[key].state(chosen)[:] = mask
            for part in left_to_brian2:
                part.state(chosen).set_item("True", f"{chosen} and ({where})", 0, _outer(network))
        if len(new) == len(parts):
            flags = [group.variables[chosen] for group in changed.values()]
            require_any(flags, f"The cells and where of {name} choose no cell.")
        for group in changed.values():
            _done(group).append(name)

    def _values(self, model: Model) -> dict[str, Any]:
        """What its code can name. Only Brian2 gets the numbers, so a sweep need not build anew."""
        with unnoted():
            names = (*self.keywords, f"{self.name}_start", f"{self.name}_stop")
            values = {name: getattr(model, name) for name in names}
        return {key: _NEVER if value is None else value for key, value in values.items()} | {
            key: TimedArray(getattr(model, key), getattr(model, f"{key}_dt"), name=key)
            for key in self.keywords
            if np.ndim(values[key])
        }

    def _declare(self, model: Model, groups: Groups, group: Any, values: dict[str, Any]) -> None:
        """`<name>_on` is true in the chosen cells, from the step that is nearest to the start."""
        name, time = self.name, "t"
        if not isinstance(group, NeuronGroup):
            raise ParameterError(f"{name} needs a NeuronGroup, and {group.name} is none.")
        codes = [code for each, code in statements_of(groups.objects) if each.group.id == group.id]
        used = get_identifiers("\n".join([*codes, *group.events.values()]))
        used |= {*group.variables, *group.equations.identifiers}
        for each in sorted(used & {*values, f"{name}_chosen", f"{name}_time", f"{name}_on"}):
            raise ParameterError(f"{group.name} uses {each} already. Give {name} other names.")
        if trials := model.trial_layout():
            steps = whole_steps("The period of the trials", trials.period, group.clock.dt)
            values = values | {f"{name}_period": steps}
            time = f"(t_in_timesteps % {name}_period)*dt"
        window = f"{name}_time >= {name}_start - dt/2 and {name}_time < {name}_stop - dt/2"
        lines = f"""{name}_chosen : boolean (constant)
                    {name}_time = {time} : second (shared)
                    {name}_on = {name}_chosen and {window} : boolean"""
        add_equations(group, lines)
        group.namespace = ChainMap(values, {} if group.namespace is None else group.namespace)


def _stimulate(name: str, model: Model, groups: Groups, group: NeuronGroup) -> None:
    """A parameter is raised for the step and then put back, so its own value is kept."""
    expression, into = getattr(model, f"{name}_expression"), getattr(model, f"{name}_into")
    unit = _checked_unit(name, expression, into, groups, group)
    term = f"int({name}_on)*({word_substitute(expression, {'t': f'{name}_time'})})"
    # Before the subexpressions that are constant over dt, unless it needs them.
    held = {n for n, line in group.user_equations.items() if "constant over dt" in line.flags}
    order = len(_done(group)) + (50 if held & get_identifiers(expression) else -50)
    runner = f"{group.name}_{name}"
    if into in group.equations.diff_eq_names:
        own = f"{name}_rate"
        add_equations(group, f"{own} : {unit}", into, own)
        group.run_regularly(f"{own} = {term}", when="before_start", order=order, name=runner)
    else:
        own, (first, last) = f"{name}_saved", _slots(groups, group, into)
        add_equations(group, f"{own} : {unit}")
        group.variables[into].constant = False
        group.run_regularly(
            f"{own} = {into}\n{into} = {own} + {term}", when=first, order=order, name=runner
        )
        group.run_regularly(f"{into} = {own}", when=last, order=-order, name=f"{runner}_end")
    group.variables[own].role = "scratch"  # No part of a stored state.


def _checked_unit(name: str, expression: str, into: str, groups: Groups, group: Any) -> str:
    lines = group.equations
    rates = lines.diff_eq_names
    free = {n for n in lines.parameter_names if not {"shared", "linked"} & {*lines[n].flags}}
    free -= {
        f"{each}_{own}" for each in (name, *_done(group)) for own in ("chosen", "saved", "rate")
    }
    if into not in rates | free:
        raise ParameterError(
            f"{group.name} has no {into} to stimulate. Set `into` to one of its parameters or "
            f"changing variables: {', '.join(sorted(rates | free))}."
        )
    needed = Quantity(1, dim=lines[into].dim) / (second if into in rates else 1)
    with _blaming(f"{name}_expression", expression):
        found = group.resolve_all(get_identifiers(expression), _outer(groups.network), ())
        given = Quantity(1, dim=parse_expression_dimensions(expression, found))
    if units_of(given) != units_of(needed):
        target = "the rate of change of " * (into in rates) + f"{group.name}.{into}"
        raise ParameterError(
            f"{name} has the unit {units_of(given)}, but {target} has {units_of(needed)}."
        )
    return "1" if units_of(needed) == "1" else repr(get_unit(needed.dim))


def _slots(groups: Groups, group: NeuronGroup, into: str) -> tuple[str, str]:
    """When a parameter can be raised and put back, with nothing that sets it in between."""
    setters = [each for each in groups.network.objects if isinstance(each, NetworkOperation)]
    for each, code in statements_of(groups.objects):
        assigned = (each.group.variables.get(name) for name, *_ in assigned_by(code))
        is_stimulus = any(f"{name}_saved" in code for name in _done(group))
        if not is_stimulus and any(variable is group.variables[into] for variable in assigned):
            setters.append(each)
            if not each.when.endswith(("start", "end")):
                raise ParameterError(
                    f"{each.name} sets {into} within each step, which would undo a stimulus. "
                    "Stimulate `into` another parameter, or into a rate of change."
                )
    return ("before_groups", "before_end") if setters else ("before_start", "after_end")


def _silence(name: str, groups: Groups, group: NeuronGroup) -> None:
    senders = [
        each
        for each, code in statements_of(groups.objects)
        if code.startswith("_sent = ") and whole_group(each.group)[0].id == group.id
    ]
    if any(each.group.id != group.id for each in senders) or not (
        senders or "spike" in group.events
    ):
        raise ParameterError(
            f"{group.name} cannot be silenced. That needs a threshold, or a DelayedCoupling whose "
            "source is the whole group."
        )
    for each in senders:
        each.abstract_code = f"_sent = int(not {name}_on)*({each.abstract_code[8:]})"
    if threshold := group.events.get("spike"):
        group.events["spike"] = f"({threshold}) and not {name}_on"
        # Without its reset, the voltage of a cell such as Izhikevich's would run away.
        rising = get_identifiers(threshold) & group.equations.diff_eq_names
        resets = [
            f"{x} = int(is_held)*({value if operator == '=' else f'{x} {operator[0]} ({value})'})"
            f" + int(not is_held)*{x}"
            for x, operator, value in assigned_by(group.event_codes.get("spike", ""))
            if x in rising
        ]
        if resets:
            code = "\n".join([f"is_held = {name}_on and ({threshold})", *resets])
            group.run_regularly(code, when="resets", name=f"{group.name}_{name}")


def _done(group: Any) -> list[str]:
    """The names of the interventions that a group has."""
    return vars(group).setdefault("_interventions", [])


def _outer(network: Network) -> Mapping[str, Any]:
    return getattr(network, "variables_of_script", {})


@contextmanager
def _blaming(parameter: str, code: str | None) -> Iterator[None]:
    try:
        yield
    except (DimensionMismatchError, SyntaxError, TypeError, KeyError) as error:
        raise ParameterError(f"Cannot use {parameter} = {code!r}: {error}") from error
