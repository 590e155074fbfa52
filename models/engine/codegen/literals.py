"""The numbers that Brian2 would print into the code, each of which would need a compile of its own.

Here they become constants, which the program reads like any other. `replacements.py` puts each
public function in the place of one of Brian2's, which it is given first.
"""

import re
from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np
from brian2 import (
    DEFAULT_FUNCTIONS,
    BinomialFunction,
    Function,
    PoissonInput,
    Quantity,
    Synapses,
    TimedArray,
    get_device,
    get_dimensions,
)
from brian2.core.namespace import get_local_namespace
from brian2.input import binomial, timedarray

from .device import Given, ValueFreeDevice
from .patches import require_match
from .sizes import bytes_of_rule

# With many successes and failures the count is nearly normal. Otherwise a uniform number is used up
# by the chances of 0, 1, 2, ... of the rarer outcome. Brian2 draws the same numbers. The count
# never falls as the number rises, so a table holds it for each interval at whose ends it is equal.
_BINOMIAL = """
int64_t {name}_count(double left)
{{
    int64_t count = 0;
    for (double chance = {none}; left > chance && ++count <= {most};) {{
        left -= chance;
        chance = ({n} - count + 1) * {p} * chance / (count * {q});
    }}
    return count;
}}
std::vector<int16_t> {name}_tabulate()
{{
    std::vector<int16_t> table(4096, -1);
    for (int64_t n = 0, low = 0, high; n < 4096 && low < 100; n++, low = high)
        if ((high = {name}_count((n + 1) / 4096.)) == low && low <= {most})
            table[n] = low;
    return table;
}}
inline const int16_t* {name}_table()
{{
    static const std::vector<int16_t> table = {name}_tabulate();
    return table.data();
}}
inline double {name}_hits(int count) {{ return {counts_failures} ? double({n}) - count : count; }}
inline double {name}_rounded(double normal) {{ return float(normal * {sd} + {mean}); }}
inline double {name}(const int cell)
{{
    while (!{is_normal}) {{
        const double drawn = _rand(cell);
        int count = {name}_table()[int(drawn * 4096)];
        if (__builtin_expect(count >= 0, 1) || (count = {name}_count(drawn)) <= {most})
            return {name}_hits(count);
    }}
    return {name}_rounded(_randn(cell));
}}
// The same for many, in loops that vectorise.
inline void _{name}_block(double* __restrict out, int wanted)
{{
    if ({is_normal}) {{
        brian::_random_generators[0].randn(out, wanted);
        return void(std::transform(out, out + wanted, out, {name}_rounded));
    }}
    const int16_t* const table = {name}_table();
    int counts[512];
    for (int tries, kept; (tries = std::min(wanted, 512)); wanted -= kept, out += kept) {{
        brian::_random_generators[0].rand(out, tries);
        for (int n = 0; n < tries; n++)
            counts[n] = out[n] * 4096;
        for (int n = kept = 0; n < tries; n++) {{
            int count = table[counts[n]];
            if (__builtin_expect(count >= 0, 1) || (count = {name}_count(out[n])) <= {most})
                counts[kept++] = count;
        }}
        std::transform(counts, counts + kept, out, {name}_hits);
    }}
}}
"""
_TIMED_ARRAY = """
static inline double {name}(const double t, const int column = 0)
{{
    if (column < 0 || column >= {columns})
        return NAN;
    const int row = int((t / ({dt} / {K}) + 0.5) / {K});
    const int64_t nearest = row < 0 ? 0 : row < {rows} ? row : {rows} - 1;
    return _namespace{name}_values[nearest * {columns} + column];
}}
"""


