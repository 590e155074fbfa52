"""A claim of a paper, the checks that test it, and its verdict."""

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .controls import Control
from .criteria import Criterion

Verdict = Literal["reproduced", "partly", "not reproduced", "not testable"]
VERDICTS: tuple[Verdict, ...] = ("reproduced", "partly", "not reproduced", "not testable")
MARKS = dict(zip(VERDICTS, "✓◐✗–", strict=True))
Cause = Literal[
    "contradiction", "does not follow", "not in our fits", "open values", "undetermined"
]
#: Why a claim is not fully reproduced.
CAUSES: dict[Cause, str] = {
    "contradiction": "The paper contradicts itself.",
    "does not follow": "It does not follow from the printed model, for any open value tried.",
    "not in our fits": "It was not found with any of the values that we fitted.",
    "open values": "It holds only for some of the values that the paper leaves open.",
    "undetermined": "The cause cannot be told.",
}


@dataclass(frozen=True)
class Check:
    """One measured number. `holds` is None where it is reported without a criterion.

    `margin` is its distance from the nearest of the criterion's `limits`, positive where it holds.
    """

    name: str
    measured: float
    spread: float | None
    samples: int
    unit: str
    published: str
    criterion: str
    holds: bool | None
    band: tuple[float, float] | None = None
    in_band: bool | None = None
    margin: float | None = None
    limits: tuple[float, float] | None = None
    premise_met: bool = True


def check(
    name: str,
    values: ArrayLike,
    criterion: Criterion | None = None,
    *,
    band: tuple[float, float] | float | None = None,
    unit: str = "",
    published: str | None = None,
    summary: Callable[[np.ndarray], Any] = np.mean,
) -> Check:
    """Measure one quantity of a claim.

    Parameters
    ----------
    name, values, unit
        The quantity, and its value or one value per realisation, as plain numbers in `unit`.
        What is judged is their `summary`, and their standard deviation is the spread.
    criterion
        What the paper's words demand. Without one, the value has no say in the verdict.
    band
        The range of the regression test, as (low, high) or as one exact number. By default it
        follows from the values that `--record` stored.
    published
        The paper's words, where it gives no number and the criterion is our reading of them.
    """
    samples = np.asarray(values, dtype=float).ravel()
    measured = float(summary(samples)) if samples.size else np.nan
    finite = bool(np.isfinite(measured))
    ends = None if band is None else np.broadcast_to(np.asarray(band, float), 2).tolist()
    margin = None
    if criterion and criterion.premise_met and finite:
        margin = min(measured - criterion.limits[0], criterion.limits[1] - measured)
    suffix = f" {unit}" if unit else ""
    return Check(
        name=name,
        measured=measured,
        spread=float(samples.std(ddof=1)) if samples.size > 1 else None,
        samples=samples.size,
        unit=unit,
        published=published or (criterion.published.format(suffix) if criterion else ""),
        criterion=criterion.text.format(suffix) if criterion else "",
        holds=None if criterion is None else finite and bool(criterion.holds(measured)),
        band=ends and (ends[0], ends[1]),
        in_band=ends and lies_within(measured, *ends),
        margin=margin,
        limits=criterion.limits if criterion else None,
        premise_met=criterion is None or criterion.premise_met,
    )


def lies_within(value: float, low: float, high: float) -> bool:
    return bool(np.isfinite(value)) and low - 1e-9 * abs(low) <= value <= high + 1e-9 * abs(high)


@dataclass(frozen=True)
class Claim:
    """A statement of a paper, in our words, with the checks that test it.

    Attributes
    ----------
    controls, no_control
        What the claim should fail without, or why no control makes sense.
    note, cause
        Why a check fails or the claim cannot be tested: in words, and as one of `CAUSES`.
    calibrated
        Whether some choice in the model was made to satisfy it, which the paper's `targets` and
        `Choice`s can also say.
    extension
        Whether it tests what the paper did not. It is then left out of the paper's totals.
    verification
        Whether it checks a formula or a measure and not a mechanism. It is then no evidence.
    post_hoc
        Whether its test was revised after its result was known. It is then no evidence, and
        its `note` says what was changed.
    about_occurrence
        Whether its very point is that some event occurs. Only then is a control informative that
        fails by silence, an undefined value or a lost premise.
    """

    id: str
    statement: str
    checks: Sequence[Check] = ()
    _: KW_ONLY
    calibrated: bool = False
    extension: bool = False
    note: str = ""
    controls: Sequence[Control] = ()
    no_control: str = ""
    cause: Cause | None = None
    verification: bool = False
    about_occurrence: bool = False
    post_hoc: bool = False

    def __post_init__(self) -> None:
        if self.verdict == "not testable" and not self.note:
            raise ValueError(f"Claim {self.id} has no criterion, so its note must say why.")
        if len({each.name for each in self.checks}) < len(self.checks):
            raise ValueError(f"The checks of claim {self.id} need different names.")
        if self.cause is not None and self.cause not in CAUSES:
            raise ValueError(f"The cause of claim {self.id} must be one of {list(CAUSES)}.")

    @property
    def verdict(self) -> Verdict:
        outcomes = [each.holds for each in self.checks if each.holds is not None]
        if not outcomes:
            return "not testable"
        return "reproduced" if all(outcomes) else "partly" if any(outcomes) else "not reproduced"

    @property
    def in_band(self) -> bool:
        return all(each.in_band is not False for each in self.checks)
