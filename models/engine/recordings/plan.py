"""Which arrays a run must hand back, and where each goes in the recording."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from brian2 import Clock, EventMonitor, PopulationRateMonitor, StateMonitor, Synapses
from brian2.core.variables import ArrayVariable

from ..definition import Blueprint, Groups, Mean, Model, Place, Requested, first_name, whole_group
from ..errors import ParameterError
from ..limits import require_memory
from ..units import units_of
from .origin import provenance

Part = dict[str, Any]

_AXES = ("time", "cell", "trial", "spike", "spike_time", "spike_cell", "spike_trial")


@dataclass
class Layout:
    """The plan of a recording, as JSON data so that an exported program can carry it.

    `spikes`, `traces` and `finals` map a name in the recording to its parts. A part names the
    arrays of one monitor or group, so a variable that spans several groups has several.
    `earlier` is the time for which `assemble` has run the network. With `from_zero`, a continued
    run's times are counted from its start.
    """

    attrs: dict[str, Any]
    cell_labels: dict[str, dict[str, Any]]
    trials: list[float] | None
    spikes: dict[str, list[Part]] = field(default_factory=dict)
    traces: dict[str, list[Part]] = field(default_factory=dict)
    finals: dict[str, list[Part]] = field(default_factory=dict)
    earlier: float = 0.0
    from_zero: bool = False


class Output(NamedTuple):
    """An array that a run must hand back: a variable, or "synaptic_pre" or "synaptic_post"."""

    owner: Any
    variable: str


class Plan:
    """The `layout` of a network's recording, and the `outputs` that fill it, by name."""

    def __init__(self, blueprint: Blueprint) -> None:
        model, self._groups = blueprint.model, blueprint.groups
        trials = model.trial_layout()
        if trials and blueprint.start:
            raise ParameterError("A model with trials must not run its network in assemble.")
        self.outputs: dict[str, Output] = {}
        self.layout = Layout(
            attrs=provenance(model)
            | {
                "seed": int(blueprint.seed),
                "duration": float(trials.duration) if trials else blueprint.end,
                "dt": float(model.dt),
            }
            | getattr(blueprint.network, "stated", {}),
            cell_labels=_cell_labels(model, self._groups),
            trials=trials and [trials.number, float(trials.period)],
            earlier=blueprint.start,
            from_zero=bool(model.start_from and model.start_from.from_zero),
        )
        self._taken = {*_AXES, *self.layout.cell_labels}
        self._axes: dict[str | None, str] = {None: "cell"}
        self._monitored: set[str] = set()
        # A model that writes `build` itself has not said which of its monitors ran throughout.
        self._always_active = getattr(blueprint.network, "always_active", ())

        # What is switched off may still have run in `assemble`.
        objects = [each for each in self._groups.objects if each.active or blueprint.start]
        _require_memory(objects, blueprint.end)
        # What several groups give under one name is named after each, whatever their order.
        requested: list[Any] = [each for each in objects if isinstance(each, Requested)]
        traced = (each for each in requested if isinstance(each, StateMonitor))
        self._shared_traces = self._shared((o.source, o.record_variables[0]) for o in traced)
        self._shared_finals = self._shared(blueprint.finals)
        # The model's own monitors go first, so that they get the plain names.
        for each in sorted(objects, key=lambda each: not isinstance(each, Requested)):
            if isinstance(each, EventMonitor):
                self._add_events(each)
            elif isinstance(each, Mean):
                place = Place("mean_of", np.array(each.populations))
                self._add_trace(each, "recorded_mean", place, f"mean_{each.variable}")
            elif isinstance(each, StateMonitor) and len(each.record):
                place = self._groups.place(each.source, each.record)
                for variable in sorted(each.record_variables):
                    self._add_trace(each, variable, place)
            elif isinstance(each, PopulationRateMonitor):
                is_one_of_many = sum(isinstance(n, PopulationRateMonitor) for n in objects) > 1
                is_renamed = each.name != first_name(each)
                self._add_trace(each, "rate", None, each.name * (is_one_of_many and is_renamed))
        for group, variable in blueprint.finals:
            self._add_final(group, variable)
        for name, output in getattr(blueprint.network, "wanted_arrays", {}).items():
            part = {"values": self._output(*output), "over": f"{name}_", "indices": None}
            self.layout.finals[name] = [part | {"units": "1"}]
        if self._monitored and self._groups.numbering.keys() - self._monitored:
            can_fire = [n in self._monitored for n, c in self._groups.numbering.items() for _ in c]
            self.layout.cell_labels[self._claim("can_fire")] = {"values": can_fire, "units": "1"}

    def _shared(self, wanted: Iterable[tuple[Any, str]]) -> set[tuple[str, str]]:
        """Those groups and variables whose name another has too. The cells keep theirs."""
        pairs = {(group.name, variable) for group, variable in wanted}
        count = Counter(variable for _, variable in pairs)
        return {(g, v) for g, v in pairs if count[v] > 1 and g not in self._groups.numbering}

    def _claim(self, name: str, *suffixes: str) -> str:
        """`name` with as many underscores as make it new, also with each of the suffixes."""
        while not self._taken.isdisjoint(family := [name + each for each in ("", *suffixes)]):
            name += "_"
        self._taken.update(family)
        return name

    def _axis(self, group: str | None) -> str:
        if group is not None and group not in self._axes:
            self._axes[group] = self._claim(group)
        return self._axes[group]

    def _output(self, owner: Any, variable: str) -> str:
        name = f"{owner.name}.{variable}"
        # Some disks take two names that differ only in case for the same file.
        while name not in self.outputs and name.casefold() in map(str.casefold, self.outputs):
            name += "-"
        self.outputs[name] = Output(owner, variable)
        return name

    def _values(self, owner: Any, variable: str, place: Place | None = None) -> Part:
        return {
            "values": self._output(owner, variable),
            "units": units_of(owner.variables[variable]),
            "over": place and self._axis(place.group),
            "indices": place and place.numbers.tolist(),
        }

    def _renumbering(self, group: Any) -> Part:
        """How an index into `group` becomes a number in the recording."""
        if isinstance(group, Synapses):
            return {"first": 0}
        numbers = self._groups.place(group).numbers
        if (np.diff(numbers) == 1).all():
            return {"first": int(numbers[0])}
        return {"first": 0, "numbers": numbers.tolist()}

    def _enter(self, entries: dict[str, list[Part]], part: Part, name: str, other: str) -> None:
        """Add `part` to the variable `name` if it continues that, or else to the `other`."""
        if name in entries and all(_continues(part, each) for each in entries[name]):
            entries[name].append(part)
        else:
            entries[self._claim(other if name in self._taken else name)] = [part]

    def _add_events(self, monitor: EventMonitor) -> None:
        source, extra = monitor.source, sorted(monitor.record_variables - {"t", "i"})
        if not monitor.record:
            count = self._values(monitor, "count", self._groups.place(source))
            self.layout.finals[self._claim(f"{monitor.name}_count")] = [count]
            for variable in sorted(monitor.record_variables):
                part = self._values(monitor, variable) | {"over": self._axis(monitor.name)}
                self.layout.finals[self._claim(f"{monitor.name}_{variable}")] = [part]
            return

        is_main = monitor.event == "spike" and source.name in self._groups.numbering
        is_unnamed = re.fullmatch(r"(spike|event)monitor(_\d+)?", first_name(monitor))
        is_repeat = source.name in self._monitored and monitor.name in self._always_active
        if is_main and is_repeat and is_unnamed and not extra:
            return  # It holds the cells' spikes once more, and nobody asked for it by name.
        part = {"time": self._output(monitor, "t"), "index": self._output(monitor, "i")}
        part |= self._renumbering(source)
        if is_main and source.name not in self._monitored:
            self._monitored.add(source.name)
            self.layout.spikes.setdefault("spike", []).append(part)
            if not extra:
                return
        name = self._claim(monitor.name, "_time", "_cell", "_trial")
        variables = {self._claim(f"{name}_{each}"): self._values(monitor, each) for each in extra}
        self.layout.spikes[name] = [part | {"variables": variables}]

    def _add_trace(self, monitor: Any, variable: str, place: Place | None, name: str = "") -> None:
        every = monitor.clock.dt_ if isinstance(monitor.clock, Clock) else None
        part = self._values(monitor, variable, place) | {
            "times": self._output(monitor, "t"),
            "every": every,
            "when": monitor.when,
        }
        if self.layout.trials:
            samples = self.layout.trials[1] / every if every else 0.5
            if abs(samples - round(samples)) > 1e-6:
                raise ParameterError(
                    f"record_every, or the interval of {monitor.name}, must divide the period of "
                    f"the trials, which is {self.layout.trials[1]:g} s."
                )
        is_reserved = variable in _AXES or variable in self.layout.cell_labels
        other = monitor.name if name else f"{monitor.name}_{variable}"
        if not name and (monitor.source.name, variable) in self._shared_traces:
            name = f"{monitor.source.name}_{variable}"
        name = name or (f"{variable}_trace" if is_reserved else variable)
        self._enter(self.layout.traces, part, name, other)

    def _add_final(self, group: Any, variable: str) -> None:
        whole, start = whole_group(group)
        is_delay = isinstance(group, Synapses) and variable not in group.equations.names
        owner = group.pre if is_delay else whole
        array, index = owner.variables[variable], owner.variables.indices[variable]
        if not isinstance(array, ArrayVariable):
            raise ParameterError(f"record_final takes stored variables; {variable} is computed.")

        if isinstance(group, Synapses):
            self._add_ends(group)
            is_shared = array.scalar or index == "0"
            part = self._values(owner, variable)
            part["over"] = None if is_shared else self._axis(group.name)
        else:
            place = None if array.scalar else self._groups.place(group)
            part = self._values(owner, variable, place) | {"start": start}
        if index not in ("_idx", "0"):  # A linked variable is another group's array.
            part["through"] = self._output(owner, index)
        if is_delay:
            part["step"] = owner.source.clock.dt_
        own = f"final_{group.name}_{variable}"
        is_shared = (group.name, variable) in self._shared_finals
        self._enter(self.layout.finals, part, own if is_shared else f"final_{variable}", own)

    def _add_ends(self, synapses: Synapses) -> None:
        for end, side in (("pre", synapses.source), ("post", synapses.target)):
            if Output(synapses, f"synaptic_{end}") not in self.outputs.values():
                part = self._renumbering(whole_group(side)[0]) | {
                    "values": self._output(synapses, f"synaptic_{end}"),
                    "units": "1",
                    "over": self._axis(synapses.name),
                    "indices": None,
                }
                self.layout.finals[self._claim(f"{synapses.name}_{end}")] = [part]


