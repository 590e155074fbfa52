"""Call a model's `assemble`, and refuse the lines of a pasted script that would undo the model."""

import inspect
import random
import traceback
from collections import ChainMap, Counter
from contextlib import suppress
from types import FrameType
from typing import Any, NoReturn

import brian2
import numpy as np
from brian2 import (
    BrianObject,
    Clock,
    EventMonitor,
    MagicNetwork,
    Network,
    PopulationRateMonitor,
    StateMonitor,
)

from ..definition import Groups, add_monitors
from ..errors import ParameterError
from ..units import in_words
from .namespaces import is_script, seeing_fields, share_fields
from .substitution import replaced

STEP_CLOCK = "step_clock"


def assembled(model: Any, rng: np.random.Generator) -> Network:
    """The model's network, with the monitors that `record` asks for.

    Its attribute `always_active` names the objects that take part in every one of its runs.
    """
    method = f"{type(model).__name__}.assemble"
    clock, run = Clock(model.dt, name=STEP_CLOCK), Network.run
    add, frames = Network.add, dict[FrameType, None]()
    have_run: dict[Network, set[BrianObject]] = {}
    active_by_run: list[set[str]] = []

    def require_same_step() -> None:
        if not is_script(model) and abs(clock.dt_ / float(model.dt) - 1) > 1e-12:
            raise ParameterError(
                f"{method} sets defaultclock.dt to {in_words(clock.dt)}, but the model's dt is "
                f"{in_words(model.dt)}. Remove that line, and set the parameter dt."
            )

    def add_noting_caller(network: Network, *objects: Any) -> None:
        """Keep hold of `assemble`, to see its local variables once it has returned."""
        stack = (frame for frame, _ in traceback.walk_stack(inspect.currentframe()))
        frames.update((f, None) for f in stack if f.f_code.co_name == "assemble")
        add(network, *objects)

    def record(network: Network) -> None:
        add_monitors(Groups(network, model.populations), model)

    def run_early(network: Network, *args: Any, level: int = 0, **options: Any) -> None:
        require_same_step()
        _require_distinct_names(network, method)
        if isinstance(network, MagicNetwork):
            raise ParameterError(
                f"{method} calls run(). Remove that line: simulate runs the network for the "
                "model's duration. For an earlier phase, call the Network's own run."
            )
        if hasattr(model, "_amend"):  # An experiment also acts in the earlier phases.
            model._amend(network, rng.bit_generator.seed_seq.entropy)  # type: ignore[attr-defined]
        with suppress(ParameterError):  # What is to be recorded may yet be added.
            record(network)
        if not is_script(model):  # A script may run several networks, and keeps its own monitors.
            have_run.setdefault(network, set()).update(network.objects)
        active_by_run.append(_active(network))
        run(network, *args, level=level + 1, **options)

    def refuse_seed(*_: Any, **__: Any) -> NoReturn:
        raise ParameterError(
            f"{method} calls seed(), which would override the seed of the run. Remove that line, "
            "and write simulate(model, seed=42). To keep some wiring the same for all seeds, "
            "draw it from a generator of its own, np.random.default_rng(42)."
        )

    with (
        replaced(
            (brian2.get_device(), "defaultclock", clock),
            (brian2.get_device(), "seed", refuse_seed),
            (np.random, "seed", refuse_seed),
            (random, "seed", refuse_seed),
            (Network, "run", run_early),
            (Network, "add", add_noting_caller),
        ),
        seeing_fields(model),
    ):
        network = model.assemble(rng)
        if not isinstance(network, Network) or isinstance(network, MagicNetwork):
            raise ParameterError(f"{method} must return a Network, such as Network(cells, inputs).")
        _require_distinct_names(network, method)
        if have_run.keys() - {network}:
            raise ParameterError(f"{method} runs another Network than the one that it returns.")
        # A monitor that was removed after an earlier phase still has its place in the recording.
        for each in have_run.get(network, set()) - set(network.sorted_objects):
            if isinstance(each, EventMonitor | StateMonitor | PopulationRateMonitor):
                each.active = False
                network.objects.add(each)
        require_same_step()
        record(network)
    network.always_active = _active(network).intersection(*active_by_run)
    own = (frame.f_locals for frame in frames if frame.f_locals.get("self") is model)
    share_fields(model, network, ChainMap(*own))
    return network


def _active(network: Network) -> set[str]:
    return {each.name for each in network.sorted_objects if each.active}


def _require_distinct_names(network: Network, method: str) -> None:
    names = Counter(each.name for each in network.sorted_objects)
    if twice := [name for name, count in names.items() if count > 1]:
        raise ParameterError(
            f"{method} has several objects with the name {min(twice, key=len)}, but Brian2 needs "
            "a name of its own for each. This happens when the networks of two models are joined. "
            "Take one model's network, and add the other's groups to it under new names."
        )
