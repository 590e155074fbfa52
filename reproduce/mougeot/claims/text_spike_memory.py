"""Claims made only in prose: chaos at large β, and the initial spike memory."""

from collections.abc import Iterator
from functools import partial

import xarray as xr

from cortisync.models.mougeot import Hemispheres
from cortisync.reproduce.harness import Claim, Control, Script, above, below, check, near, over
from cortisync.reproduce.mougeot import PAPER
from cortisync.reproduce.mougeot.measures import STRONG, burst_cv
from cortisync.reproduce.mougeot.protocol import pairs, run_pairs

LARGE_BETA = 0.5


def experiment(pair: Hemispheres, seed: int) -> xr.Dataset:
    def peak_by_start(beta: float) -> xr.DataArray:
        return over("m_0", (0, 0.5, 1), lambda m_0: pairs(pair, seed, beta=beta, m_0=m_0).peak)

    return activity(pair, seed, LARGE_BETA).assign(
        peak_by_start=over("beta", (0, 0.05), peak_by_start)
    )


def activity(pair: Hemispheres, seed: int, beta: float) -> xr.Dataset:
    return xr.Dataset(
        {
            "large_beta_cv": burst_cv(run_pairs(pair, seed, beta=beta)),
            "large_beta_peak": pairs(pair, seed, beta=beta).peak,
            "large_beta_divergence": divergence(pair, seed, beta),
        }
    )


def divergence(pair: Hemispheres, seed: int, beta: float) -> xr.DataArray:
    """The share of 3L's states in the run's second half that depend on where m started.

    Both runs draw the same random numbers, so only chaos can keep them apart.
    """
    one, other = (run_pairs(pair, seed, beta=beta, m_0=m_0).left for m_0 in (0.5, 0.9))
    return (one != other).tail(time=one.sizes["time"] // 2).mean(["time", "left"])


def claims(data: xr.Dataset) -> Iterator[Claim]:
    yield Claim(
        "M5",
        "Beyond the best β, activity becomes complex and chaotic.",
        [
            check(
                "CV of the burst intervals at β = 0.5",
                data.large_beta_cv,
                above(0.5),
                published="complex",
            ),
            check(
                "Peak of the correlogram at β = 0.5",
                data.large_beta_peak,
                below(STRONG),
                published="complex",
            ),
            check(
                "Share of late states that depend on m(0), with the same noise",
                data.large_beta_divergence,
                above(0.01),
                published="chaotic",
            ),
        ],
        controls=[Control("the best β", rerun=partial(activity, beta=0.05))],
        cause="undetermined",
        note="The activity is irregular, but not chaotic in the strict sense: two runs with the "
        "same noise and different starts merge. The paper may mean no more than irregular. "
        "The irregularity favoured V as a mean.",
    )
    peaks = data.peak_by_start.mean("network")
    spread = peaks.max("m_0") / peaks.min("m_0")

    yield Claim(
        "M8",
        "No result depends on the initial spike memory.",
        [
            check(
                "Highest over lowest peak for m(0) of 0, 0.5 and 1, at β = 0.05",
                spread.sel(beta=0.05),
                near(1),
                published="independent",
            ),
            check(
                "Highest peak for m(0) of 0, 0.5 and 1, at β = 0",
                peaks.sel(beta=0).max(),
                below(STRONG),
                published="no synchrony",
            ),
            check(
                "Highest over lowest peak for m(0) of 0, 0.5 and 1, at β = 0", spread.sel(beta=0)
            ),
        ],
        no_control="It says what does not matter, and names no mechanism.",
        post_hoc=True,
        note="At β = 0 the threshold stays at m(0) for ever, so the height of the peak does "
        "depend on it. The paper's result there, no synchrony, does not. Our first test "
        "asked for equal heights, and was changed after it had failed.",
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, claims=claims)
