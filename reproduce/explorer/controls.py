"""A control for each parameter, made from its data."""

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import Any

import numpy as np
import panel as pn

from cortisync.models import Model, ParameterError, parameters
from cortisync.models.engine.definition import (
    Parameter,
    check_seed,
    counts_steps,
    parse,
    refuse_decimal_commas,
    show,
)
from cortisync.reproduce.harness import Guide, Preset
from cortisync.reproduce.harness.judging import paper_of

from .markup import box, button, html, look, text
from .python_lines import changed_values
from .sampling import Scan
from .spans import Span, scan_along, scan_by_factors, slider_range, with_unit

LONGEST_TEXT = 300  # characters; a longer value is an array that was made in Python


class ParameterControl:
    """A parameter's field and slider, and under them its meaning, standing and any refusal."""

    def __init__(self, name: str, form: "Form") -> None:
        self.name, self.form, self.spec = name, form, form.specs[name]
        spec, typed, value = self.spec, form.typed[name], getattr(form.opening, name)
        choices = ("true", "false") if spec.kind is bool else spec.choices
        self.field: pn.widgets.Select | pn.widgets.TextInput
        self.slider, self._is_sliding = None, False
        field = {"label": name, "value": typed, **look("field")}
        if choices and spec.shapes == ((),):
            options = [*choices, *["none"] * spec.optional]
            self.field = pn.widgets.Select(options=options, **field)
        else:
            self.field = pn.widgets.TextInput(**field)
            self.field.disabled = len(show(spec, value)) > LONGEST_TEXT
            if spec.kind in (int, float) and _is_scalar(value):
                span = slider_range(spec, value, self._dt, form.guide.spans.get(name))
                self._span = self._valid_part(span)
                if self._span[0] < self._span[1]:
                    self.slider = pn.widgets.FloatSlider(show_value=False, **look("slider"))
        self.note = text()
        self.view = box("control", *filter(None, [self.field, self.slider]), self.note)
        self.refresh()
        self.field.param.watch(lambda event: form.enter({name: event.new}), "value")
        if self.slider:
            # Not `value_throttled`, which misses a drag that ends where the last one did.
            self.slider.param.watch(self._slid, "value")

    def refresh(self, failure: str = "") -> None:
        """Show what the form holds, and the `failure` of the run that this control started."""
        self.field.value = self.form.typed[self.name]
        value, refusal = None, ""
        try:
            value = self.form.value(self.name)
        except ParameterError as error:
            refusal = str(error)
        # A handle that the user moves may be a step further by now, and must not be pulled back.
        if self.slider and _is_scalar(value) and not self._is_sliding:
            start, end, step = self._span
            if not start <= self._place(value) <= end:
                start, end, step = slider_range(self.spec, value, self._dt, (start, end))
            place = min(max(self._place(value), start), end)
            self.slider.param.update(start=start, end=end, step=step, value=place)
        default = _typed(self.spec, self.spec.check(self.name, self.spec.default))
        is_changed = self.field.value != default
        self.note.object = html("note", self.spec, default, is_changed, refusal, failure, show)

    def scan(self, pinned: Model | None) -> Scan | None:
        """The values to scan, if this parameter's can be put in a row."""
        name, spec, value = self.name, self.spec, self.form.value(self.name)
        shown, model = [value], self.form.model()
        if pinned and pinned != model and _with(model, name, getattr(pinned, name)) == pinned:
            shown += [each for each in [getattr(pinned, name)] if np.shape(each) == np.shape(value)]
        if isinstance(self.field, pn.widgets.Select):
            words = self.field.options
            values = [parse(name, spec, word) for word in words]
            scan = Scan(name, name, values, words, *(_typed(spec, each) for each in shown))
        elif self.slider and _is_scalar(value):
            span = self.slider.start, self.slider.end, self.slider.step
            scan = scan_along(name, spec, span, [each for each in shown if each is not None])
        elif spec.kind is float and isinstance(value, np.ndarray) and np.asarray(value).any():
            scan = scan_by_factors(name, spec, shown, self._dt)
        else:
            return None
        valid = [n for n, each in enumerate(scan.values) if _with(model, name, each)]
        values, places = ([each[n] for n in valid] for each in (scan.values, scan.places))
        return scan._replace(values=values, places=places)

    def _valid_part(self, span: Span) -> Span:
        """Without the ends that the model refuses, as it may a time constant of zero."""
        start, end, step = span
        places = np.arange(start, end + step / 2, step)

        def is_valid(place: float) -> bool:
            value = with_unit(self.spec, float(f"{place:.10g}") * float(self.spec.unit or 1))
            return _with(self.form.opening, self.name, value) is not None

        low, high = (next(filter(is_valid, each), each[0]) for each in (places, places[::-1]))
        return float(f"{low:.10g}"), float(f"{high:.10g}"), step

    @property
    def _dt(self) -> Any | None:
        return self.form.opening.dt if counts_steps(self.form.opening, self.name) else None

    def _place(self, value: Any) -> float:
        return float(f"{float(value) / float(self.spec.unit or 1):.12g}")

    def _slid(self, event: Any) -> None:
        # Adding 0.0 turns -0 into 0.
        number = round(event.new, 9 - math.floor(math.log10(event.obj.step))) + 0.0
        self._is_sliding = True
        try:
            self.form.enter({self.name: f"{number:.10g} {self.spec.unit or ''}".strip()})
        finally:
            self._is_sliding = False


