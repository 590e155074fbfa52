"""A transcript as the statements of a script."""

import inspect
import re
from collections import defaultdict
from itertools import takewhile
from textwrap import dedent, indent
from typing import Any

import brian2 as b2

from ..definition import Requested
from .assembly import STEP_CLOCK
from .environment import Unsupported
from .python_code import PythonCode, text_of_equation
from .transcript import CALLS, MONITORS, Field, Step, Transcript, family

_POSITIONAL = ("N", "source", "target", "model", "variables", "dt")
_STATEMENTS = ("code", "reset", "on_pre", "on_post")


class Statements(PythonCode):
    """The `lines` of a script, the `equations` and `constants` above them, and its `monitors`."""

    def __init__(self, transcript: Transcript) -> None:
        super().__init__()
        self.transcript = transcript
        self.lines: list[str] = []
        self.equations: list[str] = []
        self.constants: dict[str, Any] = {}
        self._tops: list[Any] = []  # The objects that are no part of another.
        self._running: list[Any] = []
        self._schedule = b2.prefs.core.network.default_schedule
        self._namespaces: dict[Any, dict[str, Any]] = defaultdict(dict)
        for step in transcript.steps:
            _take_plain_forms(step, transcript.steps)
        self._name_constants()
        for step in transcript.steps:
            self._write(step)
        self.monitors = [each for each in self._running if isinstance(each, MONITORS)]

    def _name_constants(self) -> None:
        """A name that means one thing to all goes to the top, and any other into a namespace."""
        steps, meanings = self.transcript.steps, defaultdict(list)
        self.taken.update(*(getattr(o, "variables", ()) for o in self.transcript.objects.values()))
        named = [each for step in steps for each in step.constants]
        for _, name, value in named:
            meanings[name].append(value)
        for name, (first, *others) in meanings.items():
            if name in self.taken or not all(_is_same(first, each) for each in others):
                continue
            if not isinstance(first, Field):
                self.constants[name] = first
            elif first.name == name:
                self.names[first] = name
        self._at_top = {*self.constants, *self.names.values()}
        self.taken.update(meanings)
        for group, name, value in named:
            if name not in self._at_top:
                self._namespaces[group.id].setdefault(name, value)
        given = [each for step in steps for each in step.arguments.values()]
        given += [each for holder in given if isinstance(holder, dict) for each in holder.values()]
        for each in (*given, *(value for *_, value in named)):
            if isinstance(each, Field) and each not in self.names:
                self.names[each] = self.new_name(each.name)

    def _write(self, step: Step) -> None:
        arguments = dict(step.arguments)
        for group, name, value in step.constants:
            if name in self.constants and callable(value) and not isinstance(value, b2.TimedArray):
                self._assign(name, self.constants.pop(name), name)  # Below its definition.
            if name not in self._at_top and not _is_same(self._namespaces[group.id][name], value):
                self._namespaces[group.id][name] = value
                self._assign(f'{self.of(group, name)}.namespace["{name}"]', value, name)
        for key in _STATEMENTS:
            if isinstance(code := arguments.get(key), str) and "\n" in (
                code := dedent(code).strip()
            ):
                arguments[key] = f"\n{indent(code, ' ' * 8)}\n    "
        subject = arguments.pop("self", None)
        for unneeded in ("level", "namespace"):
            arguments.pop(unneeded, None)
        if isinstance(step.action, type):
            self._make(step.action, step.made, arguments)
        elif step.action == "run":
            self._run(arguments["objects"], arguments["schedule"], arguments["duration"])
        elif step.action == "seed":
            line = self.call("seed", "seed", arguments["seed"])
            self.lines += [line] * (self.lines != [line])
        elif step.action == "set_item":
            self._set(subject, arguments["item"], arguments["value"])
        elif step.action is setattr:
            key = arguments["key"]
            self._assign(f"{self.of(subject, key)}.{key}", arguments["value"], subject.name)
        else:
            self._call(subject, step, arguments)

    def _assign(self, target: str, value: Any, label: str) -> None:
        self.lines.append(f"{target} = {self.of(value, label)}")

    def _name(self, made: Any) -> str:
        """Name an object as its script or else Brian2 does, and its parts by their place."""
        theirs = dict(getattr(self.transcript.network, "variables_of_script", {}))
        name = next((name for name, each in theirs.items() if each is made), made.name)
        self.names[made.id] = name = self.new_name(name)
        for attribute, held in vars(made).items():
            places = held.items() if isinstance(held, dict) else [(None, held)]
            for key, part in places if attribute[0] != "_" else ():
                if any(part is each for each in family(made)[1:]):
                    self.names.setdefault(part.id, f"{name}.{attribute}" + f'["{key}"]' * bool(key))
        return name

    def _make(self, kind: type, made: Any, arguments: dict[str, Any]) -> None:
        if made.name == STEP_CLOCK:
            self.names[made.id] = "defaultclock"
            return
        spiking = (o.source.id for o in self._tops if isinstance(o, b2.SpikeMonitor) and o.record)
        if kind is b2.SpikeMonitor and made.source.id in spiking and isinstance(made, Requested):
            return
        name, options = self._name(made), inspect.signature(CALLS[kind, "__init__"]).parameters
        self._tops.append(made)
        if kind is b2.Subgroup:
            source = self.of(made.source, name)
            self.lines.append(f"{name} = {source}[{made.start}:{made.stop}]")
            return
        arguments = {k: v for k, v in arguments.items() if v is not options[k].default}
        leading = takewhile(lambda key: key in arguments and key in _POSITIONAL, [*options][1:])
        registered = b2.StateUpdateMethod.stateupdaters.get(str(arguments.get("method")).lower())
        if registered and id(registered) not in self.names:
            arguments["method"] = registered
        if kind is b2.NeuronGroup:
            arguments["model"] = _amended(arguments["model"], made)
        if not isinstance(model := arguments.get("model", ""), str) or "\n" in model:
            self.names[equations := Field(f"{name}.model")] = self.new_name(f"{name}_equations")
            self.equations.append(f"{self.names[equations]} = {self.of(model, name)}")
            arguments["model"] = equations
        own = self._namespaces[made.id]
        if own and "namespace" in options:
            arguments["namespace"], own = own, {}
        if "name" in options:  # Names settle the order within a slot of the schedule.
            arguments["name"] = made.name
        required = [arguments.pop(key) for key in leading]
        self.lines += ["", self.call(f"{name} = {kind.__name__}", name, *required, **arguments)]
        for key, value in own.items():
            self._assign(f'{name}.namespace["{key}"]', value, key)

    def _set(self, view: Any, item: Any, value: Any) -> None:
        owner, label = self.of(view.group, view.group_name), f"{view.group_name}_{view.name}"
        is_whole = isinstance(item, slice | str) and item in (slice(None), "True")
        place = "" if is_whole else f"[{self.of(item, f'{label}_at')}]"
        if getattr(value, "size", 0) > 1 and value.ndim == 1 and (value == value[0]).all():
            value = value[0]
        self._assign(f"{owner}.{view.name}{'_' * (view.dim is None)}{place}", value, label)

    def _call(self, subject: Any, step: Step, arguments: dict[str, Any]) -> None:
        """A method, or a function that the script brings along."""
        if subject is None:
            start = label = self.of(step.action, "a function")
        else:
            start, label = f"{self.of(subject, step.action)}.{step.action}", subject.name
        arguments |= arguments.pop("options", {})
        if isinstance(step.made, b2.BrianObject):
            start = f"{self._name(step.made)} = {start}"
            self._tops += [step.made] * (subject is None)
            arguments |= {} if step.action == "run_on_event" else {"name": step.made.name}
        code = [arguments.pop("code")] if next(iter(arguments), "") == "code" else []
        self.lines.append(self.call(start, label, *code, **arguments))

    def _run(self, objects: list[Any], schedule: list[str], duration: Any) -> None:
        for each in objects:
            is_foreign = not type(each).before_run.__module__.startswith(("brian2", "cortisync"))
            is_unknown = isinstance(each, b2.CodeRunner) and each.id not in self.transcript.objects
            if is_foreign or is_unknown:
                raise Unsupported(f"{each.name} is a {type(each).__name__}, with code of its own.")
        present = {each.id for each in objects}
        before, now = self._running, [each for each in self._tops if each.id in present]
        self.lines.append("")
        if gone := [each for each in before if each not in now]:
            self.lines.append(self.call("net.remove", "net", *gone))
        if new := [each for each in now if each not in before]:
            self.lines.append(self.call("net.add" if before else "net = Network", "net", *new))
        if schedule != self._schedule:
            self._assign("net.schedule", schedule, "schedule")
        self._running, self._schedule = now, schedule
        self.lines.append(self.call("net.run", "duration", duration, report="text"))


