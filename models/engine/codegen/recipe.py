"""How a project is compiled. `simulate` and an export's makefile both take their flags here."""

import json
import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple, Self

from brian2 import prefs

#: The recipe is one of the sources, so that other flags make another program.
RECIPE_FILE = "recipe.json"

_BRIANS_FLAGS = prefs.pref_register["codegen.cpp"][0]["extra_compile_args_gcc"].default
_STANDARD = next((flag for flag in _BRIANS_FLAGS if flag.startswith("-std=")), "-std=c++11")


class Recipe(NamedTuple):
    """The files to compile, and the flags that the model's own C++ and preferences ask for."""

    files: Sequence[str]
    model_flags: Sequence[str]
    link_flags: Sequence[str]
    has_threads: bool

    @classmethod
    def of(cls, sources: Mapping[str, str]) -> Self:
        return cls(*json.loads(sources[RECIPE_FILE]))

    def flags(self, file: str, tuning: Sequence[str] = ()) -> list[str]:
        """All flags for one of the files. `tuning` fits the optimised ones to a processor."""
        speed = UNOPTIMISED if file == "setup.cpp" else [*OPTIMISED, *tuning]
        if file.endswith(".c"):
            own = [flag for flag in self.model_flags if not flag.startswith("-std=")]
            return [*C_FLAGS, *speed, *own]
        return [*CPP_FLAGS, *speed, *self.model_flags]


# Arithmetic stays exactly as written, so results depend on neither compiler nor processor.
CPP_FLAGS = [_STANDARD, "-w", "-I.", "-ffp-contract=off", "-fno-math-errno", "-fno-trapping-math"]
CPP_FLAGS += ["-include", "standard.h"]
C_FLAGS = ["-x", "c", "-w", "-I."]
# By default GCC gives up on vectorising a state updater that has more than a few arrays.
OPTIMISED = ["-O3", "-g0", "--param=vect-max-version-for-alias-checks=1000"]
# zig would add debugging information and checks that stop the program.
UNOPTIMISED = ["-O0", "-g0", "-fno-sanitize=undefined"]
# A state update is long chains of arithmetic that wait for each other. On x86, GCC interleaves them
# only if asked. Other compilers refuse these flags.
TUNING_OF_GCC = ["-fschedule-insns", "-fsched-pressure"]
# This tells zig which build of its C++ library to link.
LINKING = ["-O3"]


def from_above(flags: Sequence[str]) -> list[str]:
    """The flags for an export, whose compiler runs in the folder that holds src/."""
    return [re.sub(r"^-I(\.$|(?=user/))", "-Isrc/", flag) for flag in flags]


def tuning(processor: str, is_x86: bool) -> list[str]:
    """The flags that fit a program to a processor, such as "native"."""
    if is_x86:
        return [f"-march={processor}", "-mprefer-vector-width=512"]
    return [f"-mcpu={processor}"]
