"""Changes to the C++ that Brian2 generates. Only the first one can change a result."""

import re
from collections.abc import Iterable
from typing import Any

from brian2 import Function

# As (file, pattern, replacement).
_FIXED = [
    # After a minute of simulated time, rounding alone would put two clocks out of step.
    ("network.cpp", r"Clock_epsilon 1e-14", "Clock_epsilon 1e-9"),
    # Brian2 2.9 asks the system for the time on every step.
    ("network.cpp", r"current = std::clock\(\);", "current = start;"),
    # The program writes what is recorded, not every array.
    ("objects.cpp", r"(?s)(void _write_arrays\(\)\n\{).*?\n\}", r"\1\n}"),
]

_THRESHOLD_LOOP = re.compile(
    r"(?s)    for\(size_t _idx=0; _idx<N; _idx\+\+\)\n    \{"
    r"(?P<test>.*?)        if\(_cond\) \{(?P<spike>.*?)\n        \}\n    \}"
)
_THRESHOLD_IN_BLOCKS = r"""
    // Spikes are rare, so a loop that can be vectorised first asks if a block of cells has any.
    for(size_t _first=0; _first<N; _first+=32)
    {
    const size_t _last = _first + 32 < N ? _first + 32 : N;
    int64_t _any = 0;
    for(size_t _idx=_first; _idx<_last; _idx++)
    {\g<test>        _any |= _cond;
    }
    for(size_t _idx=_first; _any && _idx<_last; _idx++)
    {\g<test>        if(_cond) {\g<spike>
        }
    }
    }"""


def patched(sources: dict[str, str], code_objects: Iterable[Any]) -> dict[str, str]:
    sources = dict(sources)
    for name, pattern, replacement in _FIXED:
        sources[name] = re.sub(pattern, replacement, sources[name])
    for each in code_objects:
        functions = [v for v in each.variables.values() if isinstance(v, Function)]
        # The test now runs twice, so it must not draw random numbers.
        if each.template_name == "threshold" and all(f.stateless for f in functions):
            name = f"code_objects/{each.name}.cpp"
            sources[name] = _THRESHOLD_LOOP.sub(_THRESHOLD_IN_BLOCKS, sources[name])
    return sources
