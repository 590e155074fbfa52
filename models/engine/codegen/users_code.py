"""The plain build: what a user's own C++, libraries and preferences add to a project."""

import os
import re
import shlex
import sys
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

from brian2 import DEFAULT_FUNCTIONS, BinomialFunction, Function, TimedArray

from ..errors import ParameterError
from .device import OwnCodeObject, ValueFreeDevice
from .preferences import Preferences

_INCLUDE = re.compile(rb'^\s*#\s*include\s*[<"]([^>"\n]+)[>"]', re.MULTILINE)
# Macros would reach into the next code object, and what is read from outside is in no key.
_REACHES_OUT = re.compile(
    r"^\s*#(?!\s*(pragma|if|el|endif))|\b(f?open|[io]?fstream|getenv|__has_include)\b", re.MULTILINE
)
_NOT_CODE = re.compile(r'//.*|/\*[\s\S]*?\*/|"(?:\\.|[^"\\])*"|^\s*#.*', re.MULTILINE)
_UNCHANGING = re.compile(r"\b(const|constexpr|using|typedef|struct|class|enum|template|extern)\b")
_FOLDERS = ("include_dirs", "library_dirs", "runtime_library_dirs")
_OF_FUNCTIONS = ("headers", "define_macros", "libraries", *_FOLDERS)
_LISTS = (*_OF_FUNCTIONS, "extra_compile_args", "extra_link_args")
_BUILT_IN = set(DEFAULT_FUNCTIONS.values())


class UsersCode(NamedTuple):
    """The code objects that are compiled `apart`, as Brian2 does, and what they need.

    `files` are copies of the user's sources and headers, of which `sources` are to be compiled.
    """

    apart: list[str]
    files: dict[str, str]
    sources: list[str]
    compile_flags: list[str]
    link_flags: list[str]


def users_code(device: ValueFreeDevice, preferences: Preferences) -> UsersCode:
    options = {
        key: getattr(device, key) + preferences.added(f"codegen.cpp.{key}") for key in _LISTS
    }
    if preferences["codegen.cpp.extra_compile_args"] is None:
        options["extra_compile_args"] += preferences.added("codegen.cpp.extra_compile_args_gcc")
    is_global = any(options.values())
    apart = [
        each for _, each in sorted(device.code_objects.items()) if is_global or _is_foreign(each)
    ]
    if not apart:
        return UsersCode([], {}, [], [], [])
    for key in (*_OF_FUNCTIONS, "sources"):
        brought = [value for each in apart for value in each.compiler_kwds.get(key, ())]
        values = options.get(key, []) + brought
        options[key] = [value for n, value in enumerate(values) if value not in values[:n]]

    texts = [f"#include {name}" for name in options["headers"]]
    texts += [code for each in apart for _, code in users_functions(each)]
    files, sources, folders = _copies(options["sources"], options["include_dirs"], texts)
    macros = [
        f"-U{macro[0]}"
        if len(macro) == 1
        else f"-D{macro[0]}" + (f"={macro[1]}" * (macro[1] is not None))
        for macro in options["define_macros"]
    ]
    compile_flags = [*macros, *(f"-I{each}" for each in folders)]
    # As in Brian2, one string may hold several flags.
    compile_flags += shlex.split(" ".join(options["extra_compile_args"]))
    library_dirs = _absolute(options["library_dirs"])
    if options["libraries"] and Path(sys.prefix, "conda-meta").exists():
        compile_flags.append(f"-I{sys.prefix}/include")
        library_dirs.append(Path(sys.prefix, "lib"))
    link_flags = [
        *(f"-L{each}" for each in library_dirs),
        *(
            f"-Wl,-rpath,{each}"
            for each in _absolute(options["runtime_library_dirs"]) + library_dirs
        ),
        *(f"-l{name}" for name in options["libraries"]),
        *shlex.split(" ".join(options["extra_link_args"])),
    ]
    return UsersCode([each.name for each in apart], files, sources, compile_flags, link_flags)


