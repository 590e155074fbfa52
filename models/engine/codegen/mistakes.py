"""Find the line of a user's Brian2 code that an error is about, and say how to mend it."""

import ast
import re
import traceback
import warnings
from typing import Any

from brian2 import Equations, Network

#: What Brian2 says, and what to do about it.
_REMEDIES = {
    "Cannot use function": 'Give the function its C++ with @implementation("cpp", ...).',
    "defining variable": "Make the units agree: dx/dt has the unit of x per second.",
    "nconsistent units|different units|expected unit": "Make the units agree, as in -40*mV.",
    "Duplicate definition": "The model has that variable already, so give yours another name.",
    "write to subexpression": "Change one of the variables that it is computed from.",
    "linear components": 'Choose a method for nonlinear equations, such as method = "rk4".',
}


def explained(error: BaseException, code: str) -> str:
    """The cause, the line of `code` that it lies in if that can be told, and the remedy."""
    # An equation may go on over several lines.
    code = re.sub(r"(?m) *(#.*)?$", "", code)
    parts = re.split(r";|(?<![-+*/(])\n(?=\s*[\w/]+\s*[-+*/]?[=:])", code)
    lines = [" ".join(part.split()) for part in parts]
    while error.__cause__ and str(error).startswith("Error generating code"):
        error = error.__cause__
    cause = " ".join(str(error).replace("%Expr", "Expr").split()) or repr(error)
    if isinstance(error, SyntaxError | ValueError | KeyError):
        for line in filter(None, lines):
            if isinstance(error, SyntaxError) and _is_malformed(line):
                return (
                    f"The line `{line}` cannot be read. Check its brackets, and that an equation "
                    "ends with its unit, as in `: volt` or `: 1`."
                )
            if "^" in line:
                return f"The line `{line}` has a ^. Write a power as **."
    if type(error) is KeyError and re.fullmatch(r"'\w+'", cause):
        cause = f"There is no variable {cause}. Declare it in the equations of that group."
    remedy = next((text for said, text in _REMEDIES.items() if re.search(said, cause)), "")
    for quoted in re.findall(r"""(?:names |subexpression |['"])([^'",:]+)""", cause):
        name = re.escape(quoted.replace(" ", ""))
        for pattern in (rf"^d?{name}(/dt)?[=:]", rf"(?<!\w){name}(?!\w)"):
            found = [line for line in lines if re.search(pattern, line.replace(" ", ""))]
            if found:
                return f"In the line `{found[0]}`: {cause.rstrip('.')}. {remedy}".strip()
    return f"{cause} {remedy}".strip()


def code_of(runner: Any) -> str:
    """The statements that a Brian2 object runs, or else the equations of its group."""
    group = getattr(runner, "group", runner)
    events = getattr(group, "event_codes" if "resetter" in runner.name else "events", {})
    own = getattr(runner, "code", None) or events.get(getattr(runner, "event", None))
    own = own or getattr(runner, "abstract_code", "") * ("stateupdater" not in runner.name)
    written = getattr(group, "user_equations", None) or getattr(group, "equations", {})
    return str(own or "\n".join(map(str, written.values())))


def locals_in_brian2(error: BaseException) -> list[dict[str, Any]]:
    """The local variables of each of Brian2's functions that an error came through."""
    frames = (frame for frame, _ in traceback.walk_tb(error.__traceback__))
    return [f.f_locals for f in frames if f.f_globals.get("__name__", "").startswith("brian2.")]


def warn_of_lost_values(network: Network) -> None:
    """Brian2 takes a misspelt name on the left of = for a temporary one, and says nothing."""
    for each in network.sorted_objects:
        variables = getattr(each, "variables", {})
        for code in map(str, [*getattr(each, "event_codes", {}).values(), vars(each).get("code")]):
            for name in re.findall(r"(?m)(?:^|;)\s*(\w+) *=(?!=)", code):
                if name not in variables and len(re.findall(rf"\b{name}\b", code)) == 1:
                    warnings.warn(
                        f"{each.name} assigns to {name}, which is none of its variables, so that "
                        "line has no effect. Correct the name, or declare it in the equations.",
                        stacklevel=1,
                    )


def _is_malformed(line: str) -> bool:
    try:
        Equations(line) if ":" in line or "/dt" in line.split("=")[0] else ast.parse(line)
    except Exception:
        return True
    return False
