"""Run a model in this process, for machines that have no C++ compiler."""

import numpy as np
from brian2 import NetworkOperation
from brian2.devices.device import RuntimeDevice

from ..definition import Blueprint, Model, Watched
from ..errors import DivergenceError, ParameterError
from ..recordings import Layout, Plan
from .isolation import isolated
from .private_parts import array_of
from .refusals import making

_LARGEST = float(np.finfo(float).max)


def run_in_numpy(model: Model, seed: int) -> tuple[Layout, dict[str, np.ndarray]]:
    """The plan of the recording, and the arrays that fill it."""
    if model.keep_state or model.start_from:
        raise ParameterError("keep_state and start_from need a C++ compiler, and none was found.")
    device = RuntimeDevice()
    with isolated(device, seed), making(model):
        device.defaultclock.dt = model.dt
        blueprint = Blueprint(model, seed)
        network, plan = blueprint.network, Plan(blueprint)
        exempt = {
            each.name
            for each in blueprint.watched
            if each.may_start_infinite and np.isinf(each.variable.get_value()).any()
        }

        def check(watched: list[Watched]) -> None:
            for name, variable, low, high, _ in watched:
                if name in exempt:
                    continue
                values = variable.get_value().ravel()
                for index in np.flatnonzero(~((values >= low) & (values <= high))):
                    raise DivergenceError(
                        f"{name}[{index}] had reached {values[index]:g} (SI units) "
                        f"by t = {float(network.t):g} s"
                    )

        # Before the resets, which may erase what is not finite, and more rarely for the bounds.
        finite = [each._replace(low=-_LARGEST, high=_LARGEST) for each in blueprint.watched]
        network.add(
            NetworkOperation(lambda: check(finite), dt=model.dt, when="after_groups"),
            NetworkOperation(lambda: check(blueprint.watched), dt=256 * model.dt, when="end"),
        )
        with np.errstate(all="ignore"):
            network.run(blueprint.duration, namespace={})
        check(blueprint.watched + blueprint.recorded)
        arrays = {name: np.array(array_of(each).get_value()) for name, each in plan.outputs.items()}
    return plan.layout, arrays
