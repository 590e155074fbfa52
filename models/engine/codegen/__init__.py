"""A network as C++. All that cortisync knows of Brian2's private parts is in this folder."""

from .amendments import (
    add_equations,
    assigned_by,
    remembering_synapses,
    require_any,
    require_zero,
    statements_of,
)
from .assembly import assembled
from .checkpoint import mark_variable
from .dynamics import dynamics_of
from .environment import Seeds, Unsupported, script_environment, silenced
from .isolation import isolated
from .namespaces import is_script
from .numpy_target import DryDevice, built_dry, run_in_numpy, run_script
from .private_parts import add_array, array_name, array_of, is_runtime, run_only_at, sender
from .project import Project, as_bytes, generate, write_files
from .python_statements import Statements
from .script_network import ScriptNetwork, constants_stay_readable, objects_to_run
from .substitution import replaced
from .threads import check_threads
from .transcript import Field, Transcript, is_transcribed

__all__ = [
    "DryDevice",
    "Field",
    "Project",
    "ScriptNetwork",
    "Seeds",
    "Statements",
    "Transcript",
    "Unsupported",
    "add_array",
    "add_equations",
    "array_name",
    "array_of",
    "as_bytes",
    "assembled",
    "assigned_by",
    "built_dry",
    "check_threads",
    "constants_stay_readable",
    "dynamics_of",
    "generate",
    "is_runtime",
    "is_script",
    "is_transcribed",
    "isolated",
    "mark_variable",
    "objects_to_run",
    "remembering_synapses",
    "replaced",
    "require_any",
    "require_zero",
    "run_in_numpy",
    "run_only_at",
    "run_script",
    "script_environment",
    "sender",
    "silenced",
    "statements_of",
    "write_files",
]
