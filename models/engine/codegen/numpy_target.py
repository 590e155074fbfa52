"""Run a model in this process, for machines that have no C++ compiler."""

import numpy as np
from brian2 import NetworkOperation
from brian2.devices.device import RuntimeDevice

from ..definition import Blueprint, Model, model_name
from ..errors import DivergenceError
from ..recordings import Layout, Plan
from .isolation import isolated
from .private_parts import array_of, naming_the_culprit


def run_in_numpy(model: Model, seed: int) -> tuple[Layout, dict[str, np.ndarray]]:
    """The plan of the recording, and the arrays that fill it."""
    device = RuntimeDevice()
    with naming_the_culprit(model_name(model)), isolated(device, seed):
        device.defaultclock.dt = model.dt
        blueprint = Blueprint(model, seed)
        network, plan = blueprint.network, Plan(blueprint)

        def check_variables() -> None:
            for name, variable, low, high in blueprint.watched:
                values = variable.get_value()
                for index in np.flatnonzero(~((values >= low) & (values <= high))):
                    raise DivergenceError(
                        f"{name}[{index}] had reached {values[index]:g} (SI units) "
                        f"by t = {float(network.t):g} s"
                    )

        network.add(NetworkOperation(check_variables, dt=256 * model.dt, when="end"))
        with np.errstate(all="ignore"):
            network.run(model.duration, namespace={})
        check_variables()
        arrays = {name: np.array(array_of(each).get_value()) for name, each in plan.outputs.items()}
    return plan.layout, arrays
