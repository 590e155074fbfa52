"""A model's network as a C++ project: sources that hold its structure, inputs that hold values."""

import math
from collections.abc import Mapping
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from brian2 import TimedArray, prefs
from brian2.core.variables import Constant

from ..definition import Blueprint, Model, Uses, Watched, made_anew, network_seed, noting_uses
from ..recordings import Layout, Plan
from . import by_target
from .checkpoint import continuing, state_files
from .device import Given, ValueFreeDevice
from .isolation import isolated
from .memoisation import once
from .preferences import Preferences
from .private_parts import array_of
from .program import Outline, Unit, file_names, program
from .refusals import making
from .substitution import replaced
from .threads import can_be_shared, check_threads, is_noisy, written_arrays
from .users_code import UsersCode, users_code

_SETTING_UP = ("group_variable", "synapses_create")


@dataclass(frozen=True)
class Project:
    """All files of a program. Equal `sources` compile to the same binary, unless it `is_plain`.

    A plain build has C++ or flags of the user's, and may read files that are not the project's.
    """

    sources: dict[str, str]
    inputs: dict[str, bytes]
    layout: Layout
    outputs: tuple[str, ...]
    settable: dict[str, Given]
    identifiers: Mapping[str, str]
    variables: dict[str, Any]
    timed_arrays: list[tuple[str, TimedArray]]
    is_plain: bool
    library_dirs: tuple[str, ...]


def generate(
    model: Model, seed: int, threads: int = 1, reuse: bool = True, uses: Uses | None = None
) -> Project:
    """Have Brian2 generate the C++ for one run. Nothing is compiled or written to disk.

    Without `reuse`, all code is generated anew. That is slower, and gives the same project.
    `uses` is filled with what was done with the parameters.
    """
    device, threads = ValueFreeDevice(), check_threads(threads)
    with ExitStack() as stack:
        stack.enter_context(isolated(device, network_seed(model, seed), reuse))
        preferences = Preferences(prefs.prefs)
        stack.enter_context(replaced((prefs, "prefs", preferences)))
        if uses is not None:
            model = made_anew(model, uses)
        stack.enter_context(noting_uses(uses))
        stack.enter_context(making(model))
        device.defaultclock.dt = model.dt
        device.seed(network_seed(model, seed))
        blueprint = Blueprint(model, seed)
        plan = Plan(blueprint)
        preferences.require_supported()
        device.insert_code("before_start", "_start_program(args);")
        device.insert_code("after_start", "_start_threads();")
        device.insert_code("before_end", "_write_results();")
        blueprint.network.run(blueprint.duration, namespace={})
        device.mark_last_run()
        # The program takes the seed of its set-up from the state, if it starts from one.
        device.given["seed"] = device.given["seed"]._replace(value=seed)
        threads = check_threads(preferences.threads) if threads == 1 else threads
        return _project(device, blueprint, plan, users_code(device, preferences), threads)


def write_files(files: Mapping[str, str | bytes], folder: Path) -> None:
    for parent in {(folder / name).parent for name in files}:
        parent.mkdir(parents=True, exist_ok=True)
    for name, content in files.items():
        (folder / name).write_bytes(as_bytes(content))


def as_bytes(content: str | bytes) -> bytes:
    """A user's C++ comes out as it was read, in whatever encoding."""
    return content.encode(errors="surrogateescape") if isinstance(content, str) else content