def connect(
    brians: Any,
    synapses: Synapses,
    condition: Any = None,
    i: Any = None,
    j: Any = None,
    p: Any = 1.0,
    n: Any = 1,
    skip_if_invalid: bool = False,
    namespace: Any = None,
    level: int = 0,
) -> None:
    if namespace is None:
        namespace = get_local_namespace(level + 2)  # Past this function and the one that calls it.
    if i is None and j is None:
        needed = bytes_of_rule(synapses, condition, p, n, namespace)
        get_device().reserve(needed, synapses.name, "Use fewer cells, or a lower p.")
        if isinstance(p, Real) and 0 <= float(p) < 1:  # At 1, nothing is drawn.
            p = _constant(synapses, "probability", float(p))
    if type(n) is int and n > 1 and all(isinstance(each, str | None) for each in (i, j)):
        n = _constant(synapses, "contacts", n)
    brians(synapses, condition, i, j, p, n, skip_if_invalid, namespace)


def refractory_code(brians: Any, updater: Any, run_namespace: Any) -> str:
    code, group = brians(updater, run_namespace), updater.group
    if not isinstance(group._refractory, Quantity):
        return str(code)
    if "_refractory_period" not in group.variables:
        group.variables.add_constant("_refractory_period", float(group._refractory))
    require_match((number := repr(float(group._refractory))) in code, "the refractory period")
    return str(code.replace(number, "_refractory_period"))


def make_input(brians: Any, made: PoissonInput, *args: Any, **options: Any) -> None:
    brians(made, *args, **options)
    if not isinstance(made.weight, str) and not np.ndim(made.weight):
        made.variables.add_constant("_weight", float(made.weight), get_dimensions(made.weight))
        made.abstract_code, count = re.subn(r"\(\)\*.*", "()*_weight", made.abstract_code)
        require_match(count, "the weight of a PoissonInput")


def make_binomial(
    brians: Any,
    made: BinomialFunction,
    n: Any,
    p: Any,
    approximate: bool = True,
    name: str = "_binomial*",
) -> None:
    brians(made, n, p, approximate, name)
    is_normal = bool(approximate and n * p > 5 and n * (1 - p) > 5)
    counts_failures, q, rarer, chance_of_none, most = binomial._pre_calc_constants(n, p)
    mean, sd = binomial._pre_calc_constants_approximated(n, p)
    reals = {"p": rarer, "q": q, "none": chance_of_none, "most": most, "mean": mean, "sd": sd}
    # Rounded as Brian2 prints them, so that the draws stay the same.
    numbers = {key: float(f"{x:.15f}") for key, x in reals.items()}
    numbers |= {"n": int(n), "is_normal": is_normal, "counts_failures": bool(counts_failures)}
    _code_anew(
        made,
        lambda _: _BINOMIAL.format(name=made.name, **_given(made.name, **numbers)),
        dependencies={f"_{each}": DEFAULT_FUNCTIONS[each] for each in ("rand", "randn")},
    )
    made.draws_blocks = True


def make_timed_array(brians: Any, made: TimedArray, *args: Any, **options: Any) -> None:
    brians(made, *args, **options)
    rows, columns = (*made.values.shape, 1)[:2]

    def write(owner: Any) -> str:
        numbers = _given(made.name, rows=rows, columns=columns, dt=float(f"{made.dt:.18f}"))
        numbers |= _given(
            f"{made.name}:{owner.name}", K=timedarray._find_K(owner.clock.dt_, made.dt)
        )
        return _TIMED_ARRAY.format(name=made.name, **numbers)

    _code_anew(made, write)


def _constant(synapses: Synapses, meaning: str, value: float) -> str:
    name = f"_{meaning}_{len(synapses.variables)}"
    synapses.variables.add_constant(name, value)
    return name


def _given(owner: str, **numbers: Any) -> dict[str, str]:
    return {
        name: get_device().give(
            f"{owner}:{name}", Given(x, "double" if isinstance(x, float) else "int64_t")
        )
        for name, x in numbers.items()
    }


def _code_anew(function: Function, write: Callable[[Any], str], **options: Any) -> None:
    """Have `write` make the C++ at each use, since a function may outlive the run that made it."""
    brians = function.implementations["cpp"]
    function.implementations.add_dynamic_implementation(
        "cpp",
        lambda owner: (
            write(owner) if isinstance(get_device(), ValueFreeDevice) else brians.get_code(owner)
        ),
        namespace=brians.get_namespace,
        name=function.name,
        **options,
    )
