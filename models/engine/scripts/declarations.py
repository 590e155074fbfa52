"""The parameters of a script's model: a clear name for each number that takes effect."""

import ast
import dataclasses
import inspect
import re
from collections import Counter, defaultdict
from collections.abc import Container, Iterator
from contextlib import suppress
from typing import Any

import brian2
import numpy as np
from brian2 import Quantity, Unit, have_same_dimensions
from brian2.core.namespace import DEFAULT_UNITS

from ..definition import parameter
from .assignments import PARTS, Assignment
from .execution import Execution, Site
from .sources import MAIN, Source, parsed, seeds_in
from .syntax import is_constant, last_name, pairs, parents, stored_names

# Functions whose argument at this place is a count.
_COUNT_AT = dict.fromkeys(("NeuronGroup", "PoissonGroup", "SpikeGeneratorGroup", "range"), 0)
_COUNT_AT |= dict.fromkeys(("zeros", "ones", "empty", "rand", "randn"), 0) | {"linspace": 2}
_COUNTS = ("N", "n", "size")
# With these a script can read a variable without writing its name.
_INDIRECT = {"globals", "locals", "vars", "eval", "exec", "getattr", "items", "values", "__dict__"}


@dataclasses.dataclass
class Setting:
    """What a parameter edits: its `sites`, to which the script gives the value `own`.

    It `is_mentioned` if anything else in the script could use it, and `is_seed` if it feeds one.
    """

    sites: list[Site]
    own: Any
    assignment: Assignment
    is_mentioned: bool = True
    is_seed: bool = False

    @property
    def is_global(self) -> bool:
        return self.assignment.form == "first" and self.sites[0][0] == MAIN


def settings_of(
    trial: Execution, taken: Container[str], arguments: tuple[str, ...]
) -> dict[str, Setting]:
    """By name. The top level comes first, and others get their owner's name where they need it."""
    trees = [parsed(each).tree for each in trial.sources.values()]
    found, named = dict(_settings(trial, trees, arguments)), dict[str, Setting]()
    own_names = stored_names(parsed(trial.sources[MAIN]).tree)
    for site, each in [*found.items()]:
        if each.is_global:
            name = own = each.assignment.name
            is_step = name == "dt" and _is_step(each, trial, trees)
            while (name in taken and not is_step) or (name != own and name in own_names):
                name += "_"
            named[name] = found.pop(site)
    for name, place in (("dt", trial.step), ("duration", trial.length)):
        if place and place in found and name not in named:
            named[name] = found.pop(place)

    uses = Counter(each.assignment.name for each in found.values())
    alike = defaultdict(list)
    for each in found.values():
        form, _, name, owner, *_ = each.assignment
        is_part = each.assignment.callee in {*PARTS, "Clock", "connect", "run"}
        is_clear = uses[name] == 1 and not (name in taken or name in named or name == "duration")
        is_bare = is_clear and not is_part and (form != "member" or owner == "self")
        owner = owner or each.sites[0][0].rpartition(".")[2]
        is_owned = owner.isidentifier() and owner.isascii() and owner not in ("self", MAIN)
        alike[f"{owner.lstrip('_')}_{name}" if is_owned and not is_bare else name].append(each)
    for name, settings in alike.items():
        is_second = name in named or name in taken or name == "duration"
        for number, each in enumerate(settings, 1 + is_second):
            full = f"{name}_{number}" if is_second or settings[1:] else name
            while full in named:
                full += "_"
            named[full] = each
    return named


