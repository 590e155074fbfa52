"""Claims made only in prose: how feedback inhibition shapes the rhythm.

Section 3 gives no amounts. Each changed network is compared with itself, on the same input.
"""

from collections.abc import Iterator
from dataclasses import replace

import xarray as xr
from brian2 import nS

from cortisync.models.wilson1991 import Sheet
from cortisync.reproduce.harness import Claim, Control, Script, above, below, check, stand_in
from cortisync.reproduce.wilson1991 import PAPER, measures, protocol


def experiment(sheet: Sheet, seed: int) -> xr.Dataset:
    sheet = protocol.fewer_trials(sheet, 0.5)
    conditions = {
        "default": sheet,
        "mutual": replace(sheet, w_FB_FB=sheet.w_FB_FB + 0.1 * nS),
        "more": replace(sheet, w_FB_P=2 * sheet.w_FB_P),
        "less": replace(sheet, w_FB_P=0.7 * sheet.w_FB_P),
        "longer": replace(sheet, tau_cl=10 / 7 * sheet.tau_cl),
        "shorter": replace(sheet, tau_cl=5 / 7 * sheet.tau_cl),
    }
    return protocol.over_conditions(conditions, seed)


def slow_inhibition(sheet: Sheet) -> Sheet:
    return replace(protocol.fewer_trials(sheet, 0.5), w_FF_P=2 * sheet.w_FF_P)


def matched_input(data: xr.Dataset, sheet: Sheet, seed: int) -> xr.Dataset:
    """The inhibition stays, and the input changes the firing rate as much as it would have."""

    def driven(factor: float) -> Sheet:
        return replace(protocol.fewer_trials(sheet, 0.5), w_input=factor * sheet.w_input)

    # One probe gives the slope of the rate against the logarithm of the input's weight.
    rate = data.rate.mean("network")
    own, probe = rate.sel(condition="default"), protocol.over_networks(driven(1.1), seed).rate
    factors = 1.1 ** ((rate - own) / (probe.mean() - own)).fillna(0).clip(-10, 10)
    sheets = {n: driven(factors.sel(condition=n).item()) for n in ("less", "longer", "shorter")}
    return protocol.over_conditions(sheets, seed).combine_first(data)


SLOW_INHIBITION = Control("the same change to the slow K⁺ inhibition", slow_inhibition).only(
    protocol.over_networks, condition="more"
)
MATCHED_INPUT = Control("the same change of firing rate, made by the input", data=matched_input)
DISINHIBITED = Control(
    "weaker inhibition in place of mutual inhibition",
    data=stand_in(condition="less", only="mutual"),
)


def claims(data: xr.Dataset) -> Iterator[Claim]:
    default, mutual = data.sel(condition="default"), data.sel(condition="mutual")
    change = data.frequency - default.frequency
    rhythm = "a rhythm before the change", measures.is_rhythmic(default.M)
    slower, faster = below(-1).provided(*rhythm), above(1).provided(*rhythm)
    yield Claim(
        "W7",
        "More inhibition of the pyramidal cells lowers the frequency.",
        [
            check(
                "Change of frequency with twice the inhibitory weight",
                change.sel(condition="more"),
                slower,
                unit="Hz",
                published="reduced",
            )
        ],
        controls=[SLOW_INHIBITION],
    )
    yield Claim(
        "W8",
        "Less inhibition raises the frequency.",
        [
            check(
                "Change of frequency with 0.7 times the inhibitory weight",
                change.sel(condition="less"),
                faster,
                unit="Hz",
                published="an increase",
            )
        ],
        controls=[MATCHED_INPUT],
        note="More input raises the frequency too, if by less at the same firing rate.",
    )
    yield Claim(
        "W19",
        "The time course of the fast feedback inhibition sets the frequency.",
        [
            check(
                f"Change of frequency when inhibition lasts {ratio} as long",
                change.sel(condition=name),
                criterion,
                unit="Hz",
                published="determined by the time course",
            )
            for name, ratio, criterion in [("longer", "10/7", slower), ("shorter", "5/7", faster)]
        ],
        controls=[MATCHED_INPUT],
        note="The closing time changes and the peak conductance stays, so longer inhibition also "
        "carries more charge.",
    )
    yield Claim(
        "W9",
        "Inhibition among the interneurons makes the correlograms oscillate more strongly.",
        [
            *(
                check(
                    f"Modulation of the {name}, with mutual inhibition over without",
                    ratio,
                    above(1.1),
                    published="more pronounced",
                )
                for name, ratio in [
                    ("autocorrelogram", mutual.M / default.M),
                    ("cross-correlogram", mutual.M_cross / default.M_cross),
                ]
            ),
            check("Peak frequency with mutual inhibition", mutual.frequency, unit="Hz"),
        ],
        controls=[DISINHIBITED],
        cause="does not follow",
        note="The paper gives no weight. With 0.1 nS between feedback interneurons the rhythm is "
        "faster and no stronger.",
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, claims=claims)

if __name__ == "__main__":
    SCRIPT.run()
