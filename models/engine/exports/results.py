"""`load` a saved dataset, or what an exported program has written."""

import json
import os
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from ..errors import ParameterError, SimulationError
from ..recordings import Layout, check_format, make_recording, open_dataset
from ..units import si_unit
from .settings import Setting

#: The plan of the recording, which the program copies to its results.
PLAN = "recording.json"


def load(path: str | os.PathLike[str]) -> xr.Dataset:
    """Open a saved recording or sweep, or the output of an exported program.

    For the last, `path` is the project's folder or a folder of its results. The recording's
    attributes give the values that ran, with what was set on the program's command line.
    """
    path = Path(path).expanduser()
    if not path.is_dir():
        return open_dataset(path)
    is_project = (path / "values.txt").exists()
    results = path / "results" if is_project else path
    if not (results / "complete.txt").exists():
        raise SimulationError(f"{results} holds no finished run. Run `make && ./main` first.")
    plan = read_plan(results)
    if is_project and plan != read_plan(path):
        raise SimulationError(f"{results} is from an earlier export. Run `make && ./main` again.")

    layout = Layout(**plan["layout"])
    names = [*plan["outputs"], *["state"] * (results / "state.npy").exists()]
    try:
        arrays = {name: np.load(results / f"{Path(name).name}.npy") for name in names}
        typed = (results / "complete.txt").read_text("utf-8", "replace").splitlines()
        if typed:
            layout.attrs |= {"arguments": " ".join(typed), "export_seed": layout.attrs["seed"]}
        if "settings" in plan:
            lines = (results / "settings.txt").read_text("utf-8", "replace").splitlines()
            _state_what_ran(layout, plan["settings"], dict(each.split(" ", 1) for each in lines))
        elif seeds := [each for each in typed if each.startswith("seed=")]:  # Releases up to 0.2.
            layout.attrs["seed"] = int(float(seeds[-1].removeprefix("seed=")))
    except (OSError, ValueError, EOFError, KeyError) as error:
        raise SimulationError(f"The files in {results} are damaged: {error}") from error
    return make_recording(layout, arrays).assign_attrs(backend="cpp_standalone")


def read_plan(folder: Path) -> dict[str, Any]:
    try:
        plan = dict(json.loads((folder / PLAN).read_bytes()))
    except (OSError, ValueError, TypeError) as error:
        raise ParameterError(f"{folder / PLAN} is missing, damaged or not an export's.") from error
    check_format(plan.get("format_version"), folder / PLAN)
    return plan


def for_plan(setting: Setting) -> dict[str, Any]:
    """What `load` must know of a setting to put its value into a recording."""
    units = [setting.unit, si_unit(setting.unit)] if setting.unit else []
    return {
        "parameter": setting.parameter,
        "is_whole_parameter": setting.kind == "parameter",
        "is_duration": setting.is_duration,
        "is_integer": setting.step == 1 and not units,
        "units": [[str(each), float(each)] for each in units],
    }


def _state_what_ran(layout: Layout, settings: dict[str, Any], taken: dict[str, str]) -> None:
    """A parameter that was changed in only some of its uses is given with both values, in words."""
    attrs = layout.attrs
    values = json.loads(attrs["parameters"])
    for name, text in taken.items():
        if name in ("seed", "noise_seed"):
            attrs[name] = int(text)
            continue
        if name in ("keep_state", "start_from"):
            values[name] = name == "keep_state" or text
            continue
        setting = settings[name]
        if text.startswith("from the file "):
            short = name.removesuffix(".values")
            values[short if short in values else name] = text
            continue
        value, parameter = _as_stored(float(text), setting), setting["parameter"]
        if setting["is_duration"]:
            attrs["duration"] = layout.earlier + float(text)
        if parameter and not setting["is_whole_parameter"]:
            if values[parameter] != value:
                values[parameter] = f"{values[parameter]}, but {value} in {name}"
        else:
            values[name] = value
    attrs["parameters"] = json.dumps(values)


def _as_stored(number: float, setting: dict[str, Any]) -> float | str:
    """A value as a recording of `simulate` gives it: in its usual unit, if that is exact."""
    for unit, scale in setting["units"]:
        if float(text := f"{number / scale:.12g}") * scale == number:
            return f"{text} {unit}"
    if setting["units"]:
        return f"{number!r} {setting['units'][-1][0]}"
    return int(number) if setting["is_integer"] else number
