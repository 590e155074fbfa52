"""What the paper says of Figure 1."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import xarray as xr

from cortisync.reproduce.harness import (
    Check,
    Claim,
    Control,
    above,
    at_least,
    below,
    check,
    exactly,
)
from cortisync.reproduce.li2005.claims.controls import NO_SYNAPSES
from cortisync.reproduce.li2005.fig1 import STEPPED, SYNAPSES, frequencies

ALIKE = Control("cells that adapt alike", lambda model: replace(model, r_RS=model.r_FS))


def adaptation(cells: xr.Dataset) -> list[Check]:
    # The first and tenth interval, or NaN if a changed cell has fewer.
    rs, fs = (np.append(frequencies(cells, kind), [np.nan] * 10)[[0, 9]] for kind in STEPPED)
    intervals = 1 / np.append(frequencies(cells, "RS"), [np.nan] * 2)
    return [
        check("Initial firing frequency of the RS cell", rs[0], unit="Hz"),
        check(
            "Tenth firing frequency of the RS cell over its first",
            rs[1] / rs[0],
            below(0.75),
            published="evident and rapid adaptation",
        ),
        check(
            "Largest ratio of an interspike interval of the RS cell to the next",
            np.fmax.reduce(intervals[:-1] / intervals[1:]),
            below(2),
            published="regular spiking",
        ),
        check(
            "Tenth firing frequency of the FS cell over its first",
            fs[1] / fs[0],
            above(0.75),
            published="less prominent adaptation",
        ),
        check(
            "Initial firing frequency, FS cell over RS cell",
            fs[0] / rs[0],
            above(1),
            published="a higher rate",
        ),
    ]


def claims(data: xr.Dataset) -> Iterator[Claim]:
    printed, calibrated = data.sel(cells="printed"), data.sel(cells="calibrated")
    at_printed_current = "Spikes of the RS cell at the printed current"
    yield Claim(
        "L1",
        "Under a current of 0.23 the RS cell fires regularly and adapts quickly; the FS cell fires "
        "faster and adapts less.",
        [
            check(
                at_printed_current,
                calibrated.printed_spikes,
                at_least(2),
                published="repetitive firing",
            ),
            *adaptation(calibrated),
        ],
        controls=[ALIKE],
        cause="does not follow",
        note="The printed current makes neither the printed nor the calibrated RS cell fire, so "
        "the other checks use a stronger one. The bursts under it are due to our calibration "
        "(L30).",
    )
    yield Claim(
        "L30",
        "Extension: the cells as printed behave as Figure 1a says under a current of 2.3.",
        [check(at_printed_current, printed.printed_spikes), *adaptation(printed)],
        extension=True,
        calibrated=True,
        no_control="It tries another reading of a printed number, and names no mechanism.",
        note="The current was chosen to give this. It suggests that the printed 0.23 is a slip, "
        "and that the printed s and r_RS are those of the authors' Figure 1.",
    )

    change = data.pulse_x - data.pulse_x.isel(pulse_time=0)
    peak = change.isel(pulse_time=abs(change).argmax("pulse_time"))
    RR, RF, FR = (peak.sel(cell=target) for _, target in SYNAPSES.values())
    yield Claim(
        "L2",
        "A brief current makes one spike. That of an RS cell excites RS and FS cells, and that of "
        "an FS cell inhibits.",
        [
            check("Presynaptic spikes", data.pulse_spikes, exactly(1)),
            check("Peak postsynaptic potential, RS → RS", RR, above(0.001), published="excitatory"),
            check("Peak postsynaptic potential, RS → FS", RF, above(0.001), published="excitatory"),
            check(
                "Peak postsynaptic potential, FS → RS", FR, below(-0.001), published="inhibitory"
            ),
        ],
        controls=[NO_SYNAPSES],
        verification=True,
        note="This tests little more than the signs of the weights. The paper does not say how "
        "brief, and 1 ms was chosen to give one spike.",
    )
