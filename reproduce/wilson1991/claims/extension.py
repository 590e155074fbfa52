"""What section 6 conjectures about local field potentials (LFPs)."""

from collections.abc import Iterator

import xarray as xr

from cortisync.reproduce.harness import Claim, Control, at_least, below, check, stand_in
from cortisync.reproduce.wilson1991.measures import STEADY, WEAKER, ZERO_LAG, size_in_ms


def claims(data: xr.Dataset) -> Iterator[Claim]:
    bar, broken = data.sel(condition="continuous"), data.sel(condition="broken")
    narrowest, widest = bar.isel(radius=0), bar.isel(radius=-1)
    variable = "a variable phase of the spikes (W17)", bar.unit_steady_share.mean() < STEADY
    yield Claim(
        "W18",
        "Extension, conjectured but not tested in the paper: by averaging over space, the LFP "
        "locks at zero phase on single trials, while the spikes do not.",
        [
            check(
                "Share of trials with a steady lag, widest LFP",
                widest.steady_share,
                at_least(STEADY).provided(*variable),
                published="zero phase on single trials",
            ),
            check(
                "Absolute lag of the widest LFP",
                size_in_ms(widest.pooled_lag),
                below(ZERO_LAG),
                unit="ms",
                published="zero phase",
            ),
            check(
                "SD of the lag within a trial, widest LFP over narrowest",
                widest.within_sd / narrowest.within_sd,
                below(WEAKER),
                published="spatial averaging",
            ),
            check("Share of trials with a steady lag, spikes", bar.unit_steady_share),
            check(
                "Share of trials with a steady lag, widest LFP under a broken bar",
                broken.steady_share.isel(radius=-1),
            ),
        ],
        extension=True,
        controls=[Control("a broken bar", data=stand_in(condition="broken"))],
        cause="undetermined",
        note="The test was revised to define a steady lag as in W17. Wider LFPs are steadier, but "
        "they also lie closer together along the bar. The LFP is a proxy, and other ways to "
        "compute it were not tried.",
        post_hoc=True,
    )