def _continues(part: Part, other: Part) -> bool:
    """Whether two parts hold the same thing for different elements of one axis."""
    return (
        all(part.get(key) == other.get(key) for key in ("every", "when", "units", "over"))
        and part["indices"] is not None
        and other["indices"] is not None
        and set(part["indices"]).isdisjoint(other["indices"])
    )


def _cell_labels(model: Model, cells: Groups) -> dict[str, dict[str, Any]]:
    count = sum(map(len, cells.numbering.values()))
    require_memory(120.0 * count, f"The labels of {count:,} cells", "Use fewer cells.")
    groups = cells.population_of_cells()
    labels = {"population": groups, **model.cell_labels()}
    for name, values in labels.items():
        if name in _AXES:
            raise ParameterError(f"A label cannot be called {name}, as an axis of a recording is.")
        if np.shape(values) != (len(groups),):
            raise ParameterError(f"The label {name} needs a value for each of {len(groups)} cells.")
    return {
        name: {"values": np.asarray(values).tolist(), "units": units_of(values)}
        for name, values in labels.items()
    }


def _require_memory(objects: list[Any], duration: float) -> None:
    def per_sample(monitor: Any) -> int:
        if isinstance(monitor, StateMonitor):
            return 1 + (len(monitor.record) + 4) * len(monitor.record_variables)
        return 2 if isinstance(monitor, PopulationRateMonitor) else 0

    sampling = [each for each in objects if per_sample(each) and isinstance(each.clock, Clock)]
    require_memory(
        8 * sum(duration / each.clock.dt_ * per_sample(each) for each in sampling),
        "The recorded traces",
        "Raise record_every, choose record_cells, or shorten the duration.",
    )
