"""Figure 3: coherence needs horizontal fibres, and strong ones shift its phase.

All panels show the cross-correlogram 1-2 under a continuous bar. A: fibres that reach 2 mm and
1 mm. B: four successive windows and the whole trial, with the weights of the horizontal fibres
multiplied by 1 and by 1.5. The shaded lags are shorter than the conduction time between the sites.
"""

from collections.abc import Iterator
from dataclasses import replace

import xarray as xr
from brian2 import mm, ms
from matplotlib.figure import Figure

from cortisync import analysis
from cortisync.reproduce.harness import Check, Claim, Script, above, below, between, check, plots
from cortisync.reproduce.wilson1991 import PAPER, drawing, protocol
from cortisync.reproduce.wilson1991.protocol import (
    COHERENT,
    CONTINUOUS,
    INCOHERENT,
    LATE,
    PATH_DELAY,
    STRONG,
    ZERO_LAG,
    size_in_ms,
)

CONDITIONS = {
    "radius 2 mm": replace(CONTINUOUS, horizontal_radius=2 * mm),
    "radius 1 mm": protocol.local_only(CONTINUOUS, 1 * mm),
    "radius 1 mm, P to P only": replace(CONTINUOUS, horizontal_radius=1 * mm),
    "strength 1": CONTINUOUS,
    "strength 1.5": replace(CONTINUOUS, horizontal_strength=1.5),
}


def measure(recording: xr.Dataset) -> xr.Dataset:
    activity = protocol.site_activity(recording)
    windows = protocol.synchrony(*protocol.pair(analysis.split(activity, 125 * ms)))
    late = protocol.synchrony(*protocol.pair(analysis.crop(activity, LATE)))
    return protocol.summary(recording).assign(
        window_cross=windows.cross,
        window_offset=windows.offset,
        window_in_phase=windows.in_phase,
        late_offset=late.offset,
        late_in_phase=late.in_phase,
    )


def experiment(seed: int) -> xr.Dataset:
    return protocol.over_conditions(CONDITIONS, measure, seed)


def draw(data: xr.Dataset) -> Figure:
    figure = plots.new_figure(7.6)
    upper, lower = figure.subfigures(2, height_ratios=[1, 3.7], squeeze=False)[:, 0]
    reach = upper.subplots(1, 2, sharey=True)
    for axes, name in zip(reach, ("radius 2 mm", "radius 1 mm"), strict=True):
        drawing.draw_correlogram(axes, data.cross.sel(condition=name), name.capitalize())
        axes.set_xlabel(drawing.LAG_LABEL)
    upper.supylabel(drawing.CORRELATION_LABEL)

    course = lower.subplots(data.sizes["window"] + 1, 2, sharex=True, sharey="row")
    for column, name in zip(course.T, ("strength 1", "strength 1.5"), strict=True):
        shown = data.sel(condition=name)
        curves = {
            f"{start * 1000:.0f}–{start * 1000 + 125:.0f} ms": shown.window_cross.sel(window=start)
            for start in data.window.values
        }
        for axes, (span, curve) in zip(
            column, (curves | {"0–500 ms": shown.cross}).items(), strict=True
        ):
            drawing.draw_correlogram(axes, curve, f"{name.capitalize()}, {span}")
            axes.axvspan(-PATH_DELAY, PATH_DELAY, color=plots.PALE, zorder=-1)
        column[-1].set_xlabel(drawing.LAG_LABEL)
    lower.supylabel(drawing.CORRELATION_LABEL)
    for axes in (reach[0], *course[:, 0]):
        axes.set_ylim(bottom=0)
    plots.letter([reach[0], course[0, 0]], "AB")
    drawing.add_key(reach[1], "upper right")
    return figure


def claims(data: xr.Dataset) -> Iterator[Claim]:
    longer, local, literal, weak, strong = (data.sel(condition=name) for name in CONDITIONS)
    yield Claim(
        "W10",
        "Without fibres longer than 1 mm, each site oscillates but their correlation vanishes.",
        [
            check("|ρ|", local.coherence, below(INCOHERENT), band=(0, 0.19), published="vanished"),
            check("Modulation M", local.M, above(STRONG), band=(0.75, 2.1), published="strong"),
            check("Peak frequency", local.frequency, band=(46, 54), unit="Hz"),
            check("|ρ| when only P to P is cut", literal.coherence, band=(0.2, 0.55)),
        ],
        calibrated=True,
        note="This holds only if the fibres onto interneurons are cut too and the rest rescaled, "
        "a reading chosen for this claim. Otherwise shared inhibition still couples the sites.",
    )
    yield Claim(
        "W11",
        "Fibres that reach 2 mm restore the coherence.",
        [
            check(
                "|ρ|", longer.coherence, above(COHERENT), band=(0.42, 0.72), published="restored"
            ),
            check("Re ρ", longer.in_phase, band=(0, 0.75)),
        ],
    )

    def is_zero(name: str, offset: xr.DataArray, band: tuple[float, float]) -> Check:
        size = size_in_ms(offset)
        return check(name, size, below(ZERO_LAG), band=band, unit="ms", published="zero phase")

    yield Claim(
        "W13",
        "At either strength, the stimulus onset gives zero phase from 0 to 125 ms.",
        [
            is_zero("Size of the lag at strength 1", weak.window_offset.isel(window=0), (0, 4.2)),
            is_zero("At strength 1.5", strong.window_offset.isel(window=0), (0, 4.2)),
            check("Re ρ at strength 1.5", strong.window_in_phase.isel(window=0), band=(0.15, 0.63)),
        ],
    )
    yield Claim(
        "W14",
        "At strength 1.5, a phase shift that reflects the conduction delay emerges after 125 ms.",
        [
            check(
                "Size of the lag",
                size_in_ms(strong.late_offset),
                between(round(ZERO_LAG, 2), round(PATH_DELAY + ZERO_LAG, 2)),
                band=(2.5, 13),
                unit="ms",
                published=f"the path delay ({PATH_DELAY:.1f} ms)",
            ),
            check("Re ρ", strong.late_in_phase, band=(-0.45, 0.4)),
        ],
        calibrated=True,
        note="The weight of the horizontal fibres was chosen to give this shift. Its size agrees, "
        "which does not show that the delay sets it.",
    )
    course = weak.window_in_phase
    yield Claim(
        "W15",
        "At strength 1, zero phase persists after 125 ms and decays over the trial.",
        [
            is_zero("Size of the lag after 125 ms", weak.late_offset, (0, 9)),
            check(
                "Re ρ in the last window over the first",
                course.isel(window=-1) / course.isel(window=0).mean(skipna=False),
                below(0.5),
                band=(-0.9, 2.2),
                published="decaying",
            ),
        ],
        calibrated=True,
        note="The weights were chosen on the persistence, not on the decay, which is read as a "
        f"fall to half. {protocol.OWN_LAG}",
    )


SCRIPT = Script(PAPER, __file__, __doc__, experiment, draw, claims)

if __name__ == "__main__":
    SCRIPT.run()
