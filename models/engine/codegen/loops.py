"""Move work out of a loop that it would keep from being vectorised, where no result can change.

The templates call these with Brian2's C++ for one element. What is not known to be safe stays.
"""

import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from brian2 import DEFAULT_FUNCTIONS, Function, TimedArray
from brian2.utils.stringtools import get_identifiers

_DRAW = re.compile(r"\b_(randn?)\(_vectorisation_idx\)")
_DRAWS_ONLY_SOMETIMES = re.compile(r"(^ *(if|else)\b.*\n|&&|\|\|).*\b_rand|\b_poisson\(", re.M)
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
    """Draw ahead if each element always takes the same few random numbers, all of one kind."""
    code = lines if isinstance(lines, str) else "\n".join(lines)
    kinds = _DRAW.findall(code)
    is_regular = len(set(kinds)) == 1 and len(kinds) <= 16
    if not is_regular or _DRAWS_ONLY_SOMETIMES.search(code) or _calls_unknown_code(variables):
        return Draws("", code)
    count = len(kinds)
    for n in range(count):  # `ExactRenderer` has written them in the order of drawing.
        code = _DRAW.sub(f"__drawn[{count}*{place} + {n}]", code, count=1)
    fill = f"brian::_random_generators[0].{kinds[0]}(__drawn, {count}*_size);"
    return Draws(f"double __drawn[{count}*512];\n{fill}", code)


def passes_of(lines: Sequence[str], variables: Mapping[str, Any]) -> Passes:
    """Split off the costly terms that no other synapse can change, such as a trace's decay.

    One loop then gathers what they read, a second works them out, and the last does the rest.
    """
    accesses = _ACCESS.findall("\n".join(lines))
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
    if not any(map(_COSTLY.search, work)) or _calls_unknown_code(variables):
        return Passes(own, [], ["\n".join(lines)])
    return Passes(own, arrays, ["\n".join(each) for each in (gather, work, rest)])


def _calls_unknown_code(variables: Mapping[str, Any]) -> bool:
    functions = (each for each in variables.values() if isinstance(each, Function))
    return not all(type(f) is TimedArray or f in DEFAULT_FUNCTIONS.values() for f in functions)
