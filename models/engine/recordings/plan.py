"""Which arrays a run must hand back, and where each goes in the recording."""

from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from brian2 import (
    EventMonitor,
    PopulationRateMonitor,
    StateMonitor,
    Subgroup,
    Synapses,
)
from brian2.core.variables import ArrayVariable

from ..definition import Blueprint, Model
from ..errors import ParameterError
from ..limits import require_memory
from ..units import units_of
from .origin import provenance


@dataclass
class Layout:
    """The plan of a recording, as JSON data so that an exported program can carry it.

    `spikes`, `traces` and `finals` map a name in the recording to its parts. A part names the
    arrays of one monitor or group, so a variable that spans several groups has several.
    """

    attrs: dict[str, Any]
    cell_labels: dict[str, dict[str, Any]]
    trials: list[float] | None
    spikes: dict[str, list[dict[str, Any]]] = field(default_factory=dict)
    traces: dict[str, list[dict[str, Any]]] = field(default_factory=dict)
    finals: dict[str, list[dict[str, Any]]] = field(default_factory=dict)


class Output(NamedTuple):
    """An array that a run must hand back: a variable, or "synaptic_pre" or "synaptic_post"."""

    owner: Any
    variable: str


class Plan:
    """The `layout` of a network's recording, and the `outputs` that fill it, by name."""

    def __init__(self, blueprint: Blueprint) -> None:
        model, network = blueprint.model, blueprint.network
        self._numbering = blueprint.groups.numbering
        self.outputs: dict[str, Output] = {}
        trials = model.trial_layout()
        self.layout = Layout(
            attrs=provenance(model)
            | {
                "seed": blueprint.seed,
                "duration": float(trials.duration if trials else model.duration),
                "dt": float(model.dt),
            },
            cell_labels=_cell_labels(model, self._numbering),
            trials=trials and [trials.number, float(trials.period)],
        )
        objects = sorted(network.sorted_objects, key=lambda each: each.name)
        _require_memory(model, objects)
        # The model's own monitors go first, so that they get the plain names.
        for each in sorted(objects, key=lambda o: not o.name.endswith(("_spikes", "_trace"))):
            if isinstance(each, EventMonitor) and each.record:
                self._add_spikes(each)
            elif isinstance(each, StateMonitor) and len(each.record):
                for variable in each.record_variables:
                    self._add_trace(each, variable, self._place(each.source, each.record))
            elif isinstance(each, PopulationRateMonitor):
                self._add_trace(each, "rate", {"over": None, "indices": None})
        for group, variable in blueprint.finals:
            self._add_final(group, variable)

    def _output(self, owner: Any, variable: str) -> str:
        name = f"{owner.name}.{variable}"
        self.outputs[name] = Output(owner, variable)
        return name

    def _place(self, group: Any, indices: Any) -> dict[str, Any]:
        """The dimension that a group's elements lie along, and the positions of `indices`."""
        indices = np.asarray(indices)
        if isinstance(group, Subgroup):
            group, indices = group.source, indices + group.start
        if group.name in self._numbering:
            indices = indices + self._numbering[group.name].start
        over = "cell" if group.name in self._numbering else group.name
        return {"over": over, "indices": indices.tolist()}

    def _add_spikes(self, monitor: EventMonitor) -> None:
        part = {
            "time": self._output(monitor, "t"),
            "index": self._output(monitor, "i"),
            "first": self._place(monitor.source, 0)["indices"],
        }
        is_first_of_population = (
            monitor.event == "spike"
            and monitor.source.name in self._numbering
            and all(
                part["first"] != other["first"] for other in self.layout.spikes.get("spike", [])
            )
        )
        name = "spike" if is_first_of_population else monitor.name
        self.layout.spikes.setdefault(name, []).append(part)

    def _add_trace(self, monitor: Any, variable: str, place: dict[str, Any]) -> None:
        part: dict[str, Any] = place | {
            "values": self._output(monitor, variable),
            "every": float(monitor.clock.dt),
            "units": units_of(monitor.variables[variable]),
        }
        if self.layout.trials:
            samples = self.layout.trials[1] / part["every"]
            if abs(samples - round(samples)) > 1e-6:
                raise ParameterError(
                    f"record_every ({monitor.clock.dt}) must divide the period of the trials, "
                    f"which is {self.layout.trials[1]:g} s."
                )
        others = self.layout.traces.get(variable, [])
        fits = all(
            all(part[key] == other[key] for key in ("every", "units", "over"))
            and part["indices"] is not None
            and set(part["indices"]).isdisjoint(other["indices"])
            for other in others
        )
        name = variable if fits else f"{monitor.name}_{variable}"
        self.layout.traces.setdefault(name, []).append(part)

    def _add_final(self, group: Any, variable: str) -> None:
        owner = group if variable in group.variables else group.pre  # A delay is the pathway's.
        array = owner.variables[variable]
        if not isinstance(array, ArrayVariable):
            raise ParameterError(f"record_final takes stored variables; {variable} is computed.")
        place: dict[str, Any] = {"over": None if array.scalar else group.name, "indices": None}
        if isinstance(group, Synapses):
            for end, side in (("pre", group.source), ("post", group.target)):
                parent = side.source if isinstance(side, Subgroup) else side
                indices = self._output(group, f"synaptic_{end}")
                first = self._place(parent, 0)["indices"]
                self.layout.finals[f"{group.name}_{end}"] = [
                    {"over": group.name, "indices": None, "values": indices, "units": "1"}
                    | {"first": first}
                ]
        elif not array.scalar:
            place = self._place(group, range(len(group)))
        part = place | {"values": self._output(owner, variable), "units": units_of(array)}
        name = f"final_{variable}"
        if any(
            not other["over"] == part["over"] == "cell"
            for other in self.layout.finals.get(name, [])
        ):
            name = f"final_{group.name}_{variable}"
        self.layout.finals.setdefault(name, []).append(part)


def _cell_labels(model: Model, numbering: dict[str, range]) -> dict[str, dict[str, Any]]:
    groups = [name for name, numbers in numbering.items() for _ in numbers]
    labels = {"population": groups, **model.cell_labels()}
    for name, values in labels.items():
        if np.shape(values) != (len(groups),):
            raise ParameterError(f"The label {name} needs a value for each of {len(groups)} cells.")
    return {
        name: {"values": np.asarray(values).tolist(), "units": units_of(values)}
        for name, values in labels.items()
    }


def _require_memory(model: Model, objects: list[Any]) -> None:
    values = sum(
        model.duration / each.clock.dt * (len(each.record) + 4) * len(each.record_variables)
        for each in objects
        if isinstance(each, StateMonitor)
    )
    require_memory(
        8 * values,
        "The recorded traces",
        "Raise record_every, choose record_cells, or shorten the duration.",
    )