def _settings(
    trial: Execution, trees: list[ast.Module], arguments: tuple[str, ...]
) -> Iterator[tuple[Site, Setting]]:
    assigned = {site: value for site, value in trial.assigned.items() if site in trial.in_effect}
    for number, each in enumerate(parsed(trial.sources[MAIN]).assignments):
        if trial.is_cut_short and each.form == "first" and each.is_constant:
            with suppress(NameError):  # Its unit may not have been imported yet.
                assigned.setdefault((MAIN, number), eval(ast.unparse(each.expression), trial.names))
    branches = defaultdict(list)
    for module, source in trial.sources.items():
        for number, each in enumerate(parsed(source).assignments):
            branches[module, each.name if each.form == "first" else number].append((module, number))
    text = "\n".join([*map(ast.unparse, trees), *map(_code_of, trial.network.sorted_objects)])
    words, stems = Counter(re.findall(r"\w+", text)), re.findall(r"(\w+)(?:[{%]|['\"] \+)", text)
    seeding = _feeding(trees, [each for tree in trees for each in seeds_in(tree)], ast.AST)
    for (module, number), value in assigned.items():
        each = parsed(trial.sources[module]).assignments[number]
        each = each if each.place is None else each._replace(name=_argument_name(each, trees))
        if isinstance(value, Unit) and isinstance(
            getattr(each.expression, "left", 0), ast.Constant
        ):
            value = Quantity(float(value), dim=value.dim)  # Brian2 takes 1/ms for a unit.
        is_given = each.owner == "option" and any(
            _is_flag(n, each.target.split()) for n in arguments
        )
        if each.name and _is_number(value, each.is_constant) and not is_given:
            is_mentioned = words[each.name] > 1 or each.name.startswith(tuple(stems))
            is_mentioned |= each.form in ("member", "argument") or not _INDIRECT.isdisjoint(words)
            sites = branches[module, each.name if each.form == "first" else number]
            if each.is_constant or not each.is_step:
                yield (
                    (module, number),
                    Setting(sites, value, each, is_mentioned, each.name in seeding),
                )


def _code_of(part: Any) -> str:
    """Its equations and statements, which may have come from a file."""
    kinds = (str, dict, brian2.Equations)
    keys = ("user_equations", "events", "event_codes", "code", "abstract_code", "_refractory")
    return " ".join(str(x) for key in keys if isinstance(x := vars(part).get(key), kinds))


def _is_flag(word: str, flags: list[str]) -> bool:
    """Whether a word of the command line gives an option, which may be abbreviated."""
    if not flags[0].startswith("-"):
        return True
    typed = word.partition("=")[0] if word.startswith("--") else word[:2]
    return word.startswith("-") and len(typed) > 1 and any(n.startswith(typed) for n in flags)


def _argument_name(each: Assignment, trees: list[ast.Module]) -> str:
    """The name that the function gives to an argument without a keyword, if that is certain."""
    if each.callee == "run":
        return "duration" * (each.place == 0)
    found = set()
    for tree in trees:
        for node in (each for each in parents(tree) if isinstance(each, ast.FunctionDef)):
            owner = (
                getattr(parents(tree)[node], "name", "") if node.name == "__init__" else node.name
            )
            if owner == each.callee:
                names = (argument.arg for argument in (*node.args.posonlyargs, *node.args.args))
                found.add(tuple(name for name in names if name not in ("self", "cls")))
    if not found and each.callee in PARTS:
        found.add(tuple(inspect.signature(getattr(brian2, each.callee)).parameters))
    return "".join(found.pop()[each.place :][:1]).lstrip("_") if len(found) == 1 else ""


def _is_step(setting: Setting, trial: Execution, trees: list[ast.Module]) -> bool:
    """Whether the script's variable `dt` is its time step."""
    nodes = [node for tree in trees for node in parents(tree)]
    steps = [value for node in nodes for target, value in pairs(node) if last_name(target) == "dt"]
    calls = (n for n in nodes if isinstance(n, ast.Call) and last_name(n.func) in {*PARTS, "Clock"})
    steps += [each.value for call in calls for each in call.keywords if each.arg == "dt"]
    is_time = isinstance(setting.own, Quantity) and setting.own.dim is brian2.second.dim
    is_equal = is_time and np.ndim(setting.own) == 0 and float(setting.own) in trial.steps
    return is_equal and setting.assignment.is_constant and "dt" in map(last_name, steps)


