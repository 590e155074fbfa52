"""Claims made only in prose: chaos at large β, and the initial spike memory."""

from collections.abc import Iterator
from functools import partial

import xarray as xr

from cortisync.reproduce.harness import Claim, Script, above, below, check, near, over
from cortisync.reproduce.mougeot import PAPER
from cortisync.reproduce.mougeot.measures import STRONG, burst_cv
from cortisync.reproduce.mougeot.protocol import pairs, run_pairs

LARGE_BETA = 0.5


def experiment(seed: int) -> xr.Dataset:
    def peak_by_start(beta: float) -> xr.DataArray:
        return over("m_0", (0, 0.5, 1), lambda m_0: pairs(seed, beta=beta, m_0=m_0).peak)

    return xr.Dataset(
        {
            "peak_by_start": over("beta", (0, 0.05), peak_by_start),
            "large_beta_cv": burst_cv(run_pairs(seed, beta=LARGE_BETA)),
            "large_beta_peak": pairs(seed, beta=LARGE_BETA).peak,
            "large_beta_divergence": divergence(seed, LARGE_BETA),
        }
    )


def divergence(seed: int, beta: float) -> xr.DataArray:
    """The share of 3L's states in the run's second half that depend on where m started.

    Both runs draw the same random numbers, so only chaos can keep them apart.
    """
    one, other = (run_pairs(seed, beta=beta, m_0=m_0).left for m_0 in (0.5, 0.9))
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
                band=(0.65, 0.72),
                published="complex",
            ),
            check(
                "Peak", data.large_beta_peak, below(STRONG), band=(0.315, 0.39), published="complex"
            ),
            check(
                "Share of late states that depend on m(0), with the same noise",
                data.large_beta_divergence,
                above(0.01),
                band=(0, 0.001),
                published="chaotic",
            ),
        ],
        calibrated=True,
        note="The activity is irregular, but not chaotic in the strict sense: two runs with the "
        "same noise and different starts merge. The irregularity favoured V as a mean.",
    )
    peaks = data.peak_by_start.mean("network")
    spread = peaks.max("m_0") / peaks.min("m_0")
    same = partial(check, criterion=near(1), published="independent")
    yield Claim(
        "M8",
        "No result depends on the initial spike memory.",
        [
            same(
                "Highest over lowest peak for m(0) = 0, 0.5 and 1, at β = 0.05",
                spread.sel(beta=0.05),
                band=(1, 1.011),
            ),
            same("The same at β = 0", spread.sel(beta=0), band=(6, 13)),
        ],
        note="At β = 0, which is among the paper's results, the threshold stays at m(0) for ever.",
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, claims=claims)


if __name__ == "__main__":
    SCRIPT.run()
