"""Run a model in this process: a script that needs Python, or any model without a compiler."""

from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from typing import Any

import numpy as np
from brian2 import BrianObject, Network, NetworkOperation, Quantity, prefs
from brian2.devices.device import RuntimeDevice

from ..definition import Blueprint, Model, Watched
from ..errors import DivergenceError, NotCompilable
from ..recordings import Layout, Plan
from .device import ValueFreeDevice
from .isolation import isolated
from .namespaces import is_script
from .private_parts import array_of
from .refusals import making
from .script_files import files_protected

#: The plan of a recording, and the arrays that fill it.
Result = tuple[Layout, dict[str, np.ndarray]]

_LARGEST = float(np.finfo(float).max)
_MOST_DRY_RUNS = 30


def run_in_numpy(model: Model, seed: int) -> Result:
    device = RuntimeDevice()
    with isolated(device, seed), making(model):
        device.defaultclock.dt = model.dt
        blueprint = Blueprint(model, seed)
        network, plan = blueprint.network, Plan(blueprint)
        exempt = _infinite(blueprint)
        watched = [each for each in blueprint.watched if each.name not in exempt]
        # Before the resets, which may erase what is not finite, and more rarely for the bounds.
        finite = [each._replace(low=-_LARGEST, high=_LARGEST) for each in watched]
        network.add(
            NetworkOperation(lambda: _check(finite, network), dt=model.dt, when="after_groups"),
            NetworkOperation(lambda: _check(watched, network), dt=256 * model.dt, when="end"),
        )
        with np.errstate(all="ignore"):
            network.run(blueprint.duration, namespace={})
        return _result(blueprint, plan, exempt)


def run_script(model: Model, seed: int, backend: str) -> list[Result]:
    """Each of a script's simulations, as Brian2 itself computes them."""
    device: Any = _ScriptDevice()
    results = []

    def keep(network: Any) -> None:
        blueprint = Blueprint(model, seed, network.ended())
        results.append(_result(blueprint, Plan(blueprint), _infinite(blueprint)))

    device.keep = keep
    with isolated(device, seed, as_it_is=True), making(model):
        prefs.codegen.target = "numpy" if backend == "numpy" else "auto"
        network = model.build(seed)
        if time_left := model._time_left(network):
            with files_protected():
                network.run(time_left, namespace={})
        if not network.is_recorded:
            keep(network)
    for layout, _ in results:
        layout.attrs = network.stated | layout.attrs
    return results


def _infinite(blueprint: Blueprint) -> set[str]:
    free = (each for each in blueprint.watched if each.may_start_infinite)
    return {each.name for each in free if np.isinf(each.variable.get_value()).any()}


def _check(watched: list[Watched], network: Network) -> None:
    for name, variable, low, high, _ in watched:
        values = variable.get_value().ravel()
        for index in np.flatnonzero(~((values >= low) & (values <= high))):
            raise DivergenceError(
                f"{name}[{index}] had reached {values[index]:g} (SI units) "
                f"by t = {float(network.t):g} s"
            )


def _result(blueprint: Blueprint, plan: Plan, exempt: set[str]) -> Result:
    _check(
        [n for n in blueprint.watched + blueprint.recorded if n.name not in exempt],
        blueprint.network,
    )
    return plan.layout, {
        n: np.array(array_of(each).get_value()) for n, each in plan.outputs.items()
    }


class _ScriptDevice(RuntimeDevice):
    """Also takes what a script for the standalone mode asks of its device."""

    def run(self, *args: Any, **options: Any) -> None:
        """There is no program to start."""


class DryDevice(_ScriptDevice):
    """Passes over the runs. A script that waits for their results is stopped after some."""

    _runs = 0

    def network_run(self, network: Network, duration: Quantity, *args: Any, **options: Any) -> None:
        network.t_ += float(duration)
        self._runs += 1
        if self._runs > _MOST_DRY_RUNS:
            raise TimeoutError


@contextmanager
def built_dry(model: Model) -> Iterator[Network]:
    """A model's network, only to be looked at. Nothing is compiled or simulated."""
    for device in (ValueFreeDevice(), DryDevice()):
        with ExitStack() as stack:
            stack.enter_context(isolated(device, 0))
            stack.enter_context(making(model))
            stack.callback(_abandon_objects)
            try:
                network = model.build()
            except NotCompilable:
                if is_script(model):
                    continue
                raise
            yield network
            return


def _abandon_objects() -> None:
    """Or Brian2 would warn that they never ran."""
    for each in BrianObject.__instances__():
        vars(each())["_network"] = "abandoned"
