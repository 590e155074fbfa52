"""Move work out of a loop that it would keep from being vectorised, where no result can change.

The templates call these with Brian2's C++ for one element. What is not known to be safe stays.
"""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from brian2 import DEFAULT_FUNCTIONS, Function, TimedArray
from brian2.utils.stringtools import get_identifiers

_DRAW = re.compile(r"\b(\w+)\(_vectorisation_idx\)")
_DRAWS_ONLY_SOMETIMES = re.compile(
    r"(^ *(if|else)\b.*\n|&&|\|\|).*\(_vectorisation_idx\)|\b_poisson\(", re.M
)
# A sum that a refractory cell skips. Its term cannot divide integers, or draw on a condition.
_HELD = re.compile(
    r"^if\((not_refractory\w*)\)\n +(\w+) ([+-])= "
    r"((?:(?!_brian_mod|_brian_floordiv|_poisson\(|&&|\|\|)[^;])*);(?!\nelse)",
    re.M,
)
_DECLARATION = re.compile(r"(?:const )?(\w+) (\w+)(?: = ([^;]*))?;")
_ACCESS = re.compile(r"\b(_ptr\w+)\[([^;=]*)\]( \+?= )?")
_COSTLY = re.compile(r"\b(exp|expm1|_exprel|log|log1p|log10|sinh|cosh|tanh)\(")


class Draws(NamedTuple):
    """C++ that draws `ahead` for `_size` elements, up to 512, and the `code` that uses that."""

    ahead: str
    code: str


class Passes(NamedTuple):
    """The bodies of `loops` over a block of synapses, and the `arrays` that pass values on.

    `own` are the arrays in which each synapse uses its own place.
    """

    own: list[str]
    arrays: list[str]
    loops: list[str]


def draws_of(lines: str | Sequence[str], variables: Mapping[str, Any], place: str) -> Draws:
    """Draw ahead if it is known how many random numbers each element takes, all of one kind."""
    code = lines if isinstance(lines, str) else "\n".join(lines)
    kinds = _DRAW.findall(code)
    if len(set(kinds)) != 1 or len(kinds) > 16 or _calls_unknown_code(variables):
        return Draws("", code)
    count, is_plain = len(kinds), kinds[0] in ("_rand", "_randn")
    fill = f"brian::_random_generators[0].{kinds[0][1:]}" if is_plain else f"_{kinds[0]}_block"
    room = f"double __drawn[{count}*512 + 1];\n"
    if not _DRAWS_ONLY_SOMETIMES.search(code):
        for n in range(count):  # `ExactRenderer` has written them in the order of drawing.
            code = _DRAW.sub(f"__drawn[{count}*{place} + {n}]", code, count=1)
        return Draws(f"{room}{fill}(__drawn, {count}*_size);", code)
    # With a `PoissonInput`, each cell reads some values, and then draws unless it is refractory.
    held = _HELD.search(code)
    if count > 1 or not held or not _DRAW.search(held[4]) or "_poisson(" in code:
        return Draws("", code)
    flag, reading = held[1], code[: held.start()]
    if not re.fullmatch(r"([\w ]+ = \w+\[\w+\];\n)+", reading) or f"const char {flag} " not in code:
        return Draws("", code)
    return Draws(
        f"{room}int __wanted = 0, __used = 0;\n"
        f"for(int _idx=__start; _idx<__start + _size; _idx++) {{\n{reading}__wanted += {flag}; }}\n"
        f"{fill}(__drawn, __wanted), __drawn[__wanted] = 0;",
        f"{_DRAW.sub('__drawn[__used]', _unbranched(code))}\n__used += {flag};",
    )


def _unbranched(code: str) -> str:
    """Which cells are refractory is too irregular for the processor to foresee."""
    return _HELD.sub(r"\2 -= _only_if(\1, -(\3double(\4)));", code)


def passes_of(lines: Sequence[str], variables: Mapping[str, Any]) -> Passes:
    """Split off the costly terms that no other synapse can change, such as a trace's decay.

    One loop then gathers what they read, a second works them out, and the last does the rest.
    """
    code, is_known = "\n".join(lines), not _calls_unknown_code(variables)
    if is_known and not _DRAW.search(code):
        lines = _unbranched(code).splitlines()
    accesses = _ACCESS.findall(code)
    own = sorted({array for array, index, _ in accesses if index == "_idx"})
    written = {array for array, _, assigns in accesses if assigns}
    # What a synapse writes to its own place is safe, since none occurs twice in a block.
    late = {array for array, index, _ in accesses if array in written and index != "_idx"}
    late |= {"_vectorisation_idx"}  # Whatever draws random numbers is given this.
    arrays, gather, work, rest = [], [], [], list(lines)
    for n, line in enumerate(lines):
        if not (declared := _DECLARATION.fullmatch(line)):
            break
        c_type, name, value = declared.groups()
        if not value or late & get_identifiers(value):
            late.add(name)
            continue
        arrays.append(f"{c_type} __early_{name}[64];")
        store = f"{line}\n__early_{name}[__place] = {name};"
        load = line.replace(f"= {value};", f"= __early_{name}[__place];")
        if _ACCESS.fullmatch(value):
            gather.append(store)
            work.append(load)
        else:
            work.append(store)
            rest[n] = load
    if not any(map(_COSTLY.search, work)) or not is_known:
        return Passes(own, [], ["\n".join(lines)])
    return Passes(own, arrays, ["\n".join(each) for each in (gather, work, rest)])


def _calls_unknown_code(variables: Mapping[str, Any]) -> bool:
    functions = (each for each in variables.values() if isinstance(each, Function))
    others = (f for f in functions if type(f) is not TimedArray and not hasattr(f, "draws_blocks"))
    return not all(f in DEFAULT_FUNCTIONS.values() for f in others)
