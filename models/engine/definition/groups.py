"""A network's groups: how their cells are numbered, and which of them has a variable."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from brian2 import Group, Network, NeuronGroup, Subgroup, Synapses

from ..errors import ParameterError, unknown


class Requested:
    """Marks what the `record` options asked for, as against what `assemble` made."""


class Place(NamedTuple):
    """The `numbers` of some elements of `group`, which is None if they are numbered as cells."""

    group: str | None
    numbers: np.ndarray


class Groups:
    """The groups of `network`, of which the `populations` hold the cells.

    `numbering` gives the cell numbers of each population, and `stateful` the groups and synapses
    that have variables, in the order of their names.
    """

    def __init__(self, network: Network, populations: Sequence[str]) -> None:
        self.network = network
        self.objects = sorted(network.sorted_objects, key=first_name)
        made = [each for each in self.objects if not isinstance(each, Requested)]
        self.stateful = [each for each in made if isinstance(each, NeuronGroup | Synapses)]
        groups = {each.name: each for each in self.objects if isinstance(each, Group)}
        names = [populations] if isinstance(populations, str) else populations
        self.populations: list[Group] = []
        self.numbering: dict[str, range] = {}
        self._cell_numbers: dict[str, np.ndarray] = {}  # For whole groups; -1 for no cell.
        first = 0
        cells = sorted((o for o in network.objects if isinstance(o, NeuronGroup)), key=first_name)
        for name in names or [each.name for each in cells]:
            if name not in groups:
                raise unknown("group of the network in `populations`,", name, groups)
            whole, start = whole_group(groups[name])
            numbers = self._cell_numbers.setdefault(whole.name, np.full(len(whole), -1))
            own = numbers[start : start + len(groups[name])]
            if (own >= 0).any():
                raise ParameterError(f"`populations` has some of the cells of {name} twice.")
            own[:] = np.arange(first, first + len(own))
            self.populations.append(groups[name])
            self.numbering[name] = range(first, first + len(own))
            first += len(own)

    def population_of_cells(self) -> list[str]:
        """The name of each cell's group, or of its part if a script has divided the group."""
        parts = getattr(self.network, "parts", {})
        return [
            n for name, own in self.numbering.items() for n in parts.get(name, [name] * len(own))
        ]

    def place(self, group: Group, indices: np.ndarray | None = None) -> Place:
        """Where some or all elements of a group or subgroup lie in a recording."""
        whole, start = whole_group(group)
        indices = start + (np.arange(len(group)) if indices is None else indices.astype(int))
        numbers = self._cell_numbers.get(whole.name)
        if numbers is None or (numbers[indices] < 0).any():
            return Place(whole.name, indices)
        return Place(None, numbers[indices])

    def find(self, name: str) -> tuple[str, list[Group]]:
        """The variable and groups that "variable" or "group.variable" stands for.

        A bare name means the cells' variable if they have one.
        """
        owner, _, variable = name.rpartition(".")

        def having(groups: list[Group]) -> list[Group]:
            return [g for g in groups if variable in _names(g) and owner in ("", g.name)]

        if cells := having(self.populations):
            return variable, cells
        if not (found := having(self.stateful)):
            groups = self.populations + self.stateful
            known = {f"{g.name}.{n}" if owner else n for g in groups for n in _names(g)}
            raise unknown("variable to record", name, known | {"spikes"})
        if len(found) > 1:
            options = " or ".join(f"{group.name}.{variable}" for group in found)
            raise ParameterError(f"Several groups have the variable {name}. Write {options}.")
        return variable, found


def whole_group(group: Group) -> tuple[Group, int]:
    """The group of which this one is a part, or else itself, and the index at which it starts."""
    return (group.source, group.start) if isinstance(group, Subgroup) else (group, 0)


def first_name(each: Any) -> str:
    """What Brian2 called an object, which may since have taken the name that a script uses."""
    return str(vars(each).get("_first_name", each.name))


def _names(group: Group) -> set[str]:
    declared = getattr(getattr(group, "equations", None), "names", ())
    return (
        {*declared, "delay"}
        if isinstance(group, Synapses) and hasattr(group, "pre")
        else {*declared}
    )
