"""`connections`: a model's synapses as a table, with the values that a run starts from."""

from dataclasses import fields
from typing import Any

import numpy as np
import pandas as pd
from brian2 import EventMonitor, Network, PopulationRateMonitor, StateMonitor, Synapses, metre, ms
from brian2.core.variables import ArrayVariable

from ..codegen import array_of, generate, is_runtime, is_script, remembering_synapses
from ..definition import NO_SEED, Groups, Model, whole_group
from ..errors import NotCompilable
from ..recordings import Output
from ..running import explaining_errors, simulate


def connections(model: Model, seed: int = NO_SEED) -> pd.DataFrame:
    """A row for each synapse, and each link of a DelayedCoupling, as a run with `seed` starts.

    The columns are in SI units: `synapses`, the object's name; `pre` and `post`, the cells'
    numbers in a recording, or within a group that it does not number; `source` and `target`, their
    population or group; `delay`, in whole steps, until a spike first acts; `distance`; the
    synapses' own variables; and the places `x_pre`, `y_pre`, `x_post` and `y_post`.

    Where Brian2 and not Python makes some of this, the program is compiled and run for no step.
    """
    found: dict[str, Any] = {}

    def stop(_: Model, network: Network, seed: int) -> None:
        raise _Stop(network)

    def build(probe: Any, seed: int) -> Network:
        if obstacle and not is_runtime():
            raise obstacle
        try:
            with remembering_synapses():
                network = type(model).build(probe, seed)
        except _Stop as stopped:  # Before the first of several runs.
            [network] = stopped.args
            getattr(network, "finish", lambda: None)()  # A script's objects take their names.
        found["groups"] = groups = Groups(network, model.populations)
        network.wanted_arrays = _wanted(groups)
        if not model.start_from and (values := _known(network.wanted_arrays)) is not None:
            raise _Stop(values)
        for each in groups.objects:
            if isinstance(each, EventMonitor | StateMonitor | PopulationRateMonitor):
                each.active = False
        return network

    with explaining_errors(model):
        obstacle = _obstacle(model, seed)
        members: dict[str, Any] = {"build": build, "_amend": stop, "_time_left": lambda *_: 0 * ms}
        members |= {"_check_interventions": lambda *_: None, "__module__": type(model).__module__}
        options = {each.name: getattr(model, each.name) for each in fields(model) if each.init}
        options |= {"record": (), "record_mean": (), "record_final": (), "keep_state": False}
        try:
            values = simulate(type(type(model).__name__, (type(model),), members)(**options), seed)
        except _Stop as stopped:
            [values] = stopped.args
    return _table(model, found["groups"], {str(n): np.asarray(values[n]) for n in values})


class _Stop(BaseException):
    """Ends the building, which a script's `except Exception` must not prevent."""


def _obstacle(model: Model, seed: int) -> NotCompilable | None:
    """Why a script runs on the runtime device, which draws other random numbers."""
    try:
        if is_script(model):
            generate(model, seed)
    except NotCompilable as error:
        return error
    return None


def _links(groups: Groups) -> list[Any]:
    """The couplings, which have a matrix of weights, and the synapses that are no part of one."""
    couplings = [each for each in groups.objects if "weights" in vars(each)]
    inner = {part.name for each in couplings for part in each.contained_objects}
    synapses = (each for each in groups.stateful if isinstance(each, Synapses))
    return couplings + [each for each in synapses if each.name not in inner]


def _wanted(groups: Groups) -> dict[str, Output]:
    wanted = {}
    for links in _links(groups):
        for group in (whole_group(end)[0] for end in (links.source, links.target)):
            for name in ("x", "y", "z"):
                place = group.variables.get(name)
                if isinstance(place, ArrayVariable) and place.dim is metre.dim and not place.scalar:
                    wanted[f"{group.name}.{name}"] = Output(group, name)
        if isinstance(links, Synapses):
            own = {name: links.variables.get(name) for name in sorted(links.equations.names)}
            names = [n for n, v in own.items() if isinstance(v, ArrayVariable) and v.name == n]
            for name in ("synaptic_pre", "synaptic_post", *names):
                wanted[f"{links.name}.{name}"] = Output(links, name)
            wanted |= {f"{each.name}.delay": Output(each, "delay") for each in _pathways(links)}
    return wanted


def _pathways(synapses: Synapses) -> list[Any]:
    return [each for each in synapses.contained_objects if vars(each).get("prepost") == "pre"]


def _known(wanted: dict[str, Output]) -> dict[str, np.ndarray] | None:
    """The values, if Python has them all."""
    try:
        values = {name: np.array(array_of(each).get_value()) for name, each in wanted.items()}
    except NotImplementedError:
        return None
    for name, (owner, _) in wanted.items():
        synapses = vars(owner).get("synapses", owner)
        ends = values.get(f"{synapses.name}.synaptic_pre")
        if (
            ends is not None
            and not array_of(wanted[name]).scalar
            and values[name].size != ends.size
        ):
            return None
    return values


def _table(model: Model, groups: Groups, values: dict[str, np.ndarray]) -> pd.DataFrame:
    labels, tables = {"population": groups.population_of_cells(), **model.cell_labels()}, []
    for links in _links(groups):
        ends, own = _ends_and_values(links, values)
        columns, are_cells = {"synapses": links.name}, True
        for end, role, index in zip(("pre", "post"), ("source", "target"), ends, strict=True):
            group = whole_group(getattr(links, role))[0]
            outside, columns[end] = groups.place(group, index)
            are_cells &= not outside
            known = {} if outside else {n: np.asarray(v)[columns[end]] for n, v in labels.items()}
            known |= {a: values[n][index] for a in "xyz" if (n := f"{group.name}.{a}") in values}
            columns[role] = known.get("population", group.name)
            columns |= {f"{axis}_{end}": known[axis] for axis in "xyz" if axis in known}
        table = pd.DataFrame({n: np.resize(v, len(ends[0])) for n, v in own.items()} | columns)
        axes = [a for a in "xyz" if {f"{a}_pre", f"{a}_post"} <= columns.keys()]
        squares = sum((table[f"{a}_pre"] - table[f"{a}_post"]) ** 2 for a in axes)
        if are_cells and hasattr(model, "distance_between"):
            table["distance"] = np.asarray(model.distance_between(columns["pre"], columns["post"]))
        elif "distance" not in table:
            table["distance"] = np.sqrt(squares) if axes else np.nan
        tables.append(table)
    first = ["synapses", "pre", "post", "source", "target", "delay", "distance"]
    whole = pd.concat(tables, ignore_index=True) if tables else pd.DataFrame(columns=first)
    return whole[first + sorted({*whole} - {*first})]


def _ends_and_values(links: Any, values: dict[str, np.ndarray]) -> tuple[Any, dict[str, Any]]:
    if not isinstance(links, Synapses):
        post, pre = np.nonzero(links.weights)
        ends = pre + whole_group(links.source)[1], post + whole_group(links.target)[1]
        return ends, {"delay": np.asarray(links.delays)[post, pre], "w": links.weights[post, pre]}
    start, step = f"{links.name}.", links.source.clock.dt_
    own = {name.removeprefix(start): v for name, v in values.items() if name.startswith(start)}
    delays = [values[f"{each.name}.delay"] for each in _pathways(links)] or [np.zeros(1)]
    own["delay"] = np.floor(np.min(np.broadcast_arrays(*delays), 0) / step + 0.5) * step
    return (own.pop("synaptic_pre"), own.pop("synaptic_post")), own
