"""Changes to the text of Brian2's C++, where its templates offer no block to override."""

import re

import brian2

from ..errors import SimulationError


def patched(sources: dict[str, str]) -> dict[str, str]:
    """The sources with a few changes, of which only the first can change a result."""
    sources = dict(sources)

    def patch(name: str, pattern: str, replacement: str) -> None:
        sources[name], count = re.subn(pattern, replacement, sources[name])
        require_match(count, f"{pattern!r} in {name}")

    # After a minute of simulated time, rounding alone would put two clocks out of step.
    patch("network.cpp", r"Clock_epsilon 1e-14", "Clock_epsilon 1e-9")
    # Brian2 2.9 makes a system call for the time on every step. Later releases use std::chrono.
    if "std::clock" in sources["network.cpp"]:
        patch("network.cpp", r"current = std::clock\(\);", "current = start;")
    # The program writes what is recorded, not every array.
    patch("objects.cpp", r"(?s)(void _write_arrays\(\)\n\{).*?\n\}", r"\1\n}")
    # random_generator.h draws the same numbers faster. Brian2 2.10 would also print its state.
    own_generator = r'#include "random_generator.h"\n\1'
    patch(
        "objects.h", r"(?s)(namespace brian \{.*?)class RandomGenerator \{.*?\n\};", own_generator
    )
    sources["objects.cpp"] = re.sub(r"(?s)std::.stream& operator.*?\}", "", sources["objects.cpp"])
    # vector_maths.h has versions of these that can be vectorised.
    helpers = re.compile(r"(?s)static inline \w+ _(?:exprel|timestep)\(.*?\}")
    # A sparse `connect` takes the logarithm of each number that it draws.
    jump = "floor(log(_r)*", "floor(_random_generators[0].of_last([](double x) { return log(x); })*"
    return {
        name: helpers.sub("", code).replace(*jump) if "code_objects/" in name else code
        for name, code in sources.items()
    }


def require_match(found: object, sought: str) -> None:
    """Stop, rather than build something else, if Brian2's code is not what a patch expects."""
    if not found:
        raise SimulationError(
            f"cortisync cannot find {sought} in the C++ of Brian2 {brian2.__version__}. "
            "Install a release of Brian2 that it supports, or upgrade cortisync."
        )
