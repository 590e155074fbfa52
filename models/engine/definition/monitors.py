"""Turn a model's `record` options into Brian2 monitors."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from brian2 import Clock, Group, NeuronGroup, SpikeMonitor, StateMonitor, Synapses, get_unit

from ..errors import NotCompilable, ParameterError
from .groups import Groups, Requested, whole_group


class _Spikes(SpikeMonitor, Requested):
    pass


class _Trace(StateMonitor, Requested):
    pass


class _Sums(NeuronGroup, Requested):
    pass


class _Summing(Synapses, Requested):
    pass


class Mean(StateMonitor, Requested):
    """Records the mean of `variable` for each of the `populations`, or for one other group."""

    variable = ""
    populations: Sequence[str] = ()


def add_monitors(groups: Groups, model: Any) -> None:
    """Add `<group>_spikes`, `<group>_<variable>_trace` and `mean_<variable>` if they are missing.

    A name that another object has gets an underscore more.
    """
    cells, every, when = model.record_cells, model.record_every, model.record_when
    cell_count = sum(map(len, groups.populations))
    if cells is not None and not 0 <= max(cells, default=-1) < cell_count:
        raise ParameterError(f"record_cells must name some of the cells 0 to {cell_count - 1}.")
    taken = {each.name for each in groups.objects}
    present = {
        (each.source.name, each.record_variables[0] if isinstance(each, _Trace) else None)
        for each in groups.objects
        if isinstance(each, _Spikes | _Trace)
    }
    clocks = (each.clock for each in groups.objects if isinstance(each, _Trace | Mean))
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

    for wanted in model.record:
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

    means = {each.name.rstrip("_") for each in groups.objects if isinstance(each, Mean)}
    for wanted in dict.fromkeys(model.record_mean):
        if (name := f"mean_{wanted.replace('.', '_')}").rstrip("_") not in means:
            while name in taken:
                name += "_"
            groups.network.add(_mean(groups, model, wanted, clock, name))


def _mean(groups: Groups, model: Any, wanted: str, clock: Clock | None, name: str) -> Mean:
    """Summed synapses gather the variable in a cell per population, which the monitor samples."""
    if wanted == "spikes":
        raise ParameterError('record_mean takes variables. For rates, put "spikes" in record.')
    variable, owners = groups.find(wanted)
    found = [group.variables[variable] for group in owners]
    if len({each.dim for each in found}) > 1:
        raise ParameterError(
            f"The groups give {variable} different units. Write {owners[0].name}.{variable}."
        )
    unit = "1" if found[0].dim.is_dimensionless else repr(get_unit(found[0].dim))
    are_cells = owners[0].name in groups.numbering
    labels = _populations(groups, model)
    members = [labels[groups.numbering[group.name]] for group in owners] if are_cells else []
    populations = list(dict.fromkeys(label for each in members for label in each.tolist()))

    totals = [f"recorded_total_{n}" for n in range(len(owners))]
    equations = [f"{total} : {unit}" for total in totals] + [
        "recorded_count : 1 (constant)",
        f"recorded_mean = ({' + '.join(totals)})/recorded_count : {unit}",
    ]
    shared = {"clock": clock or owners[0].clock}
    sums = _Sums(len(populations) or 1, "\n".join(equations), name=f"{name}_sums", **shared)
    monitor = Mean(sums, "recorded_mean", True, when=model.record_when, order=1, name=name)
    monitor.variable, monitor.populations = variable, populations or [owners[0].name]
    monitor.contained_objects.append(sums)
    targets = [[populations.index(label) for label in each.tolist()] for each in members]
    sums.recorded_count = np.bincount(np.concatenate(targets)) if are_cells else 1
    for n, (group, total) in enumerate(zip(owners, totals, strict=True)):
        term = f"int({variable}_pre)" if found[n].is_boolean else f"{variable}_pre"
        # Only the program knows how many synapses a rule has made.
        term += "" if are_cells else "/N_pre"
        summing = _Summing(
            group,
            sums,
            f"{total}_post = {term} : {unit} (summed)",
            namespace=whole_group(group)[0].namespace,
            name=f"{name}_summing_{n}",
            **shared,
        )
        if are_cells:
            summing.connect(i=np.arange(len(group)), j=np.array(targets[n]))
        else:
            summing.connect(namespace={})
        (updater,) = summing.summed_updaters.values()
        updater.when, updater.order = model.record_when, 0
        monitor.contained_objects.append(summing)
    return monitor


def _populations(groups: Groups, model: Any) -> np.ndarray:
    """The population of each cell, as the recording labels it."""
    names = np.array(groups.population_of_cells())
    labels = np.asarray(model.cell_labels().get("population", names))
    return labels if labels.shape == names.shape else names  # The plan refuses wrong labels.


def _chosen(groups: Groups, group: Group, variable: str, cells: Sequence[int] | None) -> np.ndarray:
    """The indices in `group` to record."""
    try:
        place = groups.place(group)
    except NotImplementedError:
        raise NotCompilable(
            f"Cannot record {variable} of all of {group.name}, because their number is known only "
            "once the program has applied their rule. Use record_final, or connect(i=..., j=...) "
            f'with arrays, or add StateMonitor({group.name}, "{variable}", record=[0, 1, ...]).'
        ) from None
    if cells is None or place.group:
        return np.arange(place.numbers.size)
    return np.flatnonzero(np.isin(place.numbers, cells))
