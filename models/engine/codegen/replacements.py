"""The table of what cortisync puts in the place of Brian2's own parts while it makes a network.

Each part is looked up when a run first needs it, so a release of Brian2 that lacks one stops that
run with a message, and not the import. What needs the model at hand or holds the state of one run
is replaced in the other files of this folder, through `replaced`.
"""

from collections.abc import Callable
from contextlib import AbstractContextManager
from functools import cache, lru_cache
from pkgutil import resolve_name
from types import SimpleNamespace
from typing import Any, NamedTuple

from . import expressions, literals, memoisation
from .device import ValueFreeDevice
from .substitution import missing_part, replaced

#: From Brian2's own part, this makes the one that takes its place.
Maker = Callable[[Any], Any]


class Replacement(NamedTuple):
    """A `part` of the package brian2, written "module:name" or "module:Class.name"."""

    part: str
    make: Maker
    reason: str


def _by(substitute: Any) -> Maker:
    return lambda _: substitute


def _around(function: Callable[..., Any]) -> Maker:
    """Call `function` instead, with Brian2's own as the first argument."""
    return lambda own: lambda *args, **options: function(own, *args, **options)


def _uncached(own: Any) -> Any:
    """Brian2's caches are keyed on values, so a sweep misses them and fills them with arrays."""
    return getattr(own, "__wrapped__", own)


def _around_uncached(function: Callable[..., Any]) -> Maker:
    return lambda own: _around(function)(_uncached(own))


def _remembering(own: Any) -> Any:
    return lru_cache(5000)(own)


def _find_own_name(find_name: Any, name: str, *taken: Any) -> Any:
    return find_name(f"_own{name}" if name in ("_timedarray*", "_binomial*") else name, *taken)


ALWAYS = (
    Replacement(
        "core.names:find_name",
        _around(_find_own_name),
        "keep the names of functions apart from those that were made before the run",
    ),
    Replacement(
        "stateupdaters.base:StateUpdateMethod.apply_stateupdater",
        _around_uncached(memoisation.update_code),
        "write compact steps of integration, each once",
    ),
    Replacement(
        "equations.equations:Equations.stochastic_variables",
        lambda own: property(lambda equations: dict.fromkeys(sorted(own.fget(equations))).keys()),
        "draw xi_1, xi_2 and so on in the same order in every Python process",
    ),
    Replacement(
        "parsing.bast:BrianASTRenderer.render_BinOp",
        _around(expressions.typed_operation),
        "keep a negative power of an integer from being cut to 0",
    ),
    Replacement(
        "codegen.optimisation:collect",
        _around(expressions.collected),
        "keep a quotient of integers exact",
    ),
    Replacement(
        "parsing.sympytools:CustomSympyPrinter._print_Function",
        _around(expressions.printed_call),
        "keep a quotient of integers exact",
    ),
)

WITHOUT_LITERALS = (
    Replacement(
        "synapses.synapses:Synapses.connect",
        _around(literals.connect),
        "keep p and n out of the code, and refuse more synapses than fit in memory",
    ),
    Replacement(
        "groups.neurongroup:StateUpdater._get_refractory_code",
        _around(literals.refractory_code),
        "keep the refractory period out of the code",
    ),
    Replacement(
        "input.poissoninput:PoissonInput.__init__",
        _around(literals.make_input),
        "keep the weight of a PoissonInput out of the code",
    ),
    Replacement(
        "input.binomial:BinomialFunction.__init__",
        _around(literals.make_binomial),
        "keep the number and the rate of Poisson inputs out of the code",
    ),
    Replacement(
        "input.timedarray:TimedArray.__init__",
        _around(literals.make_timed_array),
        "keep the length and the step of a timed array out of the code",
    ),
)

