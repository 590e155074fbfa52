"""A network's groups: how their cells are numbered, and which of them has a variable."""

from collections.abc import Sequence

from brian2 import Group, Network, NeuronGroup, Synapses

from ..errors import ParameterError, unknown


class Groups:
    """The groups of `network`, of which the `populations` hold the cells.

    `numbering` gives the cell numbers of each population, and `stateful` the groups and synapses
    that have variables, in the order of their names.
    """

    def __init__(self, network: Network, populations: Sequence[str]) -> None:
        self.network = network
        stateful = (o for o in network.sorted_objects if isinstance(o, NeuronGroup | Synapses))
        self.stateful = sorted(stateful, key=lambda group: group.name)
        self.numbering: dict[str, range] = {}
        first = 0
        for name in populations or sorted(
            each.name for each in network.objects if isinstance(each, NeuronGroup)
        ):
            self.numbering[name] = range(first, first + len(network[name]))
            first = self.numbering[name].stop

    def find(self, name: str) -> tuple[str, list[Group]]:
        """The variable and groups that "variable" or "group.variable" stands for.

        A bare name means the cells' variable if they have one.
        """
        owner, _, variable = name.rpartition(".")
        found = [g for g in self.stateful if variable in _names(g) and owner in ("", g.name)]
        cells = [self.network[each] for each in self.numbering]
        found = [group for group in cells if group in found] or found
        if not found:
            known = {f"{g.name}.{n}" if owner else n for g in self.stateful for n in _names(g)}
            raise unknown("variable to record", name, known | {"spikes"})
        if len(found) > 1 and found[0] not in cells:
            options = " or ".join(f"{group.name}.{variable}" for group in found)
            raise ParameterError(f"Several groups have the variable {name}. Write {options}.")
        return variable, found


def _names(group: Group) -> set[str]:
    return set(group.equations.names) | ({"delay"} if hasattr(group, "pre") else set())
