"""Turn a model's `record` options into Brian2 monitors."""

from collections.abc import Sequence

import numpy as np
from brian2 import Clock, Quantity, SpikeMonitor, StateMonitor

from ..errors import ParameterError
from .groups import Groups


def add_monitors(
    groups: Groups,
    names: Sequence[str],
    cells: Sequence[int] | None,
    every: Quantity | None,
    when: str,
) -> None:
    """Add `<group>_spikes` and `<group>_<variable>_trace` to the network for each of `names`."""
    network, numbering = groups.network, groups.numbering
    cell_count = sum(map(len, numbering.values()))
    if cells is not None and not 0 <= max(cells, default=-1) < cell_count:
        raise ParameterError(f"record_cells must name some of the cells 0 to {cell_count - 1}.")
    clock = every and Clock(every, name="record_clock")

    for name in dict.fromkeys(names):
        if name == "spikes":
            spiking = [group for group in numbering if "spike" in network[group].events]
            network.add(SpikeMonitor(network[group], name=f"{group}_spikes") for group in spiking)
            continue
        variable, owners = groups.find(name)
        chosen = {group.name: _chosen(cells, numbering.get(group.name)) for group in owners}
        if not any(map(np.size, chosen.values())):
            raise ParameterError(f"None of record_cells has the variable {name}.")
        for group in owners:
            if np.size(chosen[group.name]):
                monitor = StateMonitor(
                    group,
                    variable,
                    record=chosen[group.name],
                    clock=clock,
                    when=when,
                    name=f"{group.name}_{variable}_trace",
                )
                network.add(monitor)


def _chosen(cells: Sequence[int] | None, numbers: range | None) -> list[int] | bool:
    if cells is None or numbers is None:
        return True
    return [cell - numbers.start for cell in sorted(set(cells)) if cell in numbers]