def _amended(model: Any, group: b2.NeuronGroup) -> Any:
    """The equations that a group was made with, and what a stimulus has changed in them."""
    old, new = (
        {name: text_of_equation(line) for name, line in each.items()}
        for each in (b2.Equations(model) if isinstance(model, str) else model, group.user_equations)
    )
    if isinstance(model, str) and old.items() <= new.items():  # The comments can stay.
        added = "".join(line for name, line in new.items() if name not in old)
        return f"{model.rstrip()}\n{added}" if added else model
    return group.user_equations


def _take_plain_forms(step: Step, steps: list[Step]) -> None:
    """A function that is there for speed alone has a `plain_form`: a pattern and its substitute."""
    for _, name, value in step.constants:
        if hasattr(value, "plain_form"):
            pattern, substitute = value.plain_form
            texts = [
                (s.arguments, k) for s in steps for k, v in s.arguments.items() if type(v) is str
            ]
            for arguments, key in texts:
                arguments[key] = re.sub(pattern, substitute, arguments[key])
            if not any(re.search(rf"\b{name} *\(", arguments[key]) for arguments, key in texts):
                step.constants = [each for each in step.constants if each[2] is not value]


def _is_same(first: Any, second: Any) -> bool:
    if isinstance(first, b2.Function) or isinstance(second, b2.Function):
        return first is second
    if isinstance(first, Field) or isinstance(second, Field):
        return type(first) is type(second) and first == second
    return bool(b2.have_same_dimensions(first, second) and first == second)
