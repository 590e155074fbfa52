"""What the paper says of Figure 3."""

from collections.abc import Iterator
from dataclasses import replace

import xarray as xr
from brian2 import mm

from cortisync.models.wilson1991 import Sheet
from cortisync.reproduce.harness import Check, Claim, Control, above, below, check, near, stand_in
from cortisync.reproduce.wilson1991 import fig3, measures, protocol
from cortisync.reproduce.wilson1991.claims import controls
from cortisync.reproduce.wilson1991.measures import (
    COHERENT,
    INCOHERENT,
    SHIFT,
    STRONG,
    ZERO_LAG,
    is_coherent,
    size_in_ms,
)

COLLATERALS_CUT = Control(
    "the fibres onto interneurons cut instead", controls.short_collaterals
).only(protocol.over_networks, condition="radius 1 mm")
WEIGHT_WITHOUT_REACH = Control(
    "their summed weight on fibres of 1 mm",
    lambda sheet: controls.with_reach(replace(sheet, horizontal_radius=2 * mm), protocol.LOCAL),
).only(protocol.over_networks, condition="radius 2 mm")


def last_window_first(data: xr.Dataset, sheet: Sheet, seed: int) -> xr.Dataset:
    return data.roll(window=1)


def more_input(sheet: Sheet, seed: int) -> xr.Dataset:
    driven = replace(protocol.fewer_trials(sheet, 0.4), w_input=1.5 * sheet.w_input)
    return protocol.over_networks(driven, seed, fig3.network)


LAST_WINDOW = Control("the last 125 ms in place of the first", data=last_window_first)
MORE_INPUT = Control(
    "stronger input in place of stronger fibres", rerun=more_input, at={"condition": "strength 1.5"}
)
STRONGER = Control(
    "fibres of strength 1.5", data=stand_in(condition="strength 1.5", only="strength 1")
)


def fibre_length(data: xr.Dataset) -> Iterator[Claim]:
    longer, local, intact = (
        data.sel(condition=name) for name in ("radius 2 mm", "radius 1 mm", "strength 1")
    )
    yield Claim(
        "W10",
        "Without horizontal fibres longer than 1 mm, each site oscillates but their correlation "
        "vanishes.",
        [
            check(
                "Coherence with fibres of 1 mm",
                local.coherence,
                below(INCOHERENT).provided(
                    "coherence before the cut", is_coherent(intact.coherence)
                ),
                published="vanished",
            ),
            check(
                "Modulation of the autocorrelogram with fibres of 1 mm",
                local.M,
                above(STRONG),
                published="strong",
            ),
            check("Peak frequency with fibres of 1 mm", local.frequency, unit="Hz"),
        ],
        controls=[COLLATERALS_CUT],
        cause="open values",
        note="The weights were chosen to give this, and it lies near its limits. With the rival "
        "fit jump.toml the sites stay coherent.",
    )
    lost = bool(local.coherence.mean(skipna=False) < INCOHERENT)
    yield Claim(
        "W11",
        "Fibres that reach 2 mm restore the coherence.",
        [
            check(
                "Coherence with fibres of 2 mm",
                longer.coherence,
                above(COHERENT).provided("no coherence with fibres of 1 mm", lost),
                published="restored",
            ),
            check("In-phase coherence with fibres of 2 mm", longer.in_phase),
        ],
        controls=[WEIGHT_WITHOUT_REACH],
        cause="open values",
        note="Both the coherence and its premise lie near their limits.",
    )


def time_course(data: xr.Dataset) -> Iterator[Claim]:
    weak, strong = data.sel(condition="strength 1"), data.sel(condition="strength 1.5")

    def is_zero(name: str, offset: xr.DataArray) -> Check:
        size = size_in_ms(offset.isel(window=0))
        return check(
            f"Absolute lag at onset, {name}",
            size,
            below(ZERO_LAG),
            unit="ms",
            published="zero phase",
        )

    yield Claim(
        "W13",
        "At either strength, the stimulus onset gives zero phase from 0 to 125 ms.",
        [
            is_zero("strength 1", weak.window_offset),
            is_zero("strength 1.5", strong.window_offset),
            is_zero("strength 1, trials shuffled", weak.shuffled_window_offset),
            is_zero("strength 1.5, trials shuffled", strong.shuffled_window_offset),
            check(
                "In-phase coherence at onset, strength 1.5", strong.window_in_phase.isel(window=0)
            ),
        ],
        controls=[LAST_WINDOW],
        cause="open values",
        note="Shuffling is our test that the onset is the cause, since it leaves only what the "
        "stimulus times. The paper leaves open the shape of the stimulus's rise. With our "
        "linear rise the lags scatter around their limit.",
    )

    shift, coherent = size_in_ms(strong.late_offset), is_coherent(strong.late_coherence)
    yield Claim(
        "W14",
        "At strength 1.5, the phase jumps from zero to a lag near the conduction time after 125 "
        "ms.",
        [
            check(
                "Absolute lag after 125 ms, strength 1.5",
                shift,
                near(SHIFT).provided("coherence", coherent),
                unit="ms",
                published="8 ms (1990)",
            ),
            check(
                "Growth of the absolute lag from strength 1 to 1.5",
                shift - size_in_ms(weak.late_offset),
                above(ZERO_LAG).provided("coherence", coherent),
                unit="ms",
                published="no intermediate shifts (1990)",
            ),
            check("Coherence after 125 ms, strength 1.5", strong.late_coherence),
        ],
        controls=[MORE_INPUT],
        cause="open values",
        note="The paper prints no weights. Ours were fitted to its lesion (W10), and jump only "
        "near strength 3, below 30 Hz (W21). The rival fit jump.toml has the jump, but loses "
        "W10. The test was revised to use the numbers of the authors' paper of 1990.",
        post_hoc=True,
    )

    course, persists = weak.window_in_phase, is_coherent(weak.late_coherence)
    yield Claim(
        "W15",
        "At strength 1, zero phase persists after 125 ms and decays over the trial.",
        [
            check(
                "Absolute lag after 125 ms, strength 1",
                size_in_ms(weak.late_offset),
                below(ZERO_LAG).provided("coherence", persists),
                unit="ms",
                published="zero phase",
            ),
            check(
                "In-phase coherence in the last 125 ms over that in the first",
                course.isel(window=-1) / course.isel(window=0).mean(skipna=False),
                below(0.5).provided("coherence", persists),
                published="decaying",
            ),
        ],
        controls=[STRONGER],
        cause="does not follow",
        note="The weights were chosen for the zero phase. The decay is read as a fall to half. "
        f"{measures.OWN_LAG}",
    )


def claims(data: xr.Dataset) -> Iterator[Claim]:
    yield from fibre_length(data)
    yield from time_course(data)
