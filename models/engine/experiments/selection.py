"""Which cells `cells` and `where` choose."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from brian2 import DEFAULT_CONSTANTS, DEFAULT_FUNCTIONS, DEFAULT_UNITS, Group, NeuronGroup
from brian2.parsing.rendering import NumpyNodeRenderer
from brian2.utils.stringtools import get_identifiers

from ..codegen import is_script
from ..definition import Groups, Model, parameters, whole_group
from ..errors import ParameterError, unknown

_BUILT_IN = {
    **DEFAULT_UNITS,
    **{name: each.value for name, each in DEFAULT_CONSTANTS.items()},
    **{name: each.pyfunc for name, each in DEFAULT_FUNCTIONS.items() if each.stateless},
    "logical_not": np.logical_not,
}


def named_cells(
    groups: Groups, populations: Any, cells: Sequence[Any] | None
) -> list[tuple[Group, np.ndarray]]:
    """Each group or subgroup that has some of the `cells`, and a mask of those."""
    labels = np.asarray(populations).astype(str)
    others = {each.name: each for each in groups.objects if isinstance(each, Group)}
    chosen, found = np.full(len(labels), cells is None), []
    for each in cells or ():
        if not isinstance(each, str):
            if not 0 <= each < len(chosen):
                raise ParameterError(f"cells must lie from 0 to {len(chosen) - 1}, not at {each}.")
            chosen[each] = True
        elif each in labels:
            chosen |= labels == each
        elif each in others:
            found.append((others[each], np.ones(len(others[each]), bool)))
        else:
            known = {name for name, group in others.items() if isinstance(group, NeuronGroup)}
            raise unknown("population or group", each, {*labels, *known})
    found += [(group, chosen[groups.numbering[group.name]]) for group in groups.populations]
    return [(group, mask) for group, mask in found if mask.any()]


def meeting(
    where: str,
    part: Group,
    labels: Mapping[str, Any],
    model: Model,
    own: Mapping[str, Any],
    rng: Any,
) -> np.ndarray | None:
    """Which cells meet a condition, or None if only the program knows the values that it names.

    Python works it out where it can, so another condition compiles nothing, and a `rand()` in it
    leaves the noise of the run as it was.
    """
    names, size = get_identifiers(where), len(part)
    for name in sorted(names & {"t", *whole_group(part)[0].equations.diff_eq_names}):
        raise ParameterError(
            f"`where` chooses cells once, but {name} changes as {part.name} runs. Use start and "
            "stop, or multiply a stimulus by int(condition)."
        )
    known = _BUILT_IN | {"i": np.arange(size), "N": size}
    known |= {"rand": lambda: rng.random(size), "randn": lambda: rng.standard_normal(size)}
    for name in names - {"i", "N"}:
        if name in part.variables:
            try:
                known[name] = part.state(name)[:]
            except NotImplementedError:
                return None
        elif name in own or (name in parameters(model) and not is_script(model)):
            known[name] = getattr(model, name)
        elif name in labels:
            known[name] = labels[name]
        elif name not in known:
            return None
    meets = np.asarray(eval(NumpyNodeRenderer().render_expr(where), {"__builtins__": {}}, known))
    if meets.dtype != bool:
        raise TypeError('it is no condition such as "i < 10"')
    return np.broadcast_to(meets, size)
