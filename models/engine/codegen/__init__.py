"""A network as C++. All that cortisync knows of Brian2's private parts is in this folder."""

from .assembly import assembled
from .checkpoint import mark_variable
from .dynamics import dynamics_of
from .environment import Unsupported, script_environment, silenced
from .isolation import isolated
from .numpy_target import run_in_numpy
from .private_parts import add_array, array_name, is_runtime, run_only_at, sender
from .project import Project, as_bytes, generate, write_files
from .python_statements import Statements
from .substitution import replaced
from .threads import check_threads
from .transcript import Field, Transcript, is_transcribed

__all__ = [
    "Field",
    "Project",
    "Statements",
    "Transcript",
    "Unsupported",
    "add_array",
    "array_name",
    "as_bytes",
    "assembled",
    "check_threads",
    "dynamics_of",
    "generate",
    "is_runtime",
    "is_transcribed",
    "isolated",
    "mark_variable",
    "replaced",
    "run_in_numpy",
    "run_only_at",
    "script_environment",
    "sender",
    "silenced",
    "write_files",
]
