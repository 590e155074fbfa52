"""The paper's claims that supplement_noise.py tests."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

from cortisync.analysis import hilbert_envelope
from cortisync.reproduce.chapman2002 import supplement_noise
from cortisync.reproduce.chapman2002.claims.controls import UNCOUPLED
from cortisync.reproduce.chapman2002.measures import CYCLE_SWING, swing
from cortisync.reproduce.harness import Claim, above, below, between, check


def excess_locking(locked: np.ndarray) -> float:
    """How far true pairs, the diagonal, exceed pairs drawn from different runs, in their SDs."""
    runs = np.arange(len(locked))
    partners = np.random.default_rng(0).permuted(np.tile(runs, (2000, 1)), axis=1)
    chance = locked[runs, partners].mean(axis=1)
    return float((locked.diagonal().mean() - chance.mean()) / (chance.std() or np.nan))


def claims(data: xr.Dataset) -> Iterator[Claim]:

    left, kept = data.Ve.sel(site="left", drop=True), supplement_noise.on_cycle(data)
    envelope = (
        hilbert_envelope(left, band=supplement_noise.BAND)
        .sel(time=supplement_noise.INNER)
        .isel(seed=kept)
    )
    has_cycle = data.quiet_swing > CYCLE_SWING
    locked = (
        (abs(supplement_noise.site_lags(data)) < supplement_noise.LOCKED)
        .mean("time")
        .where(has_cycle)
        .values
    )
    yield Claim(
        "C15",
        "Noise causes bursts and moves the sites in and out of locking, without a runaway.",
        [
            check(
                "Largest swing with noise over the swing without it",
                swing(left) / data.quiet_swing.where(has_cycle),
                below(3),
                published="stable",
                summary=np.max,
            ),
            check(
                "Lowest SD of the envelope over its mean, in runs that keep the cycle",
                envelope.std("time") / envelope.mean("time"),
                above(0.05),
                published="bursting",
                summary=np.min,
            ),
            check(
                f"Share of the time with the sites within {supplement_noise.LOCKED}° of each other",
                locked.diagonal(),
                between(0.1, 0.9),
                published="in and out of locking",
            ),
            check(
                "Excess of the time locked over that of sites taken from different runs",
                excess_locking(locked),
                above(2),
                unit="SD",
                published="locking",
            ),
            check("Runs in which a site loses its cycle", np.sum(~kept)),
        ],
        controls=[UNCOUPLED],
        cause="undetermined",
        note="The cycle waxes and wanes, and in some runs a site falls off it. The sites drift in "
        "and out of phase, but much as two that never met do. Their pull on each other is "
        "weak against the noise, and eight runs seldom show it.",
    )
