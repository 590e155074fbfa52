"""What a program must store of its network to go on later. `templates/state.h` does the storing."""

import io
from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

import numpy as np
from brian2 import (
    Clock,
    EventMonitor,
    Group,
    PopulationRateMonitor,
    SpikeGeneratorGroup,
    StateMonitor,
    Subgroup,
    Synapses,
    TimedArray,
)
from brian2.core.variables import ArrayVariable
from brian2.synapses.synapses import SynapticPathway

from ..definition import Blueprint, Model, Requested, describe, is_option, unnoted, whole_group
from .device import Given, ValueFreeDevice
from .users_code import keeps_state

_MONITORS = (EventMonitor, StateMonitor, PopulationRateMonitor)
_ENDS = {"_synaptic_pre": "i", "_synaptic_post": "j"}


class Continuing(NamedTuple):
    """The C++ of all that `_begin_last_run` handles. `catching_up` are statements.

    `stored_seed` is the seed of the network in `start_from`, and -1 without one. `stimuli` are the
    timed arrays with their ends, and `hidden` names functions whose state cannot be stored.
    """

    arrays: tuple[tuple[str, str, str, str], ...]
    pathways: tuple[str, ...]
    catching_up: tuple[str, ...]
    stimuli: tuple[tuple[str, str], ...]
    hidden: str
    keeps_state: str
    stored_seed: str
    dt: str
    trial_period: str


def mark_variable(group: Group, name: str, role: Literal["evolving", "noise"]) -> None:
    """Say how a continued run must treat a variable that no step changes.

    An "evolving" one is part of the state all the same, so a change to it is refused. A "noise"
    one holds random 64-bit integers that seed noise, and another seed draws them anew.
    """
    group.variables[name].role = role


def continuing(device: ValueFreeDevice, blueprint: Blueprint) -> Continuing:
    model = blueprint.model
    trials = model.trial_layout()
    objects = [each for each in blueprint.groups.objects if not isinstance(each, Requested)]
    numbers = {
        "keeps_state": Given(model.keep_state, "int"),
        "stored_seed": Given(model.start_from.seed if model.start_from else -1, "int64_t"),
        "dt": Given(float(model.dt), "double"),
        "trial_period": Given(float(trials.period) if trials else 0, "double"),
    }
    active = (each for each in blueprint.groups.objects if each.active)
    running = [device.code_objects[code.name] for each in active for code in each.code_objects]
    ends = {
        f"{code.owner.name}.{name}": len(each.values) * each.dt * (len(each.values) > 1)
        for code in running
        for name, each in code.variables.items()
        if isinstance(each, TimedArray)
    }
    hidden = {code.owner.name for code in running if keeps_state(code)}
    return Continuing(
        arrays=tuple(array for each in objects for array in _arrays(device, each)),
        pathways=tuple(each.name for each in objects if isinstance(each, SynapticPathway)),
        catching_up=tuple(_catching_up(device, blueprint)),
        stimuli=tuple(
            (name, device.give(f"end:{name}", Given(end, "double")))
            for name, end in sorted(ends.items())
        ),
        hidden=", ".join(sorted(hidden)),
        **{name: device.give(f"state:{name}", given) for name, given in numbers.items()},
    )


@unnoted()
def state_files(model: Model) -> dict[str, bytes]:
    """The inputs that hold `start_from`, and what a refusal says has changed since."""
    if model.start_from is None:
        return {}
    np.save(file := io.BytesIO(), np.frombuffer(model.start_from.content, np.uint8))
    before = model.start_from.parameters
    changed = [
        name
        for name, value in describe(model).items()
        if before.get(name, value) != value and name != "duration" and not is_option(name)
    ]
    changes = f" (changed since: {', '.join(changed)})" if changed else ""
    return {"start/state.npy": file.getvalue(), "start/changes.txt": changes.encode()}


def _own_arrays(owner: Any) -> Iterator[tuple[str, ArrayVariable]]:
    for name, variable in sorted(getattr(owner, "variables", {}).items()):
        is_array = isinstance(variable, ArrayVariable) and vars(variable).get("role") != "scratch"
        if is_array and (variable.owner.name, variable.name) == (owner.name, name):
            yield name, variable


def _arrays(device: ValueFreeDevice, owner: Any) -> Iterator[tuple[str, str, str, str]]:
    """The arguments of `state::array` for each array of an object. Monitors start empty."""
    if isinstance(owner, (Subgroup, *_MONITORS)):
        return
    synapses = owner.synapses if isinstance(owner, SynapticPathway) else owner
    joined = whole_group(synapses.target)[0] if isinstance(synapses, Synapses) else owner
    evolving = getattr(getattr(owner, "equations", None), "diff_eq_names", ())
    for name, variable in _own_arrays(owner):
        if name == "i" or name in _ENDS:
            role = "wiring"
        elif (variable.read_only and variable.constant) or name == "_lastindex":
            continue
        elif name.startswith("_") and name.endswith("space"):
            role = "events"
        else:
            role = getattr(variable, "role", "evolving" if name in evolving else "plain")
        label = f"{owner.name}.{_ENDS.get(name, name)}"
        # A group may gain what holds no state, such as a place or an input that is still zero.
        is_optional = role == "plain" and (variable.constant or name == "I_ext")
        yield label, "" if is_optional else f"{joined.name}.i", role, device.span(variable)


def _catching_up(device: ValueFreeDevice, blueprint: Blueprint) -> Iterator[str]:
    """Bring what follows from the time alone to `state::start`, and forget earlier phases."""
    objects = blueprint.groups.objects
    for name, clock in sorted({each.clock.name: each.clock for each in objects}.items()):
        yield f"{name}.set_interval(state::start, state::start);"
        if isinstance(clock, Clock):
            yield f"{name}.t[0] = {name}.timestep[0] * {name}.dt[0];"
    for each in objects:
        if isinstance(each, SpikeGeneratorGroup):
            last, period = (
                device.arrays[each.variables[n]] for n in ("_lastindex", "_period_bins")
            )
            steps = device.span(each.variables["_timebins"])
            now = f"{each.clock.name}.timestep[0]"
            yield f"{last}[0] = state::spikes_before({now}, {period}[0], {steps});"
        elif isinstance(each, _MONITORS) and blueprint.start:
            for name, variable in _own_arrays(each):
                array = device.get_array_name(variable, access_data=False)
                if variable.dynamic:
                    yield f"{array}.resize(0{f', int({array}.m)' if variable.ndim == 2 else ''});"
                elif name in ("N", "count"):
                    yield f"std::fill_n({array}, _num_{array}, 0);"
