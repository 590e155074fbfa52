"""What follows from the table of checks: bands, changes and evidence."""

from collections.abc import Mapping, Sequence

import numpy as np

from cortisync.models.engine.studies import Change, change_between

from ..authoring import VERDICTS, Check, Claim, lies_within
from .controls import REPEATS
from .record import Values, band, finite, varies
from .table import Row, Sample

#: With fewer seeds than this, a claim counts as untested for its stability.
FEWEST_SEEDS = 3
#: A value whose verdict stayed is reported only if it also moved by this share of itself.
NOTABLE = 0.01


def band_of(check: Check, recorded: Values, is_random: bool) -> tuple[float, float] | None:
    """The band that the script gives, or else that of the `recorded` values."""
    return check.band or (band(recorded, is_random) if recorded else None)


def outside(ends: tuple[float, float], check: str, run: Sample, recorded: Values) -> Sample:
    """The rows whose value has left its band. An undefined one must have been recorded."""
    return Sample(
        row
        for row in run
        if not (
            None in recorded if (x := row.measured.get(check)) is None else lies_within(x, *ends)
        )
    )


def has_moved(check: str, before: Sample, after: Sample, is_random: bool) -> bool:
    """Whether a variant's mean lies outside the band of the paper's model."""
    old, new = finite(before.values(check)), finite(after.values(check))
    if len(old) <= FEWEST_SEEDS or not len(new):
        return False
    is_random = is_random or any(varies(before.values(name)) for name in before[0].measured)
    is_notable = abs(new.mean() - old.mean()) > NOTABLE * abs(old.mean()) + 1e-9
    return bool(is_notable) and not lies_within(new.mean(), *band(old.tolist(), is_random))


def change(claim: Claim, before: Sample, after: Sample) -> Change:
    """Whether the seeds tell a variant from the paper's model, by the verdict or a judged value."""
    judged = [each.name for each in claim.checks if each.holds is not None]

    def columns(sample: Sample) -> list[list[float | None]]:
        return [[*map(r.measured.get, judged), *(r.verdict == v for v in VERDICTS)] for r in sample]

    return change_between(np.array(columns(before), float), np.array(columns(after), float))


def passes(control: Row) -> bool:
    return control.verdict == "reproduced" and control.reason != REPEATS


def is_informative(control: Row) -> bool:
    return not (control.error or control.reason)


def deciding(seeds: Sequence[Row]) -> Row:
    """A control counts as passed if it passes with any seed, and as informative if it ever is."""
    return max(seeds, key=lambda row: (passes(row), bool(row.error), is_informative(row)))


def is_specific(claim: Claim, controls: Sequence[Row]) -> bool | None:
    """A control that could not be run, or that changes nothing, leaves the answer open."""
    controls = [each for each in controls if each.reason != REPEATS]
    if claim.verdict != "reproduced" or not controls:
        return None
    if any(map(passes, controls)):
        return False
    return None if any(each.error for each in controls) else True


def why_no_evidence(
    claim: Claim,
    sample: Sample,
    controls: Sequence[Row],
    fits: Mapping[str, int] | None,
    in_band: bool | None,
) -> str | None:
    """The first condition of evidence that a claim misses, or None if it is evidence."""
    conditions = {
        "It is not reproduced.": claim.verdict == "reproduced",
        "A value or a reading of the paper was chosen to make it hold.": not claim.calibrated,
        "Its test was revised after the result was known.": not claim.post_hoc,
        "It verifies a formula or a measure, and tests no mechanism.": not claim.verification,
        "It does not hold on every seed.": not sample.marginal,
        "It does not hold in most of the paper's distinct fits.": not fits
        or 2 * fits["reproduced"] > fits["of"],
        "No control was run.": controls,
        "It also holds under a control.": is_specific(claim, controls) is not False,
        "A control could not be run.": not any(each.error for each in controls),
        "None of its controls is informative.": any(map(is_informative, controls)),
        "It has been tried on too few seeds.": len(sample) >= FEWEST_SEEDS,
        "A value has left its recorded band.": in_band is not False,
    }
    return next((reason for reason, is_met in conditions.items() if not is_met), None)
