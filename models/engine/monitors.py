"""Turn a model's `record` options into Brian2 monitors."""

from typing import TYPE_CHECKING

import numpy as np
from brian2 import Clock, Network, NeuronGroup, SpikeMonitor, StateMonitor, Synapses
from brian2.groups.group import Group

from .errors import ParameterError, unknown

if TYPE_CHECKING:
    from .model import Model


def add_monitors(model: "Model", network: Network) -> None:
    """Add `<group>_spikes` and `<group>_<variable>_trace` for what the model records."""
    numbering = cell_numbering(model, network)
    cell_count = sum(map(len, numbering.values()))
    if model.record_cells is not None and not 0 <= max(model.record_cells, default=-1) < cell_count:
        raise ParameterError(f"record_cells must name some of the cells 0 to {cell_count - 1}.")
    clock = model.record_every and Clock(model.record_every, name="record_clock")

    for name in dict.fromkeys(model.record):
        if name == "spikes":
            spiking = [group for group in numbering if "spike" in network[group].events]
            network.add(SpikeMonitor(network[group], name=f"{group}_spikes") for group in spiking)
            continue
        variable, groups = find_variable(model, network, name)
        chosen = {group.name: _chosen(model, numbering.get(group.name)) for group in groups}
        if not any(map(np.size, chosen.values())):
            raise ParameterError(f"None of record_cells has the variable {name}.")
        for group in groups:
            if np.size(chosen[group.name]):
                monitor = StateMonitor(
                    group,
                    variable,
                    record=chosen[group.name],
                    clock=clock,
                    when=model.record_when,
                    name=f"{group.name}_{variable}_trace",
                )
                network.add(monitor)


def cell_numbering(model: "Model", network: Network) -> dict[str, range]:
    """The cell numbers of each group that holds cells."""
    names = model.populations or sorted(
        each.name for each in network.objects if isinstance(each, NeuronGroup)
    )
    numbering, first = {}, 0
    for name in names:
        numbering[name] = range(first, first + len(network[name]))
        first = numbering[name].stop
    return numbering


def groups_of(network: Network) -> list[Group]:
    """The groups and synapses that have state variables, in the order of their names."""
    groups = [each for each in network.sorted_objects if isinstance(each, NeuronGroup | Synapses)]
    return sorted(groups, key=lambda group: group.name)


def find_variable(model: "Model", network: Network, name: str) -> tuple[str, list[Group]]:
    """The variable and groups that "variable" or "group.variable" stands for.

    A bare name means the cells' variable if they have one.
    """
    owner, _, variable = name.rpartition(".")
    groups = groups_of(network)
    found = [g for g in groups if variable in _names(g) and owner in ("", g.name)]
    cells = [network[each] for each in cell_numbering(model, network)]
    found = [group for group in cells if group in found] or found
    if not found:
        prefixes = {group.name: f"{group.name}." if owner else "" for group in groups}
        known = {prefixes[group.name] + each for group in groups for each in _names(group)}
        raise unknown("variable to record", name, known | {"spikes"})
    if len(found) > 1 and found[0] not in cells:
        options = " or ".join(f"{group.name}.{variable}" for group in found)
        raise ParameterError(f"Several groups have the variable {name}. Write {options}.")
    return variable, found


def _names(group: Group) -> set[str]:
    return set(group.equations.names) | ({"delay"} if hasattr(group, "pre") else set())


def _chosen(model: "Model", numbers: range | None) -> list[int] | bool:
    if model.record_cells is None or numbers is None:
        return True
    return [cell - numbers.start for cell in sorted(set(model.record_cells)) if cell in numbers]