def users_functions(code_object: Any) -> list[tuple[Function, str]]:
    """The functions that a code object calls and that are not Brian2's, each with its C++."""
    found = []
    for each in code_object.variables.values():
        is_brians = isinstance(each, TimedArray | BinomialFunction) or each in _BUILT_IN
        if isinstance(each, Function) and not is_brians:
            code = each.implementations[type(code_object)].get_code(code_object.owner) or ""
            found.append((each, code if isinstance(code, str) else "\n".join(code.values())))
    return found


def keeps_state(code_object: Any) -> bool:
    """Whether a user's function that it calls has static or global variables, or calls C's rand.

    Those that are only scratch space say so with the attribute `keeps_state = False`.
    """
    sources = [Path(each) for each in code_object.compiler_kwds.get("sources", ())]
    beside = "\n".join(each.read_text(errors="replace") for each in sources if each.is_file())
    return any(
        getattr(function, "keeps_state", True) and _has_lasting_variables(f"{code}\n{beside}")
        for function, code in users_functions(code_object)
    )


def _has_lasting_variables(code: str) -> bool:
    code = re.sub(r"\b(namespace\s*\w*|extern)\s*\{", ";", _NOT_CODE.sub("", code))
    depth = 0
    for statement, end in re.findall(r"([^;{}]*)([;{}])", code):
        declared = statement.partition("=")[0]
        is_static = depth and re.search(r"\b(static|thread_local)\b", declared)
        is_global = not depth and "(" not in declared and re.search(r"\w[\s*>]+\w", declared)
        if (is_static or is_global) and not _UNCHANGING.search(declared):
            return True
        depth = max(0, depth + {"{": 1, "}": -1, ";": 0}[end])
    return bool(re.search(r"\b(rand|random|[dl]rand48)\s*\(\s*\)", code))


def for_make(flags: Iterable[str]) -> str:
    """Flags as a makefile must spell them."""
    return shlex.join(flags).replace("$", "$$").replace("#", "\\#")


def _is_foreign(code_object: Any) -> bool:
    return (
        type(code_object) is not OwnCodeObject
        or any(code_object.compiler_kwds.values())
        or any(_REACHES_OUT.search(code) for _, code in users_functions(code_object))
    )


def _absolute(paths: Iterable[Any]) -> list[Path]:
    return [Path(os.path.normpath(Path(each).absolute())) for each in paths]


def _copies(
    sources: list[Any], include_dirs: list[Any], texts: list[str]
) -> tuple[dict[str, str], list[str], list[str]]:
    """The user's sources with all that they and `texts` include, laid out as on the disk.

    Returns them by their names in the project, the names to compile, and the folders to search.
    """
    paths, folders = _absolute(sources), _absolute(include_dirs)
    if missing := [str(each) for each in paths if not each.is_file()]:
        raise ParameterError(f"There is no C++ source file {', '.join(missing)}.")
    found = {each: each.read_bytes() for each in paths}
    unread = [([each.parent], content) for each, content in found.items()]
    unread += [([], text.encode()) for text in texts]
    while unread:
        beside, content = unread.pop()
        for name in map(os.fsdecode, _INCLUDE.findall(content)):
            for path in _absolute(folder / name for folder in beside + folders):
                if path not in found and path.is_file() and not Path(name).is_absolute():
                    found[path] = path.read_bytes()
                    unread.append(([path.parent], found[path]))
    # A header that is named by a macro is not found here, so the compiler looks in the folder too.
    by_macro = any(re.search(rb"(?m)^\s*#\s*include\s+\w", each) for each in found.values())
    root = os.path.commonpath([*folders, *(each.parent for each in found)] or [Path("/")])

    def copy(path: Path) -> str:
        return Path("user/files", path.relative_to(root)).as_posix()

    files = {
        copy(path): content.decode(errors="surrogateescape") for path, content in found.items()
    }
    # make cannot take every name of a file, so it gets plain ones.
    stubs = {
        f"user/source{n}{'.c' if path.suffix == '.c' else '.cpp'}": f'#include "{copy(path)}"\n'
        for n, path in enumerate(paths)
    }
    return files | stubs, list(stubs), [*map(copy, folders), *map(str, folders * by_macro)]
