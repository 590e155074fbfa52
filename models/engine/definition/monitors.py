"""Turn a model's `record` options into Brian2 monitors."""

from collections.abc import Sequence

import numpy as np
from brian2 import Clock, Group, Quantity, SpikeMonitor, StateMonitor

from ..errors import ParameterError
from .groups import Groups


class Requested:
    """Marks a monitor that `record` asked for, as against one that `assemble` made."""


class _Spikes(SpikeMonitor, Requested):
    pass


class _Trace(StateMonitor, Requested):
    pass


def add_monitors(
    groups: Groups,
    names: Sequence[str],
    cells: Sequence[int] | None,
    every: Quantity | None,
    when: str,
) -> None:
    """Add `<group>_spikes` and `<group>_<variable>_trace` for each of `names`, unless it is there.

    A name that another object has gets an underscore more.
    """
    cell_count = sum(map(len, groups.populations))
    if cells is not None and not 0 <= max(cells, default=-1) < cell_count:
        raise ParameterError(f"record_cells must name some of the cells 0 to {cell_count - 1}.")
    taken = {each.name for each in groups.objects}
    present = {
        (each.source.name, each.record_variables[0] if isinstance(each, _Trace) else None)
        for each in groups.objects
        if isinstance(each, _Spikes | _Trace)
    }
    clocks = (each.clock for each in groups.objects if isinstance(each, _Trace))
    clock = every and (next(clocks, None) or Clock(every, name="record_clock"))

    def new_name(group: Group, variable: str | None) -> str | None:
        if (group.name, variable) in present:
            return None
        name = f"{group.name}_{variable}_trace" if variable else f"{group.name}_spikes"
        while name in taken:
            name += "_"
        present.add((group.name, variable))
        taken.add(name)
        return name

    for wanted in names:
        if wanted == "spikes":
            for group in groups.populations:
                if "spike" in group.events and (name := new_name(group, None)):
                    groups.network.add(_Spikes(group, name=name))
            continue
        variable, owners = groups.find(wanted)
        chosen = [(group, _chosen(groups, group, variable, cells)) for group in owners]
        if cells is not None and not any(indices.size for _, indices in chosen):
            raise ParameterError(f"None of record_cells has the variable {wanted}.")
        for group, indices in chosen:
            if indices.size and (name := new_name(group, variable)):
                trace = _Trace(group, variable, indices, clock=clock, when=when, name=name)
                groups.network.add(trace)


def _chosen(groups: Groups, group: Group, variable: str, cells: Sequence[int] | None) -> np.ndarray:
    """The indices in `group` to record."""
    try:
        place = groups.place(group)
    except NotImplementedError:
        raise ParameterError(
            f"Cannot record {variable} of all of {group.name}, because their number is known only "
            "once the program has applied their rule. Use record_final, or connect(i=..., j=...) "
            f'with arrays, or add StateMonitor({group.name}, "{variable}", record=[0, 1, ...]).'
        ) from None
    if cells is None or place.group:
        return np.arange(place.numbers.size)
    return np.flatnonzero(np.isin(place.numbers, cells))
