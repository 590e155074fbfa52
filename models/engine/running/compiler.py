"""Find the C++ compiler, and run programs so that none outlives the caller."""

import os
import platform
import re
import shlex
import shutil
import subprocess
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import NamedTuple

from ..errors import SimulationError

INSTALL_ADVICE = (
    "Install one with `sudo apt install g++ make` (Debian, Ubuntu), `sudo dnf install gcc-c++ "
    "make` (Fedora) or `xcode-select --install` (macOS), or name it in the variable CXX."
)


class Finished(NamedTuple):
    status: int
    output: str


def find_compiler() -> list[str] | None:
    """The command in CXX, else the first usual compiler. None without it or without make."""
    chosen = os.environ.get("CXX", "").strip()
    candidates = [[chosen], shlex.split(chosen)] if chosen else [["g++"], ["clang++"], ["c++"]]
    for program, *arguments in candidates:
        if (path := shutil.which(program)) and shutil.which("make"):
            return [str(Path(path).absolute()), *arguments]
    return None


@cache
def compiler_identity(*compiler: str) -> str:
    """What tells this compiler and processor from others, since a binary is tuned to both."""
    version = run_program([*compiler, "--version"], Path.cwd())
    if version.status:
        raise SimulationError(
            f"The C++ compiler {shlex.join(compiler)} does not work. {INSTALL_ADVICE}\n"
            + version.output
        )
    return "\n".join([*compiler, version.output, platform.platform(), _processor()])


def make(compiler: list[str], folder: Path, tracing: bool = False) -> list[str]:
    """Compile the project in `folder` for this processor.

    With `tracing`, returns the files outside it that the compiler and the linker have read.
    """
    command = shlex.join([*compiler, *["-MD", "-Wl,-t"] * tracing]).replace("$", "$$")
    finished = run_program(["make", "--silent", "-j2", f"CXX={command}", "ARCH=native"], folder)
    lines = finished.output.splitlines()
    if finished.status or not (folder / "main").exists():
        telling = re.compile("error|undefined|cannot find|multiple definition")
        errors = [line for line in lines if telling.search(line)] or lines
        advice = "Check the C++ that the model brings, the free disk space and the compiler"
        if any(re.search("openmp|lomp|gomp", line) for line in errors):
            advice = "Several threads need a compiler with OpenMP"
        raise SimulationError(
            f"Compiling with {shlex.join(compiler)} failed. {advice} (CXX chooses another).\n"
            + "\n".join(errors[:8])
        )
    # A linker names a member of a library as `library(member)` or `(library)member`.
    named = {name for line in lines for name in (line, *re.split("[()]", line))}
    for rule in folder.rglob("*.d"):
        words = re.split(r"(?<!\\)\s+", os.fsdecode(rule.read_bytes()))
        named |= {re.sub(r"\\([ #])", r"\1", word).replace("$$", "$") for word in words}
    return sorted(name for name in named if name.startswith("/") and os.path.isfile(name))  # noqa: PTH113


def run_program(
    command: list[str], folder: Path, on_progress: Callable[[float], None] | None = None
) -> Finished:
    """Run `command` to its end. If the caller stops or is killed, so is all that it started."""
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("MAKE", "MFLAGS"))}
    environment |= {"CORTISYNC_PROGRESS": "1", "TMPDIR": str(folder)}
    # The guard's input closes when this process ends in any way. It then kills its process group.
    guard = ["/bin/sh", "-c", "read line; kill -9 0"]
    output = []
    with subprocess.Popen(guard, stdin=subprocess.PIPE, process_group=0) as group:
        process = subprocess.Popen(
            command,
            cwd=folder,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            errors="replace",
            process_group=group.pid,
        )
        assert process.stdout is not None
        with process:
            try:
                for line in process.stdout:
                    if not (progress := re.fullmatch(r"progress (\d+)\n", line)):
                        output.append(line)
                    elif on_progress:
                        on_progress(int(progress[1]) / 100)
            except BaseException:
                process.kill()
                raise
    return Finished(process.returncode, "".join(output).strip())


def _processor() -> str:
    if platform.system() == "Darwin":
        return run_program(["sysctl", "-n", "machdep.cpu.brand_string"], Path.cwd()).output
    details = Path("/proc/cpuinfo")
    lines = details.read_text().splitlines() if details.exists() else []
    telling = {line for line in lines if line.startswith(("model name", "flags", "Features"))}
    return "\n".join(sorted(telling)) or platform.processor()
