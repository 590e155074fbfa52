"""Say what a generated program cannot do, by name, and why Brian2 could not run something."""

import re
import sys
import traceback
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NoReturn

import brian2
from brian2 import BrianObject, BrianObjectException, Network
from brian2.core.variables import ArrayVariable
from brian2.devices.device import RuntimeDevice
from brian2.equations.equations import EquationError

from ..definition import Model, model_name
from ..errors import NotCompilable, ParameterError, SimulationError
from .mistakes import code_of, explained, locals_in_brian2, warn_of_lost_values
from .namespaces import is_script, seeing_fields
from .substitution import replaced

_devices = sys.modules["brian2.devices.device"]
_LACKING = (NotImplementedError, NotCompilable)


@contextmanager
def making(model: Model) -> Iterator[None]:
    """Surround the making of a model's network, so that its mistakes get a plain message."""
    name = model_name(model)

    def refuse_device(*_: Any, **__: Any) -> NoReturn:
        raise ParameterError(
            f"{name}.assemble calls set_device, or device.build, run or reinit. Remove that line: "
            "simulate chooses the device and builds the program."
        )

    device = brian2.get_device()
    methods = [each for each in ("build", "run", "reinit") if hasattr(device, each)]
    try:
        with (
            replaced(
                (_devices, "previous_devices", []),
                (_devices, "_do_set_device", refuse_device),
                *((device, method, refuse_device) for method in methods),
            ),
            seeing_fields(model),
        ):
            yield
    except BrianObjectException as error:
        # Brian2's own message buries the cause in a traceback.
        failed = next((each["obj"] for each in locals_in_brian2(error) if "obj" in each), None)
        cause = explained(error.__cause__ or error, "" if failed is None else code_of(failed))
        needs_python = is_script(model) and isinstance(error.__cause__, _LACKING)
        needs_python &= not isinstance(device, RuntimeDevice)
        raise (NotCompilable if needs_python else SimulationError)(
            f"Brian2 cannot run {error._brian_objname} of {name}"
            f"{_origin(error._brian_objcreate)}: {cause}"
        ) from error
    except NotImplementedError as error:
        frames = traceback.extract_tb(error.__traceback__)
        inside = [Path(each.filename).is_relative_to(brian2.__path__[0]) for each in frames]
        if not inside[-1]:
            raise
        ours = str(Path(__file__).parents[1])
        *_, asked = (
            each
            for each, is_brians in zip(frames, inside, strict=True)
            if each is frames[0] or not (is_brians or each.filename.startswith(ours))
        )
        raise NotCompilable(
            f"{name} asks for what Brian2's C++ standalone mode cannot do, in line {asked.lineno} "
            f"of {Path(asked.filename).name}, `{asked.line}`: {error}"
        ) from error
    except (EquationError, KeyError, SyntaxError, ValueError) as error:
        given = next(iter(locals_in_brian2(error)), {})
        if is_script(model) or isinstance(error, ParameterError) or "model" not in given:
            raise
        parts = (given.get(each) for each in ("model", "reset", "on_pre", "on_post"))
        code = "\n".join(each for each in parts if isinstance(each, str))
        group = getattr(given["self"], "name", None) or given["name"].rstrip("*")
        raise SimulationError(
            f"Brian2 cannot make {group} of {name}: {explained(error, code)}"
        ) from error


def require_compilable(network: Network, arrays: dict[ArrayVariable, str]) -> None:
    """Refuse the objects that the program would leave out or cannot reach."""
    warn_of_lost_values(network)
    for each in network.sorted_objects:
        if each.active and type(each).run is not BrianObject.run:
            raise NotCompilable(
                f"{each.name} is a {type(each).__name__}{_origin(each._creation_stack)}, which "
                "runs Python on each step, and the C++ program cannot. Write it with "
                "run_regularly or a TimedArray, or run model.build() on Brian2's runtime device."
            )
        for owner in (each, each.clock):
            variables = getattr(owner, "variables", {}).values()
            if any(isinstance(v, ArrayVariable) and v not in arrays for v in variables):
                raise ParameterError(
                    f"{owner.name}, or a group or clock that it uses, was made outside assemble. "
                    "Make it there, so that each run has its own."
                )


def _origin(creation_stack: str) -> str:
    """The line that made an object, from the note that Brian2 keeps of it."""
    found = re.search(r"File '(.*)', line (\d+)", creation_stack)
    return f" (line {found[2]} of {Path(found[1]).name})" if found else ""
