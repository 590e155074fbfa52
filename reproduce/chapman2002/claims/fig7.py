"""What the paper says of Figure 7."""

from collections.abc import Iterator

import xarray as xr

from cortisync.reproduce.chapman2002.claims.controls import SLOW_FIBRES
from cortisync.reproduce.harness import Claim, Control, above, between, check, stand_in

FAR_SECTION = Control(
    "a section far from the sites", data=stand_in(part="far section", only="near section")
)


def claims(data: xr.Dataset) -> Iterator[Claim]:
    whole, first = data.onset.sel(part="whole"), data.onset.sel(mode=1)
    yield Claim(
        "C10",
        "The field registers a new input after about 25 to 30 steps: within a few milliseconds.",
        [
            check(
                "Time until the difference between the two runs is large",
                whole.sel(mode=1),
                between(0.9 * 25, 1.1 * 30),
                unit="steps",
                published="about 25 to 30 steps",
            )
        ],
        controls=[SLOW_FIBRES],
        cause="undetermined",
        note="This repeats the paper's method, and is not a latency. The threshold is above zero "
        "only because each run has its own PCA: with one eigenvector for both, the first "
        "arrival of the change would cross it.",
    )
    yield Claim(
        "C24",
        "The higher modes register the new input at a similar time.",
        [
            check(
                f"Time until mode {mode} differs, over that for mode 1",
                whole.sel(mode=mode) / whole.sel(mode=1),
                between(0.5, 2),
                published="similar",
            )
            for mode in (2, 3)
        ],
        no_control="It compares modes, and names no mechanism.",
        cause="undetermined",
        note="“Similar” is read as within a factor of two.",
    )
    yield Claim(
        "C25",
        "Much smaller sections of the lattice respond faster, since they lie closer to the source.",
        [
            check(
                "Time until the whole lattice differs, minus that for the nodes around a site",
                first.sel(part="whole") - first.sel(part="near section"),
                above(0),
                unit="steps",
                published="even faster",
            ),
            *(
                check(f"Time until the {part} differs", first.sel(part=part), unit="steps")
                for part in ("near section", "far section")
            ),
        ],
        controls=[FAR_SECTION],
        cause="undetermined",
        note="The paper does not give its sections. Ours are the eight nodes around the left site, "
        "and the nine that lie farthest below it. The first mode of the whole lattice already "
        "weighs the near nodes most.",
    )