def _project(
    device: ValueFreeDevice, blueprint: Blueprint, plan: Plan, users: UsersCode, threads: int
) -> Project:
    code_objects = [each for _, each in sorted(device.code_objects.items())]
    shared = {
        each.name
        for each in code_objects
        if threads > 1 and each.name not in users.apart and can_be_shared(each)
    }
    noisy = {each.name for each in code_objects if is_noisy(each)}
    if shared & noisy:
        plan.layout.attrs["threads"] = threads
    steps = [each for each in code_objects if not each.template_name.startswith(_SETTING_UP)]
    variables = _settable_variables(device, blueprint)
    state: Any = continuing(device, blueprint)  # The templates get it beside the numbers.
    sources = device.sources()
    inputs = state_files(blueprint.model) | {
        file: np.asarray(device.static_arrays[name]).tobytes()
        for name, file in file_names("static_arrays/", device.static_arrays).items()
    }
    if not noisy:  # A seed on the command line would change nothing, so the program refuses one.
        device.given["seed"] = device.given["seed"]._replace(public=False)

    def bounded(each: Watched) -> tuple[str, ...]:
        ends = (("low", each.low), ("high", each.high))
        bounds = (device.give(f"{end}:{each.name}", Given(x, "double")) for end, x in ends)
        return each.name, device.span(each.variable), *bounds

    outline = Outline(
        numbers=(
            ("unbounded", device.give("unbounded", Given(not _is_finite(device), "int"))),
            ("earlier", device.give("earlier", Given(blueprint.start, "double"))),
            ("last_run", device.give("last_run", Given(float(blueprint.duration), "double"))),
            ("threads", device.give("threads", Given(threads if shared else 1, "int"))),
            ("seed", device.identifiers["seed"]),
            ("cost_of_moving", device.give("cost_of_moving", Given(by_target.COST, "double"))),
            ("state", state),
        ),
        watched=tuple(map(bounded, blueprint.watched)),
        unchanging=_unchanging(steps, blueprint),
        recorded=tuple(map(bounded, blueprint.recorded)),
        may_start_infinite=tuple(
            (each.name, device.span(each.variable))
            for each in blueprint.watched
            if each.may_start_infinite
        ),
        given=tuple(
            (name, device.identifiers[name], each.c_type, each.public)
            for name, each in device.given.items()
        ),
        network=blueprint.network.name,
        units=tuple(
            _unit(device, each, blueprint, each.name in users.apart, each.name in shared)
            for each in code_objects
        ),
        movable=() if users.apart else tuple(by_target.movable(device, steps)),
        vectors=frozenset(name for variable, name in device.arrays.items() if not variable.scalar),
        static_arrays=tuple((name, each.itemsize) for name, each in device.static_arrays.items()),
        outputs=tuple(
            (name, np.dtype(array_of(each).dtype).str, device.span(array_of(each)))
            for name, each in plan.outputs.items()
        ),
        users_sources=tuple(users.sources),
        compile_flags=tuple(users.compile_flags),
        link_flags=tuple(users.link_flags),
    )
    sources = once(("program", outline, *sources.items()), lambda: program(outline, sources))
    inputs["values.txt"] = "".join(
        f"{name} {(float if each.c_type in ('double', 'float') else int)(each.value)!r}\n"
        for name, each in device.given.items()
    ).encode()
    return Project(
        sources=sources | users.files,
        inputs=inputs,
        layout=plan.layout,
        outputs=(*plan.outputs, "start", *["state"] * blueprint.model.keep_state),
        settable={name: given for name, given in device.given.items() if given.public},
        identifiers=device.identifiers,
        variables=variables,
        timed_arrays=[
            (name, each)
            for code in code_objects
            for name, each in sorted(code.variables.items())
            if isinstance(each, TimedArray)
        ],
        is_plain=bool(users.apart),
        library_dirs=tuple(flag[2:] for flag in users.link_flags if flag.startswith("-L")),
    )


def _unit(
    device: ValueFreeDevice, code_object: Any, blueprint: Blueprint, is_apart: bool, is_shared: bool
) -> Unit:
    written = {each for each in written_arrays(code_object) if not each.dynamic}
    size = code_object.variables["N"] if is_shared else None
    if size is not None:
        size = size.value if isinstance(size, Constant) else f"brian::{device.arrays[size]}[0]"
    return Unit(
        name=code_object.name,
        blocks=tuple(dict.fromkeys(code_object.before_after_blocks)),
        is_apart=is_apart,
        shared_size=size,
        written=tuple(
            (each.name, device.span(each.variable))
            for each in blueprint.watched
            if each.variable in written
        ),
    )


def _unchanging(steps: list[Any], blueprint: Blueprint) -> frozenset[str]:
    """The variables of synapses that no step assigns to. There are too many to check often."""
    written = {array for each in steps for array in written_arrays(each)}
    watched = (each for each in blueprint.watched if each.variable.dynamic)
    return frozenset(each.name for each in watched if each.variable not in written)


def _settable_variables(device: ValueFreeDevice, blueprint: Blueprint) -> dict[str, Any]:
    return {
        f"{group.name}.{name}": variable
        for group in blueprint.groups.stateful
        for name in sorted(group.equations.names)
        if getattr(variable := group.variables.get(name), "owner", None) == group
        and variable in device.arrays
        and not variable.read_only
        and vars(variable).get("role") != "scratch"
    }


def _is_finite(device: ValueFreeDevice) -> bool:
    """Whether every number that the program starts with is finite."""
    return all(math.isfinite(each.value) for each in device.given.values()) and all(
        np.isfinite(each).all() for each in device.static_arrays.values()
    )