class Form:
    """A model's parameters as typed, and the models that they describe."""

    def __init__(
        self, model: Model, guide: Guide, on_change: Callable[[], None], seed: int = 0
    ) -> None:
        self.base, self.guide, self.specs = model, guide, parameters(model)
        #: The opening run is shortened only in what a user's own model left at its default.
        self.shortened = {
            name: parse(name, self.specs[name], typed)
            for name, typed in guide.opening.items()
            if name not in changed_values(model)
        }
        try:
            self.opening = replace(model, **self.shortened)
        except ParameterError:
            self.opening, self.shortened = model, {}
        self._first = {n: _typed(spec, getattr(self.opening, n)) for n, spec in self.specs.items()}
        self.typed = dict(self._first)
        self._on_change, self._is_quiet = on_change, False
        self._controls: dict[str, ParameterControl] = {}
        self._blamed = ""
        self._touched = list(guide.featured)  # The latest comes first.

        self._first_seed, self._seed_note = seed, text(html("seed_note", ""))
        self._seed = pn.widgets.TextInput(label="seed", value=str(seed), **look("field"))
        self._seed.param.watch(self._seed_changed, "value")

        self._others = [name for name in self.specs if name not in guide.featured]
        self._folded, self._fold = box("controls", text()), button("", "fold")
        self._fold.on_click(self._toggle)
        self._toggle(None)
        self.view = box(
            "controls",
            *map(self._make, guide.featured),
            box("control", self._seed, self._seed_note),
            self._fold,
            self._folded,
        )

    def enter(self, texts: Mapping[str, str], undone: Iterable[str] = ()) -> None:
        """Take new texts, after the parameters that are to be `undone` have their first ones."""
        if self._is_quiet:
            return
        before = self.typed
        self.typed = before | {name: self._first[name] for name in undone} | dict(texts)
        changed = [name for name in self.specs if before[name] != self.typed[name]]
        with self._quietly():
            for name in {*changed, self._blamed} & self._controls.keys():
                self._controls[name].refresh()
        self._touched = list(dict.fromkeys([*texts, *self._touched]))
        self._on_change()

    def reset(self) -> None:
        with self._quietly():
            self._seed.value = str(self._first_seed)
        self.enter({}, undone=self.specs)

    def apply(self, preset: Preset) -> None:
        """A preset starts from the paper's values, and leaves those that a user's class adds."""
        paper = paper_of(self.base)
        papers = {name for cls in (paper.models if paper else ()) for name in parameters(cls)}
        self.enter(preset.changes, undone=papers & self.specs.keys())

    def show_failure(self, message: str) -> None:
        """Put a run's failure under the control that it names, or else the one last touched."""
        edited = [name for name in self._touched if name in self._controls and self.is_edited(name)]
        named = [name for name in edited if name in re.findall(r"\w+", message)]
        self._blamed = next(iter(named + edited), "")
        if self._blamed:
            with self._quietly():
                self._controls[self._blamed].refresh(message)

    def scan(self, pinned: Model | None = None) -> Scan | None:
        """A scan of the parameter last touched, of those that can be scanned."""
        for name in self._touched:
            with suppress(ParameterError):
                control = self._controls.get(name) or ParameterControl(name, self)
                if scan := control.scan(pinned):
                    return scan
        return None

    def seed(self) -> int:
        if (typed := str(self._seed.value).strip()) == str(self._first_seed):
            return self._first_seed  # If none was named, a script keeps its own.
        return check_seed(int(typed) if typed.isdecimal() and len(typed) < 40 else typed[:40])

    def value(self, name: str) -> Any:
        if self.typed[name] == self._first[name]:  # The text is rounded, and the value is not.
            return getattr(self.opening, name)
        spec, typed = self.specs[name], self.typed[name]
        if spec.kind is float and () not in spec.shapes:
            # Here "9,5" is as likely to be a slip for 9.5 as a list.
            refuse_decimal_commas(name, replace(spec, shapes=((),)), typed)
        return parse(name, spec, typed)

    def model(self, shortened: bool = True) -> Model:
        """The model with all that was typed, and with the opening's shorter run or without."""
        typed = {name: self.value(name) for name in self.specs if self.is_edited(name)}
        return replace(self.opening if shortened else self.base, **typed)

    def is_edited(self, name: str) -> bool:
        return self.typed[name] != self._first[name]

    def _seed_changed(self, event: Any) -> None:
        try:
            self.seed()
            self._seed_note.object = html("seed_note", "")
        except ParameterError as error:
            self._seed_note.object = html("seed_note", str(error))
        self.enter({})

    def _make(self, name: str) -> pn.Column:
        self._controls[name] = ParameterControl(name, self)
        return self._controls[name].view

    def _toggle(self, click: Any) -> None:
        """The other controls are made on first sight, since each slows the page."""
        self._folded.visible = not self._folded.visible
        mark = "▾" if self._folded.visible else "▸"
        self._fold.label = f"{mark} {len(self._others)} more parameters"
        if self._folded.visible and len(self._controls) < len(self.specs):
            self._folded.objects = list(map(self._make, self._others))

    @contextmanager
    def _quietly(self) -> Iterator[None]:
        self._is_quiet = True
        try:
            yield
        finally:
            self._is_quiet = False


def _with(model: Model, name: str, value: Any) -> Model | None:
    """The model with another value, unless it refuses that."""
    with suppress(ValueError):
        return replace(model, **{name: value})
    return None


def _typed(spec: Parameter, value: Any) -> str:
    shown = "" if isinstance(value, tuple) and not value else show(spec, value)
    return shown if len(shown) <= LONGEST_TEXT else "(set in Python)"


def _is_scalar(value: Any) -> bool:
    return value is not None and not isinstance(value, tuple) and np.ndim(value) == 0
