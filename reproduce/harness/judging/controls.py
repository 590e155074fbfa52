"""Run a claim's controls, and decide which of them say anything about its mechanism."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import xarray as xr

from cortisync.models import Model, ParameterError
from cortisync.models.engine.errors import explain

from ..authoring import Claim, Control, Script, StandIn
from .experiments import Conditions, Runs, expecting_nan, measure, overrides, watching
from .table import Row

REPEATS = "It repeats the claim's own runs."


@dataclass
class _Outcome:
    """The script's claims on other data, and the `error` that cut them short."""

    claims: dict[str, Claim] = field(default_factory=dict)
    error: str = "The claim was not judged."
    #: Whether the control's change reached every run.
    is_applied: bool = False
    is_silent: bool = False


@dataclass
class Controls:
    """The controls of one script. Each is run once, however many claims name it."""

    script: Script
    models: Sequence[Model]
    seed: int
    data: xr.Dataset
    runs: Runs
    conditions: Conditions
    _outcomes: list[tuple[Control, _Outcome]] = field(default_factory=list)

    def judge(self, control: Control, claim: Claim) -> Row:
        outcome = next((found for each, found in self._outcomes if _is_same(each, control)), None)
        if outcome is None:
            outcome = self._claims_on(lambda found: self._data_under(control, found))
            self._outcomes.append((control, outcome))
        if (judged := outcome.claims.get(claim.id)) is None:
            row = Row(claim.id, self.seed, "not testable", {}, error=outcome.error)
        else:
            reason = self._why_uninformative(control, claim, judged, outcome)
            row = replace(Row.of(judged, self.seed), reason=reason)
        return replace(row, control=control.name)

    def _why_uninformative(
        self, control: Control, own: Claim, judged: Claim, outcome: _Outcome
    ) -> str | None:
        if _measures_alike(own, judged) and not outcome.is_applied:
            return REPEATS
        if judged.verdict == "reproduced":
            return None
        if isinstance(stand_in := control.data, StandIn):
            without = self._claims_on(lambda _: stand_in.hidden(self.data)).claims.get(own.id)
            if not (without and _measures_alike(own, without)):
                return "It compares one of the claim's own conditions with itself."
        if own.about_occurrence:
            return None
        if outcome.is_silent:
            return "It silences the network."
        failed = [each for each in judged.checks if each.holds is False]
        if not any(each.premise_met and np.isfinite(each.measured) for each in failed):
            return "It fails only through undefined values or a lost premise."
        return None

    def _claims_on(self, data: Callable[[_Outcome], xr.Dataset]) -> _Outcome:
        outcome = _Outcome()
        try:
            with expecting_nan(True):
                assert self.script.claims is not None
                for claim in self.script.claims(data(outcome)):
                    outcome.claims[claim.id] = claim
        except Exception as error:
            outcome.error = explain(error)
        return outcome

    def _data_under(self, control: Control, outcome: _Outcome) -> xr.Dataset:
        lesioned = control.applied_to(self.models)
        if control.rerun is None and control.data is None:
            data, runs = measure(self.script, lesioned, self.seed, self.conditions)
        else:
            with watching(self.script, lesioned) as runs:
                data = replace(control, change=None).data_from(self.data, lesioned, self.seed)
        undone = list(overrides(self.models, lesioned, runs))
        for name, count, total in undone:
            if count == total:
                raise ParameterError(f"The experiment sets {name} itself, and undoes the control.")
        outcome.is_applied = tuple(lesioned) != tuple(self.models) and not undone
        outcome.is_silent = runs.silent_share >= 0.5 and runs.silent_share > self.runs.silent_share
        return data


def _measures_alike(one: Claim, other: Claim) -> bool:
    values = [
        [each.measured for each in claim.checks if each.holds is not None] for claim in (one, other)
    ]
    return np.array_equal(values[0], values[1], equal_nan=True) and one.verdict == other.verdict


def _is_same(one: Control, other: Control) -> bool:
    """A script may write the same control twice, and two different ones may share a name."""
    return one is other or repr(one) == repr(other)