FOR_CPP = (
    *WITHOUT_LITERALS,
    Replacement(
        "codegen.generators.cpp_generator:CPPNodeRenderer",
        _by(expressions.ExactRenderer),
        "divide and clip in double precision, and draw in the same order with every compiler",
    ),
    Replacement(
        "codegen.generators.cpp_generator:CPPCodeGenerator.translate_statement_sequence",
        _around(expressions.with_real_powers),
        "keep a negative power of an integer from being cut to 0",
    ),
    Replacement(
        "devices.cpp_standalone.device:CPPStandaloneDevice",
        _by(ValueFreeDevice),
        "let the GSL methods, which ask for this very class, accept our device",
    ),
    Replacement(
        "codegen.cpp_prefs:_compiler_supports_c99",
        _by(True),
        "keep Brian2 from trying expm1 on `cc`, which need not be the compiler",
    ),
)

# The rest is for speed alone: `generate(..., reuse=False)` gives the same project without it.
_STATEMENTS = _around_uncached(memoisation.statements), "analyse each block of statements once"
FOR_SPEED = (
    Replacement("codegen.translation:make_statements", *_STATEMENTS),
    Replacement("codegen.generators.base:make_statements", *_STATEMENTS),
    Replacement(
        "codegen.codeobject:analyse_identifiers",
        _around(memoisation.identifiers),
        "find the names in each block of statements once",
    ),
    Replacement(
        "codegen.codeobject:check_units_statements",
        _around(memoisation.checked_units),
        "check the units of each block of statements once",
    ),
    Replacement(
        "equations.equations:Equations.check_identifier",
        lambda own: staticmethod(_remembering(own)),
        "check each name once",
    ),
    Replacement(
        "stateupdaters.exact:LinearStateUpdater.__call__",
        _uncached,
        "keep the arrays of earlier runs out of Brian2's cache",
    ),
)

_UNLOGGED = _by(memoisation.nothing), "spare the texts of the debug log, a third of a small run"
FOR_SPEED_OF_CPP = (
    Replacement(
        "codegen.generators.cpp_generator:CPPCodeGenerator.translate",
        _around(memoisation.translated),
        "translate each block of statements once",
    ),
    Replacement(
        "codegen.templates:CodeObjectTemplate.__call__",
        _around(memoisation.rendered),
        "fill each template once",
    ),
    Replacement(
        "devices.cpp_standalone.device:CPPNodeRenderer",
        lambda own: _remembering(
            lambda: SimpleNamespace(render_expr=_remembering(own().render_expr))
        ),
        "write each constant once",
    ),
    Replacement("utils.logger:BrianLogger.diagnostic", *_UNLOGGED),
    Replacement("utils.logger:BrianLogger.debug", *_UNLOGGED),
    Replacement("codegen.codeobject:code_representation", *_UNLOGGED),
    Replacement("devices.device:code_representation", *_UNLOGGED),
    Replacement("codegen.templates:MultiTemplate.__str__", *_UNLOGGED),
    Replacement(
        "core.preferences:BrianGlobalPreferencesView",
        _around(memoisation.view),
        "keep each use of `prefs.core` or the like from writing its manual again",
    ),
    Replacement(
        "core.base:traceback",
        _by(SimpleNamespace(extract_stack=memoisation.last_call)),
        "note only the last of the calls that made an object, as no other is shown",
    ),
    Replacement(
        "units.fundamentalunits:Quantity.in_best_unit",
        _around(memoisation.text_of),
        "write each quantity once",
    ),
)


def replacing(table: tuple[Replacement, ...]) -> AbstractContextManager[None]:
    return replaced(*_looked_up(table))


@cache
def _looked_up(table: tuple[Replacement, ...]) -> list[tuple[Any, str, Any]]:
    found = []
    for part, make, reason in table:
        module, _, path = part.partition(":")
        inside, _, name = path.rpartition(".")
        try:
            owner = resolve_name(f"brian2.{module}:{inside}")
            found.append((owner, name, make(getattr(owner, name))))
        except (ImportError, AttributeError) as error:
            raise missing_part(f"{module}.{path}, which it replaces to {reason},") from error
    return found
