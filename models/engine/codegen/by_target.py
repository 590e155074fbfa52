"""Find the synapses that a run may sort by target, which `templates/by_target.h` then does."""

import re
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from brian2 import Synapses

from .device import ValueFreeDevice
from .threads import can_be_shared, is_noisy
from .users_code import users_functions

#: About how many nanoseconds it takes to move a synapse and to put it back.
COST = 100.0


class Movable(NamedTuple):
    """The C++ names of one `Synapses`, with those of its `arrays` that a step uses.

    `recorded` are the numbers of the synapses that monitors follow.
    """

    targets: str
    are_targets_read: bool
    arrays: tuple[str, ...]
    on_pre: tuple[str, ...]
    on_post: tuple[str, ...]
    recorded: tuple[str, ...]


def movable(device: ValueFreeDevice, steps: Sequence[Any]) -> Iterator[Movable]:
    """Those that would gain, and of which no code object in `steps` can tell the order."""
    if any("_array_" in code for each in steps for _, code in users_functions(each)):
        return  # Such a function can read any array.
    for synapses in sorted(device.synapses, key=lambda each: each.name):
        pre, post = (
            tuple(each.name for each in synapses._pathways if each.prepost == end)
            for end in ("pre", "post")
        )
        if not post and not synapses.summed_updaters:
            continue
        own = sorted(device.arrays[each] for each in synapses._registered_variables)
        users = [each for each in steps if not _arrays_in(each).isdisjoint(own)]
        targets = device.arrays[synapses.variables["_synaptic_post"]]
        others = [each for each in users if each.template_name != "summed_variable"]
        is_read = any(targets in _arrays_in(each) for each in others)
        # Only `on_post` has spared the memory that keeping the targets takes.
        if (post or not is_read) and all(_ignores_order(each, synapses, own) for each in users):
            monitors = (each for each in users if each.template_name == "statemonitor")
            used = {array for each in users for array in _arrays_in(each)} - {targets}
            arrays = tuple(f"_dynamic{each}" for each in own if each in used)
            recorded = sorted({device.span(each.variables["_indices"]) for each in monitors})
            yield Movable(f"_dynamic{targets}", is_read, arrays, pre, post, tuple(recorded))


def _arrays_in(code_object: Any, index: str = "") -> frozenset[str]:
    return _indexed(code_object.code.cpp_file, index)


@lru_cache(1000)
def _indexed(code: str, index: str) -> frozenset[str]:
    return frozenset(re.findall(rf"\b_ptr(\w+)\[{index}", code))


def _ignores_order(code_object: Any, synapses: Synapses, own: list[str]) -> bool:
    kind, owner = code_object.template_name, code_object.owner
    owner = owner.source if kind == "statemonitor" else owner
    if getattr(owner, "synapses", owner).name != synapses.name or users_functions(code_object):
        return False
    # A linked variable may pair the synapses with another array by number, or with each other.
    # The indices that start with two underscores are those of the template of sums.
    in_turn = _arrays_in(code_object, r"_idx\]")
    if not in_turn <= set(own) or _arrays_in(code_object, r"(?!_idx\]|__)") & set(own):
        return False
    if kind in ("synapses", "statemonitor"):  # These visit the synapses in their first order.
        return True
    sums_by_target = "ByTarget::of(" in code_object.code.cpp_file
    return not is_noisy(code_object) and (sums_by_target or can_be_shared(code_object))