def counts(trees: list[ast.Module]) -> set[str]:
    """The names that a script uses as a size or an index, which must stay whole numbers."""
    places: list[ast.expr] = []
    for node in (each for tree in trees for each in parents(tree)):
        if isinstance(node, ast.Subscript):
            places.append(node.slice)
        elif isinstance(node, ast.Call):
            if (place := _COUNT_AT.get(last_name(node.func))) is not None:
                places += node.args[place : place + 1]
            places += [each.value for each in node.keywords if each.arg in _COUNTS]
    return _feeding(trees, places, (ast.BinOp, ast.Slice, ast.Tuple, ast.UnaryOp))


def _feeding(trees: list[ast.Module], places: list[Any], through: Any) -> set[str]:
    """The names whose values reach `places`, by assignments and by nodes of the kinds `through`."""
    values, found = defaultdict(list), set()
    for target, value in (pair for tree in trees for node in parents(tree) for pair in pairs(node)):
        values[last_name(target)].append(value)
    while places:
        node = places.pop()
        if (name := last_name(node)) and name not in found:
            found.add(name)
            places += values[name]
        elif isinstance(node, through):
            is_quotient = isinstance(getattr(node, "op", None), ast.Div | ast.FloorDiv | ast.Pow)
            places += () if is_quotient and through is not ast.AST else ast.iter_child_nodes(node)
    return found


def declared(setting: Setting, source: Source, whole: Container[str]) -> Any:
    """The field for a setting. A comment on its line becomes its meaning."""
    value, expression, constant = (
        setting.own,
        setting.assignment.expression,
        setting.assignment.is_constant,
    )
    tree, lines, *_ = parsed(source)
    rest = lines[(expression.end_lineno or 1) - 1].encode()[expression.end_col_offset :].decode()
    comment = re.match(r"[^#'\"]*#+\s*(.+)", rest)
    where = "the script" if source.name == MAIN else f"{source.name}.py"
    meaning = comment[1].strip() if comment else f"Line {expression.lineno} of {where}"
    if not constant:
        is_chosen = is_constant(expression, stored_names(tree))
        formula = "the script" if is_chosen else ast.unparse(expression)
        meaning = f"{meaning.rstrip('.')}. Unless it is set, it follows {formula}"
    # As the script writes it: 0.3 nS, and not 300 pS.
    written = (DEFAULT_UNITS.get(last_name(each)) for each in ast.walk(expression))
    first = value[0] if np.ndim(value) else value
    units = [each for each in written if each is not None and have_same_dimensions(each, first)]
    unit = units[0] if units and isinstance(first, Quantity) and constant else None
    is_count = setting.assignment.name in whole or setting.assignment.name == "N" or setting.is_seed
    kind = {"b": bool, "i": int if is_count else float}.get(np.asarray(value).dtype.kind, float)
    least = 0 if setting.assignment.callee == "run" else None
    spec = parameter(value, meaning, kind=kind, unit=unit, at_least=least).metadata["parameter"]
    return (spec if constant else dataclasses.replace(spec, default=None, optional=True)).field()


def _is_number(value: Any, may_be_list: bool) -> bool:
    """Whether `value` is one finite number or quantity, or a list of such with one unit."""
    is_list = isinstance(value, list | tuple) or getattr(value, "ndim", 0) == 1
    items = list(value) if is_list and may_be_list else [value]
    return bool(items) and all(
        isinstance(each, int | float | np.number | np.bool_ | Quantity)
        and not isinstance(each, Unit)
        and np.asarray(each).dtype.kind in "bif"
        and np.ndim(each) == 0
        and np.isfinite(each)
        and have_same_dimensions(each, items[0])
        and isinstance(each, bool) == isinstance(items[0], bool)
        for each in items
    )
